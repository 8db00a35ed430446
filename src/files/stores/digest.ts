import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { StarloomError } from '../../errors/index.js';

const CHUNK_BYTES = 2 ** 20;

/** A digest of its bytes. A size and a time would miss a file that was changed and had its time put back. */
export async function digestOfFile(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES })) hash.update(chunk);
  } catch (error) {
    throw new StarloomError(`cannot read ${path} (${(error as NodeJS.ErrnoException).code})`);
  }
  return hash.digest('hex');
}
