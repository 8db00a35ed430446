import { accessSync, constants, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { StarloomError } from '../errors/index.js';

/** Throws unless a file can be written at `path`. It makes the file's folder, and leaves the file as it is. */
export function checkWritable(path: string, hint: string, shownAs: string = path): void {
  const refusal = (code: string): StarloomError =>
    new StarloomError({ message: `cannot write ${shownAs} (${code})`, hint });
  try {
    mkdirSync(dirname(path), { recursive: true });
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw refusal('EISDIR');
    if (existing) accessSync(path, constants.W_OK);
    else writeTrial(`${path}.${process.pid}.partial`);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? refusal(code) : error;
  }
}

/** With a byte in it, since a full disk still takes an empty file. */
function writeTrial(path: string): void {
  try {
    writeFileSync(path, '\n');
  } finally {
    rmSync(path, { force: true });
  }
}
