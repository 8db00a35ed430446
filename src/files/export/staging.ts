import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import { renameFile } from '../../system/index.js';
import { hasEnded } from '../abandoned.js';
import { carryOver, entriesIn, foreignEntries, listAsOwn, type Sealed, sealed, statOf } from './own-files.js';
import { type ExportTarget, isFolder } from './target.js';

const WORK_FOLDER = /^\.starloom-(\d+)-[0-9a-f]{8}$/;
/** This process's. Its id alone does not tell: in a container, the run that was killed had the same one. */
const inUse = new Set<string>();
/** The folders that this process has made to hold a location. The last model to fail in one removes it. */
const made = new Set<string>();

/**
 * A hidden folder beside the location. The new files are written under its `new/` and renamed into place, and the old
 * ones wait under its `old/` until the warehouse has committed.
 */
export class StagedFiles {
  /** The location, with links followed. */
  readonly final: string;
  /** Where the new files are to be written. */
  readonly staged: string;
  /** A free path for whatever else the writer needs. */
  readonly scratch: string;
  readonly #work: string;
  readonly #retired: string;
  #files: readonly string[] = [];
  #isPublished = false;

  constructor(private readonly target: ExportTarget) {
    this.final = existsSync(target.path) ? realpathSync(target.path) : target.path;
    const parent = dirname(this.final);
    for (let folder = parent; !existsSync(folder); folder = dirname(folder)) made.add(folder);
    mkdirSync(parent, { recursive: true });
    for (const name of readdirSync(parent)) if (isAbandoned(name)) clear(join(parent, name));
    const existing = statOf(this.final);
    if (existing && !(isFolder(target) ? existing.isDirectory() : existing.isFile())) {
      const message = `${target.shownPath} is there already, and is not ${isFolder(target) ? 'a folder' : 'a file'}`;
      throw new StarloomError({ message, hint: "remove it, or choose another 'location'" });
    }
    this.#work = join(parent, `.starloom-${process.pid}-${randomBytes(4).toString('hex')}`);
    this.staged = join(this.#work, 'new', basename(this.final));
    this.#retired = join(this.#work, 'old', basename(this.final));
    this.scratch = join(this.#work, 'scratch');
    inUse.add(basename(this.#work));
    for (const path of [this.staged, this.#retired]) mkdirSync(dirname(path), { recursive: true });
  }

  /** Call once the files are written. */
  seal(): Sealed {
    const { staged, final, target } = this;
    if (isFolder(target)) {
      mkdirSync(staged, { recursive: true });
      this.#files = entriesIn(staged);
      listAsOwn(staged, this.#files);
    }
    for (const path of isFolder(target) ? this.#files.map((file) => join(staged, file)) : [staged]) flush(path);
    return sealed(target, this.#files, foreignEntries(final));
  }

  publish(): void {
    const { staged, final } = this;
    const old = statOf(final);
    // A run on another machine may have taken this folder for an abandoned one, and begun to remove it.
    for (const file of this.#files) statSync(join(staged, file));
    if (old) chmodSync(staged, old.mode);
    if (old?.isDirectory()) carryOver(final, staged, 'link');
    this.#isPublished = true;
    // A file is replaced in one step. A folder takes two, and after a kill between them the next run puts it back.
    if (old && !(old.isFile() && tryLink(final, this.#retired))) renameFile(final, this.#retired);
    renameFile(staged, final);
  }

  keep(): void {
    clear(this.#work);
  }

  discard(): void {
    const { staged, final } = this;
    if (this.#isPublished && !statOf(staged)) {
      if (statOf(this.#retired)?.isFile()) renameFile(this.#retired, final);
      else renameFile(final, staged);
    }
    clear(this.#work);
    for (let folder = dirname(final); made.has(folder) && !readdirSync(folder).length; folder = dirname(folder)) {
      rmdirSync(folder);
      made.delete(folder);
    }
  }
}

function isAbandoned(name: string): boolean {
  const pid = Number(WORK_FOLDER.exec(name)?.[1]);
  return pid > 0 && !inUse.has(name) && hasEnded(pid);
}

/** Removes a work folder, at whatever step it was left. Old files go back if nothing has taken their place. */
function clear(work: string): void {
  const old = join(work, 'old');
  for (const name of statOf(old) ? readdirSync(old) : []) {
    const final = join(dirname(work), name);
    if (statOf(final)) carryOver(join(old, name), final, 'move');
    else renameFile(join(old, name), final);
  }
  // What a kill leaves half removed must not be taken for old files.
  if (statOf(old)) renameFile(old, join(work, 'spent'));
  rmSync(work, { recursive: true, force: true });
  inUse.delete(basename(work));
}

function tryLink(from: string, to: string): boolean {
  try {
    linkSync(from, to);
    return true;
  } catch {
    return false;
  }
}

/** Or a power cut could leave the new name on a file that has no bytes yet. */
function flush(path: string): void {
  const descriptor = openSync(path, 'r+');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
