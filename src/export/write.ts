import { existsSync, lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StarloomError } from '../errors/index.js';
import { sha256 } from '../project/index.js';
import { renameFile } from '../system/index.js';

export interface ExportedFile {
  /** From the export's folder, with `/`. */
  readonly path: string;
  readonly text: string;
  /** Only a start for the user's own work: once they have changed it, it is neither replaced nor removed. */
  readonly isStarter?: boolean;
}

/** Leaves out the starters that the user has taken over: all in a folder at the top, once one of them differs. */
export function filesToWrite(directory: string, files: readonly ExportedFile[]): ExportedFile[] {
  const topOf = ({ path }: ExportedFile): string => join(directory, path.replace(/\/.*/, ''));
  const isChanged = (file: ExportedFile): boolean =>
    existsSync(topOf(file)) && hashOfFile(join(directory, file.path)) !== hashOf(file.text);
  const takenOver = new Set(files.filter((file) => file.isStarter && isChanged(file)).map(topOf));
  return files.filter((file) => !takenOver.has(topOf(file)));
}

/**
 * Writes the files, and removes those of the last export that are no longer among them. Gives their paths.
 * A list beside them, named after `owner`, has the hash of each: a file that differs from it is someone else's.
 */
export function writeExport(directory: string, owner: string, given: readonly ExportedFile[]): string[] {
  const listPath = `.starloom-${owner}.json`;
  const files = given.filter(({ isStarter }) => !isStarter);
  try {
    const known = readList(join(directory, listPath));
    const hashes = new Map(files.map(({ path, text }) => [path, hashOf(text)]));
    const found = (path: string): string | undefined => hashOfFile(join(directory, path));
    const foreign = files.filter(({ path }) => ![undefined, known.get(path), hashes.get(path)].includes(found(path)));
    if (foreign.length) throw new StarloomError(foreign.map(({ path }) => inTheWay(join(directory, path))));
    const stale = [...known].flatMap(([path, hash]) => (!hashes.has(path) && found(path) === hash ? path : []));

    for (const path of stale) rmSync(join(directory, path));
    const list = { path: listPath, text: `${JSON.stringify({ files: Object.fromEntries(hashes) }, null, 2)}\n` };
    for (const { path, text } of [...filesToWrite(directory, given), list]) replaceFile(join(directory, path), text);
    return stale;
  } catch (error) {
    const { code, path = directory } = error as NodeJS.ErrnoException;
    if (!code) throw error;
    throw new StarloomError({ message: `cannot write ${path} (${code})`, hint: 'choose a folder with --output' });
  }
}

function inTheWay(path: string): { message: string; hint: string } {
  return {
    message: `${path} is not as Starloom wrote it, so nothing was exported`,
    hint: 'move it away, or choose another folder with --output',
  };
}

/** Git may change the line ends. */
function hashOf(text: string): string {
  return sha256(text.replaceAll('\r\n', '\n'));
}

/** Undefined where there is nothing, and empty for a folder or a link. */
function hashOfFile(path: string): string | undefined {
  const entry = lstatSync(path, { throwIfNoEntry: false });
  return entry && (entry.isFile() ? hashOf(readFileSync(path, 'utf8')) : '');
}

function readList(path: string): Map<string, string> {
  if (hashOfFile(path) === undefined) return new Map();
  try {
    const entries = Object.entries<string>(JSON.parse(readFileSync(path, 'utf8')).files);
    return new Map(entries.filter(([name, hash]) => hash && !name.split(/[\\/]/).includes('..')));
  } catch {
    throw new StarloomError(inTheWay(path));
  }
}

/** By a rename, so that a scheduler which watches the folder never reads half a file. */
function replaceFile(path: string, text: string): void {
  const partial = `${path}.${process.pid}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(partial, text);
  renameFile(partial, path);
}
