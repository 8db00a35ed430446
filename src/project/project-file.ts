import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { maskSecretLines, type Problems, StarloomError } from '../errors/index.js';
import { DBT_POLICY, NATIVE_POLICY, type Policy } from './policy.js';
import { readText } from './read-text.js';
import type { YamlNode } from './yaml/node.js';
import { parseYaml } from './yaml/parse.js';

const NATIVE_FILE = 'project.yml';
const DBT_FILE = 'dbt_project.yml';

export interface ProjectFile {
  readonly directory: string;
  readonly name: string;
  readonly policy: Policy;
  /** Not yet rendered. */
  readonly yaml: YamlNode;
}

export function holdsProject(directory: string): boolean {
  return [NATIVE_FILE, DBT_FILE].some((name) => existsSync(join(directory, name)));
}

/** The folder that was asked for, or else the nearest project at or above the working directory. */
export function findProjectDirectory(asked: string | undefined): string {
  const start = resolve(asked ?? '.');
  for (let directory = start; ; directory = dirname(directory)) {
    if (holdsProject(directory)) return directory;
    if (asked === undefined && directory !== dirname(directory)) continue;
    throw new StarloomError({
      message: `there is no ${NATIVE_FILE} or ${DBT_FILE} in ${start}${asked === undefined ? ' or above it' : ''}`,
      hint: "name the project's folder with --project-dir, or make one with 'starloom init NAME'",
    });
  }
}

/** A path as messages and artifacts give it: from `base`, with forward slashes. */
export function shownPath(base: string, path: string): string {
  return relative(base, path).split(sep).join('/');
}

export function readProjectFile(directory: string, rootDirectory: string, problems: Problems): ProjectFile {
  const isNative = existsSync(join(directory, NATIVE_FILE));
  const name = isNative ? NATIVE_FILE : DBT_FILE;
  const path = join(directory, name);
  const yaml = parseYaml(readText(path, shownPath(rootDirectory, path), problems), {
    problems,
    mask: maskSecretSections,
  });
  if (isNative && existsSync(join(directory, DBT_FILE))) {
    const message = `${DBT_FILE} is not read, because ${NATIVE_FILE} stands beside it`;
    problems.warn({ event: 'TwoProjectFiles', message, place: yaml.place });
  }
  return { directory, name, policy: isNative ? NATIVE_POLICY : DBT_POLICY, yaml };
}

function maskSecretSections(text: string): string {
  const section = (key: string): RegExp =>
    new RegExp(String.raw`^["']?${key}["']?\s*:.*(?:\r?\n(?![A-Za-z]).*)*`, 'gm');
  // Any word with a slash or a dot in it may be a webhook's address, even one that lacks its scheme.
  const maskAddresses = (part: string): string =>
    part.replace(/[^\s"']+/g, (word) => (/[/.]/.test(word) ? '*'.repeat(word.length) : word));
  return text.replace(section('targets'), maskSecretLines).replace(section('alerts'), maskAddresses);
}
