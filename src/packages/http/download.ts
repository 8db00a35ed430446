import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { StarloomError } from '../../errors/index.js';
import { sendRequest } from '../../system/index.js';
import { withoutCredentials } from '../credentials.js';
import type { Job } from '../job.js';
import { LIMITS, MEGABYTE } from '../limits.js';

/** In milliseconds, before each further attempt. */
const PAUSES = [250, 500, 1000];
const DEFAULT_TIMEOUT_SECONDS = 30;
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];

export class DownloadError extends StarloomError {
  constructor(
    message: string,
    readonly isTransient = false,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** Downloads a file and has `read` take it in. It tries again when either meets a failure that may pass. */
export async function download<T>(address: string, job: Job, read: (body: Buffer) => T | Promise<T>): Promise<T> {
  for (let attempt = 0; ; attempt += 1) {
    try {
      return await read(await fetchBody(address, job));
    } catch (error) {
      const pause = PAUSES[attempt];
      if (pause === undefined || !(error instanceof DownloadError && error.isTransient)) throw error;
      await sleep(pause, undefined, { signal: job.signal });
    }
  }
}

async function fetchBody(address: string, job: Job): Promise<Buffer> {
  const failure = (cause: string, isTransient = false, status?: number): DownloadError =>
    new DownloadError(withoutCredentials(`cannot download ${address} (${cause})`), isTransient, status);
  const { env } = job.invocation;
  const timeoutSeconds = Number(env.DBT_HTTP_TIMEOUT) > 0 ? Number(env.DBT_HTTP_TIMEOUT) : DEFAULT_TIMEOUT_SECONDS;
  try {
    let url = webAddress(address);
    for (let redirects = 0; redirects <= LIMITS.redirects; redirects += 1) {
      if (!url) throw failure(`it ${redirects ? 'redirects to' : 'is'} no http or https address`);
      const response = await sendRequest(url, { env, signal: job.signal, timeoutSeconds });
      const { statusCode: status = 0, headers } = response;
      const body = status === 200 ? await readBody(response) : undefined;
      if (body) return body;
      response.destroy();
      if (status === 200) throw failure(`a download may hold at most ${LIMITS.downloadBytes / MEGABYTE} MB`);
      if (status < 300 || status > 399 || !headers.location) {
        throw failure(`HTTP ${status}`, TRANSIENT_STATUSES.includes(status), status);
      }
      url = webAddress(headers.location, url);
    }
    throw failure(`more than ${LIMITS.redirects} redirects`);
  } catch (error) {
    if (error instanceof StarloomError) throw error;
    job.signal?.throwIfAborted();
    const { message, code } = error as NodeJS.ErrnoException;
    throw failure(message === 'aborted' ? 'the connection broke off' : message || String(code), true);
  }
}

function webAddress(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  return url && ['http:', 'https:'].includes(url.protocol) ? url : undefined;
}

/** Gives nothing for a body that is too large. */
async function readBody(response: IncomingMessage): Promise<Buffer | undefined> {
  if (Number(response.headers['content-length']) > LIMITS.downloadBytes) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LIMITS.downloadBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
