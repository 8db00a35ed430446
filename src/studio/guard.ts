import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** The size limit of a request. `docs/studio.md` states it. */
const MOST_BYTES = 2 * 1024 * 1024;

/** A request that the studio's own page would not send. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** The token is no cookie, which every other server on this machine would be sent too. */
export function checkCaller({ headers, socket }: IncomingMessage, given: string | undefined, token: string): void {
  const { host = '', origin } = headers;
  const port = socket.localPort === 80 ? '' : `:${socket.localPort}`;
  if (host !== `127.0.0.1${port}` && host !== `localhost${port}`) throw new Refusal(403, 'the Host is not this server');
  if (origin !== undefined && origin !== `http://${host}`) throw new Refusal(403, 'the Origin is not this server');
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  if (!timingSafeEqual(digest(given ?? ''), digest(token)))
    throw new Refusal(401, "open the address that 'starloom studio' printed, with its token");
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  const tooLarge = new Refusal(413, `a request may hold at most ${MOST_BYTES / 1024 / 1024} MB`);
  if (Number(request.headers['content-length']) > MOST_BYTES) throw tooLarge;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > MOST_BYTES) throw tooLarge;
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new Refusal(400, 'the body is no JSON');
  }
}
