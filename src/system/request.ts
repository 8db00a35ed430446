import type { IncomingMessage } from 'node:http';
import { type ProxyVariables, proxyAgent } from './proxy.js';

interface Request {
  readonly env: ProxyVariables;
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
  readonly signal?: AbortSignal | undefined;
  /** How long the server, or the proxy, may stay silent. After that the error is named `TimeoutError`. */
  readonly timeoutSeconds: number;
}

/** Sends one request through the environment's proxy, which Node 20's `fetch` would pass by. Follows no redirect. */
export async function sendRequest(url: URL, request: Request): Promise<IncomingMessage> {
  const { env, method = 'GET', body, signal, timeoutSeconds } = request;
  const client = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  const connecting = new AbortController();
  const agent = (await proxyAgent(env, { signal: connecting.signal })) ?? false;
  const headers = { 'user-agent': 'starloom', ...request.headers };
  return new Promise((resolve, reject) => {
    const sent = client.request(url, { method, headers, agent, signal });
    // A request that still waits for its proxy has no socket, and so neither times out nor reports that it was ended.
    const fail = (error: Error): void => {
      settle();
      reject(error);
      sent.destroy(error);
      connecting.abort();
    };
    const abort = (): void => fail(signal?.reason);
    const timeOut = (): void =>
      fail(Object.assign(new Error(`no answer for ${timeoutSeconds} s`), { name: 'TimeoutError' }));
    const timer = setTimeout(timeOut, timeoutSeconds * 1000);
    const settle = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
    signal?.addEventListener('abort', abort);
    sent.on('error', fail).on('response', (response) => {
      settle();
      sent.setTimeout(timeoutSeconds * 1000, timeOut);
      resolve(response);
    });
    sent.end(body);
  });
}
