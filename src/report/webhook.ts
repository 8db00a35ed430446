import { unescape as decoded } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { StarloomError } from '../errors/index.js';
import { type ProxyVariables, sendRequest } from '../system/index.js';

const ANSWER_MS = 5000;
const PAUSES_MS = [250, 1000];
const LONGEST_PAUSE_MS = 5000;
const MOST_REDIRECTS = 3;

interface Refusal {
  /** It never quotes the address, nor what the server sent, which may. */
  readonly cause: string;
  /** Present when another try may pass: the least pause that the server asks for. */
  readonly retryAfterMs?: number;
}

/** Posts JSON, and gives why that failed, if it did. It never throws, and ends within half a minute. */
export async function postJson(
  address: string,
  body: object,
  env: ProxyVariables = process.env,
): Promise<string | undefined> {
  for (let tries = 0; ; tries++) {
    const refusal = await postOnce(new URL(address), JSON.stringify(body), env).catch(refusalOf);
    const pause = PAUSES_MS[tries];
    const asked = refusal?.retryAfterMs;
    if (asked === undefined || pause === undefined || asked > LONGEST_PAUSE_MS) return refusal?.cause;
    await sleep(Math.max(pause, asked));
  }
}

async function postOnce(start: URL, body: string, env: ProxyVariables): Promise<Refusal | undefined> {
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (start.username || start.password)
    headers.authorization = `Basic ${Buffer.from(decoded(`${start.username}:${start.password}`)).toString('base64')}`;
  const signal = AbortSignal.timeout(ANSWER_MS);
  for (let url = start, redirects = 0; ; redirects++) {
    const target = url.origin + url.pathname + url.search;
    const response = await sendRequest(new URL(target), {
      env,
      method: 'POST',
      headers,
      body,
      signal,
      timeoutSeconds: ANSWER_MS / 1000,
    });
    response.destroy();
    const {
      statusCode: status = 0,
      headers: { location, 'retry-after': retryAfter = '' },
    } = response;
    if (status >= 200 && status < 300) return undefined;
    const cause =
      status === 407 ? 'the proxy wants a user and a password that it knows (407)' : `it answered ${status}`;
    if (status === 408 || status === 429 || status >= 500) return { cause, retryAfterMs: askedPause(retryAfter) };
    if (status >= 400 || !location || !URL.canParse(location, target)) return { cause };
    url = new URL(location, target);
    if (url.origin !== start.origin) return { cause: `${cause}, and a redirect to another host is not followed` };
    // The others would have the message dropped, and the new address only read.
    if (![307, 308].includes(status) || redirects === MOST_REDIRECTS) return { cause };
  }
}

/** `Retry-After` is seconds, or a time. */
function askedPause(header: string): number {
  return (/^[\d.]+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0;
}

function refusalOf(error: NodeJS.ErrnoException): Refusal {
  if (error instanceof StarloomError) return { cause: error.diagnostics[0]?.message ?? '' };
  // A slow server may have taken the message, and would show it twice.
  if (error.name === 'TimeoutError') return { cause: `it did not answer within ${ANSWER_MS / 1000} s` };
  const { code } = error;
  return { cause: `it cannot be reached${typeof code === 'string' ? ` (${code})` : ''}`, retryAfterMs: 0 };
}
