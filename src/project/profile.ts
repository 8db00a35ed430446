import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { didYouMean, maskSecretLines, type Problems, StarloomError } from '../errors/index.js';
import { Dict, toStr } from '../template/index.js';
import { BaseScope } from './context/base-scope.js';
import { renderYaml } from './context/render.js';
import { type Environment, type Invocation, SECRET_PREFIX, secretsOf } from './invocation.js';
import { profileFolders } from './profile-folders.js';
import { type ProjectFile, shownPath } from './project-file.js';
import { readText } from './read-text.js';
import { YamlNode } from './yaml/node.js';
import { parseYaml } from './yaml/parse.js';

export interface ProfileOptions {
  readonly profilesDir?: string | undefined;
  readonly profile?: string | undefined;
  readonly target?: string | undefined;
}

/** The chosen output of a profile, or entry of `targets`. */
export interface Output {
  readonly name: string;
  readonly profileName: string;
  /** The names of all the targets that there were to choose from. */
  readonly targetNames: readonly string[];
  readonly threads: number | undefined;
  /** Rendered, secrets included. */
  readonly settings: YamlNode;
  /** The keys of `settings` whose templates read a secret. */
  readonly secretKeys: ReadonlySet<string>;
}

const PROFILES_FILE = 'profiles.yml';
const DEFAULT_TARGET = 'dev';

export function chooseOutput(
  file: ProjectFile,
  options: ProfileOptions,
  invocation: Invocation,
  problems: Problems,
): Output {
  const scope = new BaseScope({ invocation, allowsSecrets: true });
  const text = (node: YamlNode | undefined): string | undefined => node && renderYaml(node, scope).text();
  const { yaml } = file;
  const ownTargets = options.profile === undefined ? yaml.get('targets') : undefined;
  const profileName = options.profile ?? text(yaml.get('profile'));

  let outputs = ownTargets ?? defaultTargets(yaml);
  let preference = yaml.get('target');
  if (!ownTargets && profileName !== undefined) {
    const profiles = readProfiles(file, options.profilesDir ?? invocation.env.DBT_PROFILES_DIR, problems);
    const profile = pick(profiles, profileName, 'profile', options.profile ? undefined : yaml.get('profile'));
    outputs = profile.require('outputs');
    preference ??= profile.get('target');
  } else if (!ownTargets && !file.policy.hasDefaultTarget) {
    throw yaml.error(`${file.name} names no profile`, "add 'profile: NAME', or pass --profile");
  }

  const names = [...outputs.entries().keys()];
  const fallback = names.length === 1 ? names[0] : ['default', DEFAULT_TARGET].find((each) => names.includes(each));
  const name = options.target ?? text(preference) ?? fallback;
  if (name === undefined) throw outputs.error('no target is chosen', "add 'target: NAME', or pass --target");
  const written = pick(outputs, name, 'target', options.target ? undefined : preference);
  const settings = renderYaml(written, scope);
  return {
    name,
    profileName: profileName ?? text(yaml.get('name')) ?? '',
    targetNames: names,
    threads: readThreads(settings),
    settings,
    secretKeys: secretKeysOf(written, settings, invocation),
  };
}

/** Notes whether a template reads a secret. */
class SecretWatchingScope extends BaseScope {
  hasReadSecret = false;

  override get env(): Environment {
    return new Proxy(super.env, {
      get: (all, name: string) => {
        this.hasReadSecret ||= name.startsWith(SECRET_PREFIX) && Boolean(all[name]);
        return all[name];
      },
    });
  }
}

/** By what a key reads and not by its text, since a filter can change a secret, and a user's name can equal a password. */
function secretKeysOf(written: YamlNode, rendered: YamlNode, invocation: Invocation): Set<string> {
  if (!secretsOf(invocation.env).length) return new Set();
  const readsSecret = (key: string): boolean => {
    const scope = new SecretWatchingScope({ invocation, allowsSecrets: true });
    // One template may give the whole target.
    renderYaml((typeof written.toValue() === 'string' ? undefined : written.get(key)) ?? written, scope);
    return scope.hasReadSecret;
  };
  return new Set([...rendered.entries().keys()].filter(readsSecret));
}

function defaultTargets({ place }: YamlNode): YamlNode {
  const value = Dict.of({ [DEFAULT_TARGET]: Dict.of({ type: 'duckdb' }) });
  return new YamlNode({ kind: 'scalar', value }, place, 'targets');
}

function pick(mapping: YamlNode, name: string, what: string, askedAt: YamlNode | undefined): YamlNode {
  const found = mapping.get(name);
  if (found) return found;
  const names = [...mapping.entries().keys()];
  throw (askedAt ?? mapping).error(
    `${mapping.place.file.path} has no ${what} named '${name}'`,
    didYouMean(name, names) ?? (names.length ? `it has: ${names.join(', ')}` : undefined),
  );
}

function readProfiles(file: ProjectFile, asked: string | undefined, problems: Problems): YamlNode {
  const directories = profileFolders(file.directory, asked);
  const path = directories.map((directory) => join(directory, PROFILES_FILE)).find((each) => existsSync(each));
  if (!path) {
    throw new StarloomError({
      message: `there is no ${PROFILES_FILE} in ${directories.join(' or ')}`,
      place: file.yaml.get('profile')?.place,
      hint: 'name its folder with --profiles-dir',
    });
  }
  const fromProject = shownPath(file.directory, path);
  return parseYaml(readText(path, fromProject.startsWith('..') ? path : fromProject, problems), {
    problems,
    mask: maskSecretLines,
  });
}

function readThreads(settings: YamlNode): number | undefined {
  const node = settings.get('threads');
  if (!node) return undefined;
  const threads = Number(toStr(node.toValue()));
  if (!Number.isInteger(threads) || threads < 1) throw node.error("'threads' must be a whole number, 1 or more");
  return threads;
}
