import { createReadStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { type Place, StarloomError } from '../errors/index.js';
import { addressOf, urlOf } from './address.js';
import { type Attempt, explain, S3Error } from './errors.js';
import { type Connected, connect } from './sdk.js';
import type { S3Settings } from './settings.js';
import { bodyOf, copy, download, headOf, type Line, type S3Object, upload } from './transfer.js';

/** S3's limit for one request. */
const MOST_KEYS = 1000;

/** Objects, by their `s3://` URLs. The SDK is loaded by the first request, and every failure is an `S3Error`. */
export class S3 {
  constructor(
    readonly settings: S3Settings,
    private readonly use: { readonly signal?: AbortSignal | undefined; readonly place?: Place | undefined } = {},
    private readonly shared: { connected?: Promise<Connected> } = {},
  ) {}

  /** The same client, but its requests end when `signal` does. Clean up with one that has no signal. */
  until(signal: AbortSignal | undefined): S3 {
    return new S3(this.settings, { ...this.use, signal }, this.shared);
  }

  /** The same client, but its errors point at where the URL was written, unless the target's settings are at fault. */
  at(place: Place | undefined): S3 {
    return new S3(this.settings, { ...this.use, place }, this.shared);
  }

  /** The objects whose URL starts with `prefix`. A shallow listing leaves out those that have a further slash. */
  async *list(prefix: string, depth: 'deep' | 'shallow' = 'deep'): AsyncGenerator<S3Object> {
    const { bucket, key } = addressOf(prefix);
    const request = {
      Bucket: bucket,
      Prefix: key,
      Delimiter: depth === 'deep' ? undefined : '/',
      EncodingType: 'url' as const,
    };
    let token: string | undefined;
    do {
      const page = await this.#attempt({ verb: 'list', url: prefix }, ({ sdk, client, options }) =>
        client.send(new sdk.ListObjectsV2Command({ ...request, ContinuationToken: token }), options),
      );
      // XML cannot hold every key, so they are asked for escaped. Not every service does that.
      const url = (name = ''): string =>
        urlOf({ bucket, key: page.EncodingType ? decodeURIComponent(name.replaceAll('+', ' ')) : name });
      for (const { Key, Size = 0, ETag = '' } of page.Contents ?? []) yield { url: url(Key), size: Size, etag: ETag };
      token = page.NextContinuationToken;
      if (page.IsTruncated && !token)
        throw new S3Error('other', { message: `cannot list ${prefix}: the service gave only a part of the listing` });
    } while (token);
  }

  async find(url: string): Promise<S3Object | undefined> {
    const wanted = urlOf(addressOf(url));
    const head = await this.#attempt({ verb: 'read', url }, (line) => headOf(line, wanted));
    if (head) return head;
    // A refusal of that has no body, so only a listing tells a missing object from a missing bucket or permission.
    for await (const entry of this.list(url, 'shallow')) {
      if (entry.url === wanted) return entry;
    }
    return undefined;
  }

  /** Reads a small object. Undefined if it is not there. */
  async read(url: string): Promise<Buffer | undefined> {
    try {
      return await this.#attempt({ verb: 'read', url }, async (line) => buffer(await bodyOf(line, url)));
    } catch (error) {
      if (error instanceof S3Error && error.reason === 'no object') return undefined;
      throw error;
    }
  }

  async readText(url: string): Promise<string | undefined> {
    return (await this.read(url))?.toString();
  }

  /** Fails if the object is no longer the one that was listed. */
  download(object: S3Object, path: string): Promise<void> {
    return this.#attempt({ verb: 'read', url: object.url }, (line) => download(line, object, path));
  }

  /** Gives the new object's ETag. A stream may hold up to 80 GB. */
  upload(url: string, body: Readable | Uint8Array | string): Promise<string> {
    return this.#attempt({ verb: 'write', url }, (line) => upload(line, url, body));
  }

  uploadFile(url: string, path: string): Promise<string> {
    return this.#attempt({ verb: 'write', url }, async (line) => {
      const { size } = statSync(path);
      const file = createReadStream(path, { highWaterMark: 1024 * 1024 });
      return upload(line, url, file, size).finally(() => file.destroy());
    });
  }

  copy(from: S3Object, url: string): Promise<string> {
    return this.#attempt({ verb: 'write', url }, (line) => copy(line, from, url));
  }

  /** One that is not there counts as removed. */
  async remove(urls: readonly string[]): Promise<void> {
    const addresses = urls.map((url) => addressOf(url));
    for (const bucket of new Set(addresses.map((each) => each.bucket))) {
      const keys = addresses.filter((each) => each.bucket === bucket).map(({ key }) => key);
      while (keys.length) await this.#removeBatch(bucket, keys.splice(0, MOST_KEYS));
    }
  }

  async #removeBatch(bucket: string, keys: readonly string[]): Promise<void> {
    const attempt = (key = ''): Attempt => ({ verb: 'remove', url: urlOf({ bucket, key }) });
    const request = { Bucket: bucket, Delete: { Objects: keys.map((Key) => ({ Key })), Quiet: true } };
    const { Errors: [refused] = [] } = await this.#attempt(attempt(keys[0]), ({ sdk, client, options }) =>
      client.send(new sdk.DeleteObjectsCommand(request), options),
    );
    if (!refused) return;
    const $metadata = refused.Code === 'AccessDenied' ? { httpStatusCode: 403 } : {};
    const failure = { name: refused.Code ?? 'Error', message: refused.Message ?? '', $metadata };
    throw explain(failure, attempt(refused.Key), this.settings, this.use.place);
  }

  async #attempt<T>(attempt: Attempt, work: (line: Line) => Promise<T>): Promise<T> {
    const { use, shared, settings } = this;
    const { signal } = use;
    try {
      shared.connected ??= connect(settings);
      return await work({ ...(await shared.connected), options: signal ? { abortSignal: signal } : {} });
    } catch (error) {
      if (signal?.aborted) throw new S3Error('cancelled', { message: 'cancelled' });
      throw error instanceof StarloomError || !(error instanceof Error)
        ? error
        : explain(error, attempt, settings, use.place);
    }
  }
}
