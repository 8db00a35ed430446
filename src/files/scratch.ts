import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { StarloomError } from '../errors/index.js';
import { md5 } from '../project/index.js';
import { hasEnded } from './abandoned.js';

const inUse = new Set<string>();
let hasSwept = false;

/** Lends a private folder for copies of files. `work` calls `folder` to have it made. */
export async function withScratchFolder<T>(work: (folder: () => string) => Promise<T>): Promise<T> {
  let made: string | undefined;
  try {
    return await work(() => {
      made ??= make();
      return made;
    });
  } finally {
    if (made) remove(made);
  }
}

function make(): string {
  // Process ids mean nothing to another machine that shares the folder.
  const prefix = `starloom-files-${md5(hostname()).slice(0, 8)}-`;
  try {
    if (!hasSwept) sweep(prefix);
    const folder = mkdtempSync(join(tmpdir(), `${prefix}${process.pid}-`));
    inUse.add(folder);
    return folder;
  } catch (error) {
    const message = `cannot write in ${tmpdir()} (${(error as NodeJS.ErrnoException).code})`;
    throw new StarloomError({ message, hint: 'set TMPDIR to a folder with room for copies of the files' });
  }
}

/** Removes what killed runs have left, and sees to it that this one leaves nothing if it exits early. */
function sweep(prefix: string): void {
  hasSwept = true;
  process.once('exit', () => inUse.forEach(remove));
  for (const name of readdirSync(tmpdir())) {
    const pid = name.startsWith(prefix) ? Number.parseInt(name.slice(prefix.length), 10) : 0;
    // Another thread of this process may be using one.
    if (pid && pid !== process.pid && hasEnded(pid)) remove(join(tmpdir(), name));
  }
}

function remove(folder: string): void {
  inUse.delete(folder);
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // It is another user's.
  }
}
