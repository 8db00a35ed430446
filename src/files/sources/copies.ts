import { closeSync, createReadStream, createWriteStream, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { StarloomError } from '../../errors/index.js';
import { sideBySide } from '../../s3/index.js';
import { withScratchFolder } from '../scratch.js';
import type { StoredFile } from '../stores/store.js';

export interface LocalFile {
  /** As the user knows it. */
  readonly path: string;
  /** Where its plain bytes are. */
  readonly localPath: string;
}

export const FILES_AT_ONCE = 8;

/** Lends the files as plain ones on this machine. A copy is named by a number, so that no key can lead elsewhere. */
export function withCopies<File extends StoredFile, T>(
  files: readonly File[],
  signal: AbortSignal | undefined,
  work: (files: readonly (File & LocalFile)[]) => Promise<T>,
): Promise<T> {
  return withScratchFolder(async (folder) => {
    const originals = new Map<string, string>();
    const local: (File & LocalFile)[] = [];
    await sideBySide([...files.entries()], FILES_AT_ONCE, async ([index, file]) => {
      const spare = (): string => {
        const path = join(folder(), `${originals.size}.copy`);
        originals.set(path, file.path);
        return path;
      };
      const fetched = await file.fetch(spare);
      const localPath = isGzip(fetched) ? await gunzip({ ...file, localPath: fetched }, spare(), signal) : fetched;
      local[index] = { ...file, localPath };
    });
    return namingOriginals(originals, () => work(local));
  });
}

/** DuckDB's messages name the copy that it read. */
export async function namingOriginals<T>(originals: ReadonlyMap<string, string>, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    const named = [...originals].filter(([copy]) => error.message.includes(copy));
    if (!named.length) throw error;
    const restored = (text: string): string => named.reduce((all, [copy, path]) => all.split(copy).join(path), text);
    throw new StarloomError(
      error.diagnostics.map(({ message, place, hint }) => ({
        message: restored(message),
        place,
        hint: hint && restored(hint),
      })),
    );
  }
}

/** By its first bytes, since streams such as Firehose give their files no extension. */
function isGzip(path: string): boolean {
  const head = Buffer.alloc(3);
  try {
    if (!statSync(path).isFile()) return false;
    const descriptor = openSync(path, 'r');
    readSync(descriptor, head);
    closeSync(descriptor);
  } catch {
    // Its reader says why it cannot be read.
  }
  return head.toString('hex') === '1f8b08';
}

export async function gunzip(
  { path, localPath }: LocalFile,
  to: string,
  signal: AbortSignal | undefined,
): Promise<string> {
  try {
    await pipeline(createReadStream(localPath), createGunzip(), createWriteStream(to), { signal });
    return to;
  } catch (error) {
    if (signal?.aborted) throw new StarloomError('cancelled');
    const { code, message } = error as NodeJS.ErrnoException;
    throw new StarloomError({
      message: `cannot unpack this gzip file (${message.split(',')[0]})`,
      place: { path, line: 1, text: '' },
      hint: code?.startsWith('Z_') ? 'it may be damaged, or still being written' : 'see that TMPDIR has room for it',
    });
  }
}
