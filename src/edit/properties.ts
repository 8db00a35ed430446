import { posix } from 'node:path';
import type { Package } from '../project/index.js';
import type { FileChange, ProjectFiles } from './files.js';
import { editYaml } from './yaml-edit.js';
import { isWrittenMap, type WrittenMap } from './yaml-text.js';

/** A model or a seed of the root project, which may not be there yet. */
export interface Described {
  readonly section: 'models' | 'seeds';
  readonly name: string;
  /** The path of its own file. */
  readonly path: string;
}

/**
 * Changes a node's entry among the properties. One that has none gets it in the file that describes the most of its
 * neighbours, or else in a new file.
 */
export function changeProperties(
  files: ProjectFiles,
  root: Package,
  { section, name, path }: Described,
  change: (entry: WrittenMap) => void,
): FileChange {
  const folder = posix.dirname(path);
  const listed = root.properties.map(({ originalPath, yaml }) => ({
    path: originalPath,
    names: (yaml.get(section)?.items() ?? []).map((entry) => entry.get('name')?.text()),
  }));
  const near = listed
    .filter((each) => posix.dirname(each.path) === folder && each.names.length)
    .sort((a, b) => b.names.length - a.names.length);
  const home = listed.find(({ names }) => names.includes(name)) ?? near[0];
  const file = files.read(home?.path ?? posix.join(folder, `${name}.yml`));
  const text = editYaml(file, (top) => {
    if (file.version === null && root.file.policy.mimicsDbt) top.version = '2';
    const entries = Array.isArray(top[section]) ? top[section] : [];
    const entry = entries.filter(isWrittenMap).find((each) => each.name === name) ?? { name };
    change(entry);
    top[section] = entries.includes(entry) ? entries : [...entries, entry];
  });
  return { ...file, text };
}
