import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { failureOf } from '../commands/editing/index.js';
import { PathRefused } from '../edit/index.js';
import { listen, renderPage, withoutSecrets } from '../site/index.js';
import { checkCaller, Refusal, readJson } from './guard.js';
import type { Studio, StudioOptions } from './index.js';
import { ROUTES } from './routes.js';
import { StudioState } from './studio-state.js';

/** As in the site's data, these hold paths and Starloom's own words, which a password such as `test` must not break. */
const STRUCTURE = [
  ...['uniqueId', 'resourceType', 'unbuilt', 'version', 'path', 'ruleFiles', 'usedFolders', 'modelFolders', 'folders'],
  ...['operator', 'operation', 'certainty', 'state', 'action', 'extent', 'rollUp', 'kind'],
];

export async function serve({ port = 0, ...options }: StudioOptions): Promise<Studio> {
  const studio = new StudioState(options);
  const token = randomBytes(24).toString('base64url');
  const server = await listen({ host: '127.0.0.1', port }, async (request, response) => {
    response.setHeader('cache-control', 'no-store').setHeader('content-security-policy', "frame-ancestors 'none'");
    try {
      await answer(studio, token, request, response);
    } catch (error) {
      if (response.destroyed) return;
      const status = error instanceof Refusal ? error.status : error instanceof PathRefused ? 403 : 500;
      const message = status === 500 ? studio.reportFault(error) : (error as Error).message;
      // The rest of a body that is too large is not read.
      response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8', connection: 'close' });
      response.end(`${withoutSecrets(message, studio.project.layout.secrets)}\n`);
    }
  });
  return {
    url: `${server.url}?token=${token}`,
    close: async () => void (await Promise.all([server.close(), studio.close()])),
  };
}

async function answer(
  studio: StudioState,
  token: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { method, url = '', headers } = request;
  const [, path = '', query] = /^([^?]*)(.*)$/s.exec(url) ?? [];
  const given =
    path === '/' ? new URLSearchParams(query).get('token') : /^Bearer (.+)/.exec(headers.authorization ?? '')?.[1];
  checkCaller(request, given ?? undefined, token);
  if (path === '/' && method === 'GET') {
    studio.project.distrustWarehouse();
    const page = renderPage({ title: 'Starloom', app: 'studio' });
    return void response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(page);
  }
  const route = Object.entries(ROUTES).find(([name]) => path === `/api/${name}`)?.[1];
  if (!route || method !== 'POST') throw new Refusal(route ? 405 : 404, `there is no ${method} ${path}`);

  const left = new AbortController();
  response.on('close', () => left.abort());
  const input = await readJson(request);
  // A mistake in a project is an answer like any other, and no fault of the request.
  const result = await route.run(studio, input, left.signal).then(
    (value) => ({ value }),
    (error: unknown) => ({ failure: failureOf(error) }),
  );
  const body = withoutSecrets(result, studio.project.secretsNow(), STRUCTURE);
  response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}
