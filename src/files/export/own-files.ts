import { linkSync, lstatSync, mkdirSync, readdirSync, readFileSync, type Stats, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import { renameFile } from '../../system/index.js';
import type { ExportTarget } from './target.js';

/** In a folder of partitions: the files that Starloom wrote there, and so may remove. */
export const LIST = '.starloom-files';

export function statOf(path: string): Stats | undefined {
  return lstatSync(path, { throwIfNoEntry: false });
}

/** From the folder, with forward slashes. An empty folder below it counts too, with a closing slash. */
export function entriesIn(folder: string, prefix = ''): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return prefix + entry.name;
    const inner = entriesIn(folder, `${prefix}${entry.name}/`);
    return inner.length ? inner : `${prefix}${entry.name}/`;
  });
}

export function listText(files: readonly string[]): string {
  return files.map((file) => `${file}\n`).join('');
}

/** By their paths from a folder: the new files, and others' files that will stay in it. */
export interface Sealed {
  readonly files: readonly string[];
  readonly foreign: readonly string[];
}

export function sealed(target: ExportTarget, files: readonly string[], foreign: readonly string[]): Sealed {
  const own = new Set(files);
  const clash = foreign.find((file) => own.has(file));
  if (clash && !target.overwrites) {
    throw new StarloomError({
      message: `${target.shownPath}/${clash} is in the way, and Starloom did not write it`,
      hint: "remove it, or allow it to be overwritten with 'options: {overwrite_or_ignore: true}'",
    });
  }
  return { files, foreign: foreign.filter((file) => !own.has(file)) };
}

export function listAsOwn(folder: string, files: readonly string[]): void {
  writeFileSync(join(folder, LIST), listText(files));
}

/** What others have put in the folder. */
export function foreignEntries(folder: string): string[] {
  if (!statOf(folder)?.isDirectory()) return [];
  const own = new Set([
    LIST,
    ...(statOf(join(folder, LIST)) ? readFileSync(join(folder, LIST), 'utf8').split('\n') : []),
  ]);
  return entriesIn(folder).filter((entry) => !own.has(entry));
}

/** Gives the folder `to` the foreign entries of `from` whose names are free in it. A link leaves them in `from` too. */
export function carryOver(from: string, to: string, how: 'link' | 'move'): void {
  for (const entry of foreignEntries(from)) {
    const target = join(to, entry);
    if (statOf(target)) continue;
    mkdirSync(entry.endsWith('/') ? target : dirname(target), { recursive: true });
    if (entry.endsWith('/')) continue;
    try {
      (how === 'link' ? linkSync : renameFile)(join(from, entry), target);
    } catch (error) {
      // Some file systems have no links. The file then comes over by the move that follows the swap.
      if (how === 'move') throw error;
    }
  }
}
