import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { type SourceFile, StarloomError } from '../errors/index.js';
import { contains, LIMITS, shownPath } from '../project/index.js';
import { renameFile } from '../system/index.js';
import { bytesLike, textOf } from './bytes.js';

const EXTENSIONS = ['.sql', '.yml', '.yaml', '.md', '.json', '.py'];
/** These may hold passwords and tokens. */
const SETTINGS = /^(profiles|project|dbt_project|packages|dependencies|package-lock)\.ya?ml$/i;

export interface StoredFile extends SourceFile {
  /** A digest of its bytes. Null for a file that is not there, whose text is empty. */
  readonly version: string | null;
}

/** A file's new text, with the version that it was made from. */
export type FileChange = StoredFile;

/** The path is none that may be read or written. */
export class PathRefused extends StarloomError {}

export interface Bounds {
  readonly directory: string;
  /** From `directory`. */
  readonly folders: readonly string[];
  /** Absolute: the installed packages, and the artifacts. */
  readonly excluded: readonly string[];
}

/** The source files of one project, and no other file. */
export class ProjectFiles {
  constructor(private readonly bounds: Bounds) {}

  read(path: string): StoredFile {
    const bytes = bytesAt(this.#locate(path), path);
    return { path, text: bytes ? textOf(bytes) : '', version: versionOf(bytes) };
  }

  /** Writes all or none, and none over a file that has changed. */
  write(changes: readonly FileChange[]): void {
    const writes = changes.map(({ path, text, version }) => {
      const file = this.#locate(path);
      const before = bytesAt(file, path);
      if (versionOf(before) !== version) throw conflict(path, version);
      return { path, version, file, before, bytes: bytesLike(before ?? Buffer.alloc(0), text, path) };
    });
    const undo: (() => void)[] = [];
    try {
      for (const { path, version, file, before, bytes } of writes) {
        if (before?.equals(bytes)) continue;
        orRefusal(`write ${path}`, () => {
          if (before) return replace(file, bytes, () => versionOf(bytesAt(file, path)) === version, path);
          fs.mkdirSync(dirname(file), { recursive: true });
          fs.writeFileSync(file, bytes, { flag: 'wx' });
        });
        undo.push(() => (before ? replace(file, before, () => true, path) : fs.rmSync(file)));
      }
    } catch (error) {
      for (const step of undo) step();
      throw error;
    }
  }

  /** Where the file really is, with every link followed. */
  #locate(path: string): string {
    const { directory, folders, excluded } = this.bounds;
    const isPlain = path.split('/').every((part) => /^[^.\\:\p{Cc}][^\\:\p{Cc}]*$/u.test(part));
    const [home = '', file] = [realPath(directory), isPlain ? realPath(join(directory, path)) : undefined];
    if (!file || !contains(home, file)) throw new PathRefused(`'${path}' is no path inside the project`);
    const isIn = (folder: string): boolean => contains(realPath(resolve(directory, folder)) ?? join(file, '-'), file);
    const isSource = (each: string): boolean =>
      EXTENSIONS.includes(posix.extname(each).toLowerCase()) &&
      !SETTINGS.test(posix.basename(each)) &&
      !/(^|\/)\./.test(each);
    if (folders.some(isIn) && !excluded.some(isIn) && isSource(path) && isSource(shownPath(home, file))) return file;
    const hint = `it edits the SQL, YAML and Markdown under ${folders.join(', ')}`;
    throw new PathRefused({ message: `the studio does not open '${path}'`, hint });
  }
}

/** The real location of a path whose last parts may not be there yet. Undefined behind a link that leads nowhere. */
function realPath(path: string): string | undefined {
  try {
    if (fs.lstatSync(path, { throwIfNoEntry: false })) return fs.realpathSync.native(path);
  } catch {
    return undefined;
  }
  const folder = dirname(path) === path ? undefined : realPath(dirname(path));
  return folder && join(folder, basename(path));
}

function bytesAt(file: string, path: string): Buffer | undefined {
  return orRefusal(`read ${path}`, () => {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > LIMITS.fileBytes))
      throw new StarloomError(`${path} is no file of at most ${LIMITS.fileBytes / 1024 / 1024} MB`);
    return stats && fs.readFileSync(file);
  });
}

function versionOf(bytes: Buffer | undefined): string | null {
  return bytes ? createHash('sha256').update(bytes).digest('hex').slice(0, 32) : null;
}

/** Through a hidden file, so that a full disk or a crash leaves the old one whole. */
function replace(file: string, bytes: Buffer, isUnchanged: () => boolean, path: string): void {
  const draft = join(dirname(file), `.${randomUUID()}.tmp`);
  fs.accessSync(file, fs.constants.W_OK);
  try {
    fs.writeFileSync(draft, bytes, { flag: 'wx', flush: true });
    fs.chmodSync(draft, fs.statSync(file).mode);
    if (!isUnchanged()) throw conflict(path, '');
    renameFile(draft, file);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function conflict(path: string, version: string | null): StarloomError {
  const what = version === null ? 'is already there' : 'has changed since it was opened';
  return new StarloomError(`${path} ${what}, so nothing was saved`);
}

function orRefusal<T>(what: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code ? new StarloomError(`cannot ${what} (${code})`) : error;
  }
}
