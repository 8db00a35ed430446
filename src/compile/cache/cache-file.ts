import { createHash } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { renameFile } from '../../system/index.js';

/** The file is a line with its key, one with a checksum of the rest, one of JSON, and then any bytes. */
export interface CacheContent<Index> {
  readonly index: Index;
  readonly bytes: Buffer;
}

/** Undefined for a file that is missing, damaged, or made under another key. */
export function readCacheFile<Index>(path: string, key: string): CacheContent<Index> | undefined {
  try {
    const file = readFileSync(path);
    if (file.toString('latin1', 0, key.length + 1) !== `${key}\n`) return undefined;
    const body = file.subarray(file.indexOf('\n', key.length + 1) + 1);
    if (file.toString('latin1', 0, file.length - body.length) !== headOf(key, [body])) return undefined;
    const end = body.indexOf('\n');
    return { index: JSON.parse(body.toString('utf8', 0, end)), bytes: body.subarray(end + 1) };
  } catch {
    return undefined;
  }
}

/** A cache that cannot be written costs only time, so that is no error. */
export function writeCacheFile<Index>(path: string, key: string, { index, bytes }: CacheContent<Index>): void {
  const body = [Buffer.from(`${JSON.stringify(index)}\n`), bytes];
  const partial = `${path}.${process.pid}.partial`;
  try {
    writeFileSync(partial, headOf(key, body));
    for (const part of body) writeFileSync(partial, part, { flag: 'a' });
    renameFile(partial, path);
  } catch {
    rmSync(partial, { force: true });
  }
}

function headOf(key: string, body: readonly Buffer[]): string {
  return `${key}\n${body.reduce((hash, part) => hash.update(part), createHash('sha1')).digest('hex')}\n`;
}
