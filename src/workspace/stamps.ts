import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ProjectLayout } from './layout.js';

const SETTINGS = /^(.*\.ya?ml|\.dbtignore)$/;
const SOURCES = /\.(sql|ya?ml|json|md|py|[ct]sv(\.gz)?|xlsx)$/i;

/**
 * A text that changes with any file of the project. Asking for it works on every file system, which watching does not,
 * and no file that an editor swaps in is missed.
 */
export function projectStamp({ directory, folders, excluded, settingsFiles }: ProjectLayout): string {
  const walk = (folder: string): string[] =>
    entriesOf(folder).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.name.startsWith('.') || excluded.includes(path)) return [];
      return entry.isDirectory() ? walk(path) : SOURCES.test(entry.name) ? path : [];
    });
  const settings = entriesOf(directory).flatMap(({ name }) => (SETTINGS.test(name) ? join(directory, name) : []));
  return [...settings, ...settingsFiles, ...folders.flatMap((each) => walk(resolve(directory, each)))]
    .map(fileStamp)
    .join('\n');
}

export function fileStamp(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return `${path} ${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
  } catch {
    return path;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
