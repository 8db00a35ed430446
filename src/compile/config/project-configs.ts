import { didYouMean, type Problems } from '../../errors/index.js';
import { isHookKey, type Package, type Project, type YamlNode } from '../../project/index.js';
import type { Identity, Node } from '../nodes.js';
import type { ResourceType } from '../resource-type.js';
import { Config } from './config.js';
import { CONFIG_KEYS } from './keys.js';
import { type Setting, yamlSetting } from './setting.js';

const SECTIONS: Readonly<Record<ResourceType, readonly string[]>> = {
  model: ['models'],
  analysis: ['models', 'analyses'],
  operation: ['models'],
  function: ['functions'],
  seed: ['seeds'],
  snapshot: ['snapshots'],
  test: ['tests', 'data_tests'],
  source: ['sources'],
  exposure: ['exposures'],
  metric: ['metrics'],
  semantic_model: ['semantic-models'],
  saved_query: ['saved-queries'],
  unit_test: ['unit_tests'],
};

export type ConfigTarget = Pick<Identity, 'packageName' | 'fqn'> & { readonly resourceType: ResourceType };

/** Gives nodes their configs, with those of the project files around their own. */
export class ProjectConfigs {
  readonly #visited = new Set<YamlNode>();
  /** The configs of nodes with no settings of their own, by `#pathOf`. */
  readonly #shared = new Map<string, Config>();

  constructor(
    private readonly project: Project,
    private readonly problems: Problems,
  ) {}

  /** `own` are the settings in the node's YAML and then its SQL. The root project has the last word on a package. */
  configFor(target: ConfigTarget, own: readonly Setting[]): Config {
    const { root, packages } = this.project;
    const home = packages.get(target.packageName) ?? root;
    const path = own.length ? undefined : this.#pathOf(target, home);
    const shared = path && this.#shared.get(path);
    if (shared) return shared;
    const settings = this.#from(home, target).concat(own, home === root ? [] : this.#from(root, target));
    const config = new Config(target.resourceType, settings, this.problems, !home.file.policy.isStrict);
    if (path && config.isConstant) this.#shared.set(path, config);
    return config;
  }

  /** Warns of paths in the root project's file that lead to no node, since their configs do nothing. */
  warnOfUnusedPaths(nodes: readonly Node[]): void {
    const check = (level: YamlNode, depth: number): void => {
      for (const [key, inner] of level.entries()) {
        if (!isPath(key, inner) || !inner.entries().size) continue;
        if (this.#visited.has(inner)) {
          check(inner, depth + 1);
          continue;
        }
        const names = nodes.flatMap(({ fqn }) => fqn[depth] ?? []);
        this.problems.warn({
          event: 'UnusedResourceConfigPath',
          message: `the configs under '${key}' apply to nothing`,
          place: inner.place,
          hint: CONFIG_KEYS.has(key) ? `for the config, write '+${key}'` : didYouMean(key, names),
        });
      }
    };
    for (const name of new Set(Object.values(SECTIONS).flat())) {
      const section = this.project.root.settings.get(name);
      if (section) this.problems.attempt(() => check(section, 0));
    }
  }

  /** As much of a node's fqn as a project file has keys for. */
  #pathOf({ resourceType, packageName, fqn }: ConfigTarget, home: Package): string {
    let length = 0;
    for (const { settings } of home === this.project.root ? [home] : [home, this.project.root]) {
      for (const section of SECTIONS[resourceType]) {
        let level = settings.get(section);
        for (let depth = 0; level?.content.kind === 'mapping' && depth < fqn.length; depth++) {
          level = level.get(fqn[depth] ?? '');
          if (level && depth >= length) length = depth + 1;
        }
      }
    }
    return `${resourceType}\0${packageName}\0${fqn.slice(0, length).join('\0')}`;
  }

  #from({ settings, file }: Package, { resourceType, fqn }: ConfigTarget): Setting[] {
    const found: Setting[] = [];
    for (const section of SECTIONS[resourceType]) {
      let level = settings.get(section);
      let written = file.yaml.get(section);
      for (let depth = 0; level?.content.kind === 'mapping'; depth++) {
        this.#visited.add(level);
        for (const [key, node] of level.entries()) {
          const isEmptyFolder = node.isNull && !key.startsWith('+') && !CONFIG_KEYS.has(key);
          if (!isPath(key, node) && !isEmptyFolder)
            found.push(yamlSetting(key, node, written?.entries().get(key), true));
        }
        level = depth < fqn.length ? level.get(fqn[depth] ?? '') : undefined;
        written = level && written?.get(fqn[depth] ?? '');
      }
    }
    return found;
  }
}

/** Without a `+`, a key that holds a mapping names a folder or a node. */
function isPath(key: string, node: YamlNode): boolean {
  return !key.startsWith('+') && node.content.kind === 'mapping' && !isHookKey(key);
}
