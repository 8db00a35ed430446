import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { contains } from '../project/index.js';

/** What Windows answers without Developer Mode, and disks such as FAT or a network share. */
const NO_LINKS = ['EPERM', 'EACCES', 'ENOSYS', 'ENOTSUP', 'EOPNOTSUPP', 'EINVAL', 'EISDIR', 'EIO', 'UNKNOWN'];

/**
 * Makes each link, from its path to its target. Where links cannot be made, a copy of the target takes its place, and
 * `count` is told of each file and folder. Gives the links that could not be copied: loose ones, and loops.
 */
export function makeLinks(links: ReadonlyMap<string, string>, count: (bytes: number) => void): string[] {
  // Written anew, since a '..' that follows another link would lead elsewhere than it seems to.
  const waiting = new Map(
    [...links].filter(([path, target]) => !tryLink(path, relative(dirname(path), target) || '.')),
  );
  const loops = [...waiting].flatMap(([path, target]) => (contains(target, path) ? path : []));
  for (const path of loops) waiting.delete(path);
  // A target may be another link, lie behind one, or hold one, and must be whole before it is copied.
  for (let left = Infinity; waiting.size < left; ) {
    left = waiting.size;
    for (const [path, target] of waiting) {
      if (!existsSync(target)) continue;
      const isIncomplete = (other: string): boolean => contains(target, other) && existsSync(waiting.get(other) ?? '');
      if (statSync(target).isDirectory() && [...waiting.keys()].some(isIncomplete)) continue;
      copy(target, path, count);
      waiting.delete(path);
    }
  }
  return [...loops, ...waiting.keys()];
}

/** False where links cannot be made. */
export function tryLink(path: string, written: string): boolean {
  try {
    symlinkSync(written, path);
    return true;
  } catch (error) {
    if (NO_LINKS.includes((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function copy(from: string, to: string, count: (bytes: number) => void): void {
  const stats = statSync(from);
  count(stats.isFile() ? stats.size : 0);
  if (stats.isFile()) {
    copyFileSync(from, to);
    return;
  }
  mkdirSync(to);
  for (const name of readdirSync(from)) copy(join(from, name), join(to, name), count);
}
