import { lstatSync, renameSync } from 'node:fs';

/** What Windows answers while a virus scanner, an indexer or a reader has either file open. */
const HELD = ['EPERM', 'EACCES', 'EBUSY'];
/** Elsewhere only a disk that Windows shares holds files, and these codes are more often meant to last. */
const LONGEST_WAIT_MS = process.platform === 'win32' ? 10_000 : 1500;
const LONGEST_PAUSE_MS = 250;

/** Renames a file or a folder, and tries again while another program holds it. Throws what `renameSync` throws. */
export function renameFile(from: string, to: string): void {
  for (let waited = 0, pause = 10; ; waited += pause, pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException;
      if (!HELD.includes(code) || waited >= LONGEST_WAIT_MS || isFolder(to)) throw error;
    }
    // Callers swap several files as one step, so nothing else may run meanwhile.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}

/** Windows refuses to replace a folder with the same codes, and waiting does not help. */
function isFolder(path: string): boolean {
  try {
    return lstatSync(path).isDirectory();
  } catch {
    return false;
  }
}
