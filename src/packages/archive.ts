import { appendFileSync, copyFileSync, existsSync, mkdirSync, mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { ReadEntry } from 'tar';
import { StarloomError } from '../errors/index.js';
import { contains } from '../project/index.js';
import { withoutCredentials } from './credentials.js';
import { DownloadError, download } from './http/download.js';
import type { Job } from './job.js';
import { LIMITS, MEGABYTE } from './limits.js';
import { makeLinks } from './links.js';

/** Small, so that little is inflated between two checks of the limits. */
const CHUNK_BYTES = 16 * 1024;

/** Downloads and unpacks a tar archive, and gives the one folder that it holds. */
export async function fetchArchive(address: string, job: Job): Promise<string> {
  const { Parser } = await import('tar');
  const label = withoutCredentials(address);
  return download(address, job, (body) => {
    const writer = new ArchiveWriter(mkdtempSync(join(job.scratch, 'archive-')), label);
    let failure: unknown;
    const guarded = (step: () => void): void => {
      try {
        if (!failure) step();
      } catch (error) {
        failure = error;
      }
    };
    const onReadEntry = (entry: ReadEntry): void => {
      let file: string | undefined;
      guarded(() => {
        file = writer.add(entry);
      });
      entry.on('data', (bytes) => guarded(() => file && appendFileSync(file, bytes)));
    };
    const parser = new Parser({ strict: true, onReadEntry }).on('error', ({ message }: Error) => {
      failure ??= new DownloadError(`${label} is not a sound tar archive (${message})`, true);
    });
    for (let start = 0; start < body.length && !failure; start += CHUNK_BYTES) {
      parser.write(body.subarray(start, start + CHUNK_BYTES));
    }
    if (!failure) parser.end();
    if (failure) throw failure;
    return writer.finish((message) => job.invocation.warn({ event: 'DepsLinkLeftOut', message }));
  });
}

/** Links are made after every file and folder, so nothing is ever written through one. */
class ArchiveWriter {
  #top: string | undefined;
  #bytes = 0;
  #entries = 0;
  readonly #links = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly label: string,
  ) {}

  /** Gives the file that takes the entry's content, if it has any. */
  add({ path: name, type, size, mode = 0, linkpath = '' }: ReadEntry): string | undefined {
    this.#count(size);
    const path = this.#locate(name);
    if (path === this.folder) return undefined;
    if (path === this.#top && type !== 'Directory') throw this.#notOneFolder();
    mkdirSync(type === 'Directory' ? path : dirname(path), { recursive: true });
    if (type === 'SymbolicLink') this.#links.set(path, linkpath);
    else if (type === 'Link') this.#copy(this.#locate(linkpath), path);
    else if (['File', 'OldFile', 'ContiguousFile'].includes(type)) {
      writeFileSync(path, '', { mode: mode & 0o100 ? 0o755 : 0o644 });
      return path;
    } else if (type !== 'Directory') throw this.#refusal(`'${name}' is neither a file, a folder nor a link`);
    return undefined;
  }

  finish(warn: (message: string) => void): string {
    const top = this.#top;
    if (!top) throw this.#notOneFolder();
    const inside = new Map<string, string>();
    for (const [path, written] of this.#links) {
      const name = relative(this.folder, path);
      if (existsSync(path)) throw this.#refusal(`'${name}' is a link, and a file or folder too`);
      const target = resolve(dirname(path), written);
      if (contains(top, target)) inside.set(path, target);
      else warn(`the link '${name}' of ${this.label} leads out of the package, and is left out`);
    }
    for (const path of makeLinks(inside, (bytes) => this.#count(bytes))) {
      const name = relative(this.folder, path);
      warn(
        `the link '${name}' of ${this.label} is left out: no link can be made here, and it leads to nothing to copy`,
      );
    }
    return top;
  }

  #locate(name: string): string {
    const parts = name.split(/[/\\]/).filter((part) => part !== '' && part !== '.');
    if (/^(?:[/\\]|[a-z]:)/i.test(name) || parts.includes('..')) {
      throw this.#refusal(`'${name}' leads out of the package`);
    }
    if (parts[0] === undefined) return this.folder;
    const top = join(this.folder, parts[0]);
    this.#top ??= top;
    if (top !== this.#top) throw this.#notOneFolder();
    return join(this.folder, ...parts);
  }

  #copy(original: string, path: string): void {
    this.#count(statSync(original).size);
    copyFileSync(original, path);
  }

  #count(bytes: number): void {
    this.#bytes += bytes;
    this.#entries += 1;
    if (this.#bytes <= LIMITS.unpackedBytes && this.#entries <= LIMITS.archiveEntries) return;
    const most = `${LIMITS.unpackedBytes / MEGABYTE} MB and ${LIMITS.archiveEntries} entries`;
    throw this.#refusal(`an archive may hold at most ${most}`);
  }

  #notOneFolder(): StarloomError {
    return this.#refusal('an archive must hold one folder, with the package in it');
  }

  #refusal(reason: string): StarloomError {
    return new StarloomError(`will not unpack ${this.label}: ${reason}`);
  }
}
