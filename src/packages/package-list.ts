import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { SourceFile } from '../errors/index.js';
import { parseYaml, readText, shownPath, type YamlNode } from '../project/index.js';
import { maskCredentials } from './credentials.js';

export const PACKAGES_FILE = 'packages.yml';
const DEPENDENCIES_FILE = 'dependencies.yml';

/** The keys that say where a package comes from. An entry has one of them. */
export const SOURCE_KEYS = ['package', 'git', 'local', 'tarball', 'private'] as const;

export function parseList(source: SourceFile): YamlNode {
  return parseYaml(source, { mask: maskCredentials });
}

/** A YAML file that may hold addresses, if it exists. Messages give its path from `base`. */
export function readListFile(directory: string, name: string, base = directory): YamlNode | undefined {
  const path = join(directory, name);
  return existsSync(path) ? parseList(readText(path, shownPath(base, path))) : undefined;
}

/** A project's `packages:`, from whichever file has it, not yet rendered. */
export function readPackageList(directory: string, base = directory): YamlNode | undefined {
  const packages = readListFile(directory, PACKAGES_FILE, base)?.entries();
  const misplaced = [...(packages?.values() ?? [])].find(({ name }) => name !== 'packages');
  if (misplaced) {
    const hint =
      misplaced.name === 'projects' ? `it belongs in ${DEPENDENCIES_FILE}` : "the list goes under 'packages:'";
    throw misplaced.error(`unknown key '${misplaced.name}' in ${PACKAGES_FILE}`, hint);
  }
  const first = packages?.get('packages');
  const second = readListFile(directory, DEPENDENCIES_FILE, base)?.entries().get('packages');
  if (first && second) {
    throw second.error(`both ${PACKAGES_FILE} and ${DEPENDENCIES_FILE} list packages`, 'keep one list');
  }
  return first ?? second;
}

export function addressOf(entry: YamlNode): string | undefined {
  return SOURCE_KEYS.map((key) => entry.get(key))
    .find(Boolean)
    ?.text();
}

/** A text that is the same for all spellings of one repository or folder. */
export function plainAddress(address: string): string {
  return address.replace(/(?<=.)(?:\.git)?\/*$/, '');
}
