import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import { type S3, type S3Object, sideBySide } from '../../s3/index.js';
import { entriesIn, LIST, listText, type Sealed, sealed } from './own-files.js';
import { type ExportTarget, isFolder } from './target.js';

const AT_ONCE = 8;
/** In a work folder while the location is half changed: the names that are new there. */
const JOURNAL = 'added.json';

/**
 * S3 cannot rename. New objects are written under the `new/` of a hidden folder beside the location, and copied into
 * place one by one. Copies of the old ones wait under its `old/`, to be put back after a failure or a kill.
 */
export class S3Staging {
  /** The prefix under which the new files are to be written. For a location that is one file, write exactly one. */
  readonly staged: string;
  /** What the name of a published file follows. */
  readonly #folder: string;
  /** Holds the work folders of this location. */
  readonly #hidden: string;
  readonly #work: string;
  #fresh = new Map<string, S3Object>();
  #added: readonly string[] | undefined;

  /** Clean-up goes on after `signal` has ended the rest. */
  constructor(
    private readonly s3: S3,
    private readonly target: ExportTarget,
    private readonly signal: AbortSignal | undefined,
  ) {
    const [, parent = `${target.path}/`, name = ''] = /^(s3:\/\/.+\/)([^/]+)$/s.exec(target.path) ?? [];
    this.#folder = isFolder(target) ? `${target.path}/` : parent;
    this.#hidden = `${parent}.starloom-${name}/`;
    this.#work = `${this.#hidden}${randomBytes(4).toString('hex')}/`;
    this.staged = `${this.#work}new/`;
  }

  /** Call first. Undoes what a killed run has half done, and removes what it has left. */
  async recover(): Promise<void> {
    // So that a missing bucket or permission is reported under the name that the user wrote.
    await this.s3.until(this.signal).list(this.target.path, 'shallow').next();
    const left = await this.#objects(this.#hidden, this.signal);
    for (const name of left.keys()) {
      if (name.slice(name.indexOf('/') + 1) !== JOURNAL || !isFolder(this.target)) continue;
      const added: string[] = JSON.parse((await this.s3.readText(this.#hidden + name)) ?? '[]');
      await this.#restore(this.#hidden + name.slice(0, -JOURNAL.length), added);
    }
    await this.s3.remove([...left.values()].map(({ url }) => url));
  }

  /** Stages the files in a folder of this machine. */
  upload(folder: string): Promise<void> {
    const s3 = this.s3.until(this.signal);
    const files = entriesIn(folder).filter((file) => !file.endsWith('/'));
    return sideBySide(files, AT_ONCE / 2, (file) => s3.uploadFile(this.staged + file, join(folder, file)));
  }

  /** Call once the files are written. */
  async seal(): Promise<Sealed> {
    const { target } = this;
    this.#fresh = await this.#objects(this.staged, this.signal);
    if (isFolder(target)) return sealed(target, [...this.#fresh.keys()], (await this.#present()).foreign);
    const [only, ...more] = this.#fresh.values();
    if (!only || more.length)
      throw new StarloomError(`${this.#fresh.size} files were written for ${target.shownPath}, which is one`);
    this.#fresh = new Map([[target.path.slice(this.#folder.length), only]]);
    return { files: [], foreign: [] };
  }

  async publish(): Promise<void> {
    const { s3, target, signal } = this;
    const { objects, own } = await this.#present();
    const written = [...this.#fresh.keys(), ...(isFolder(target) ? [LIST] : [])];
    const stale = own.filter((name) => !this.#fresh.has(name));
    const old = new Map(
      [...written, ...stale].flatMap((name) => (objects.has(name) ? [[name, objects.get(name) as S3Object]] : [])),
    );
    await this.#copy(old, `${this.#work}old/`, signal);
    this.#added = written.filter((name) => !objects.has(name));
    await this.#writeJournal();
    await this.#copy(this.#fresh, this.#folder, signal);
    if (!isFolder(target)) return;
    await s3.remove(stale.map((name) => this.#folder + name));
    await s3.upload(this.#folder + LIST, listText([...this.#fresh.keys()]));
    await s3.remove([this.#work + JOURNAL]);
  }

  async keep(): Promise<void> {
    await this.s3.remove([...(await this.#objects(this.#work)).values()].map(({ url }) => url));
  }

  async discard(): Promise<void> {
    if (this.#added) {
      await this.#writeJournal();
      await this.#restore(this.#work, this.#added);
    }
    await this.keep();
  }

  /** One file is replaced in one step, so it needs none. */
  async #writeJournal(): Promise<void> {
    if (isFolder(this.target)) await this.s3.upload(this.#work + JOURNAL, JSON.stringify(this.#added));
  }

  async #restore(work: string, added: readonly string[]): Promise<void> {
    const { objects } = await this.#present();
    const changed = [...(await this.#objects(`${work}old/`))].filter(
      ([name, { etag }]) => objects.get(name)?.etag !== etag,
    );
    await this.s3.remove(added.filter((name) => objects.has(name)).map((name) => this.#folder + name));
    await this.#copy(new Map(changed), this.#folder);
    await this.s3.remove([work + JOURNAL]);
  }

  /** `signal` is heeded only between copies, since S3 would finish one that was cut off, perhaps after its undoing. */
  #copy(objects: ReadonlyMap<string, S3Object>, folder: string, signal?: AbortSignal): Promise<void> {
    return sideBySide([...objects], AT_ONCE, async ([name, object]) => {
      if (signal?.aborted) throw new StarloomError('cancelled');
      await this.s3.copy(object, folder + name);
    });
  }

  /** What is at the location now. */
  async #present(): Promise<{ objects: Map<string, S3Object>; own: string[]; foreign: string[] }> {
    const { s3, target } = this;
    if (!isFolder(target)) {
      const found = await s3.find(target.path);
      return { objects: new Map(found && [[found.url.slice(this.#folder.length), found]]), own: [], foreign: [] };
    }
    const objects = await this.#objects(this.#folder);
    const listed = new Set(objects.has(LIST) ? (await s3.readText(this.#folder + LIST))?.split('\n') : []);
    const names = [...objects.keys()].filter((name) => name && !name.startsWith('.starloom-'));
    return {
      objects,
      own: names.filter((name) => listed.has(name)),
      foreign: names.filter((name) => !listed.has(name)),
    };
  }

  /** The objects under a prefix, by what follows the prefix. */
  async #objects(prefix: string, signal?: AbortSignal): Promise<Map<string, S3Object>> {
    const objects = new Map<string, S3Object>();
    for await (const object of this.s3.until(signal).list(prefix)) objects.set(object.url.slice(prefix.length), object);
    return objects;
  }
}
