import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { S3 } from '../../src/s3/index.js';
import { sendRequest } from '../../src/system/index.js';
import { library } from './support/library.js';
import { startHub } from './support/packages.js';
import { nativeProject, scratchFolder, TestProject } from './support/project.js';
import { IS_REAL } from './support/redshift.js';
import { refuse, s3Relay, TestBucket } from './support/s3.js';
import { redshift } from './support/warehouses.js';

const LOGIN = `Basic ${Buffer.from('me:p@ss/word').toString('base64')}`;

/** A proxy that passes plain requests on to this machine alone, and refuses or ignores a tunnel. */
async function startProxy(tunnelAnswer = 'HTTP/1.1 403 Forbidden\r\n\r\n') {
  const seen: string[] = [];
  const tunnels: Socket[] = [];
  const server = createServer((asked, answer) => {
    seen.push(`${asked.method} ${asked.url}`);
    if (asked.headers['proxy-authorization'] !== LOGIN) return void answer.writeHead(407).end();
    const { port, pathname, search } = new URL(asked.url);
    const { method, headers } = asked;
    const onward = request({ host: '127.0.0.1', port, path: pathname + search, method, headers }, (given) => {
      given.pipe(answer.writeHead(given.statusCode, given.headers));
    });
    asked.pipe(onward.on('error', () => answer.destroy()));
  }).on('connect', (asked, socket: Socket) => {
    seen.push(`CONNECT ${asked.url} ${asked.headers['proxy-authorization'] === LOGIN}`);
    tunnels.push(socket.on('error', () => {}).resume());
    if (tunnelAnswer) socket.end(tunnelAnswer);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://me:p%40ss%2Fword@127.0.0.1:${(server.address() as AddressInfo).port}`, seen, tunnels };
}

/** The AWS SDK reads this process's variables. */
function stubEnv(variables: Record<string, string>) {
  const unset = { no_proxy: '', NO_PROXY: '', AWS_EC2_METADATA_DISABLED: 'true' };
  for (const [name, value] of Object.entries({ ...unset, ...variables })) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('NO_PROXY names hosts, domains and ports, and the scheme chooses the variable', async () => {
  const [proxy, service] = [await startProxy(), await startHub()];
  const { port } = new URL(service.url);
  const isProxied = async (env: Record<string, string>) => {
    const before = proxy.seen.length;
    (await sendRequest(new URL(service.url), { env, timeoutSeconds: 30 })).destroy();
    return proxy.seen.length > before;
  };
  for (const NO_PROXY of ['*', 'a, 127.0.0.1', `127.0.0.1:${port}`, '0.1', '*.0.1'])
    expect(await isProxied({ HTTP_PROXY: proxy.url, NO_PROXY }), NO_PROXY).toBe(false);
  for (const NO_PROXY of ['', '27.0.0.1', '127.0.0.1:1'])
    expect(await isProxied({ HTTP_PROXY: proxy.url, NO_PROXY }), NO_PROXY).toBe(true);
  expect(await isProxied({ HTTPS_PROXY: proxy.url })).toBe(false);
  expect(await isProxied({ all_proxy: proxy.url.replace('http://', '') })).toBe(true);
});

test('https is tunnelled, and a proxy that stays silent is left', async () => {
  const [refusing, silent] = [await startProxy(), await startProxy('')];
  const url = new URL((await startHub()).url.replace('http', 'https'));
  expect((await sendRequest(url, { env: { https_proxy: refusing.url }, timeoutSeconds: 30 })).statusCode).toBe(403);
  expect(refusing.seen).toEqual([`CONNECT ${url.host} true`]);

  const stop = new AbortController();
  const waiting = sendRequest(url, { env: { https_proxy: silent.url }, timeoutSeconds: 30, signal: stop.signal });
  await vi.waitUntil(() => silent.tunnels.length, 20_000);
  const ended = once(silent.tunnels[0], 'end');
  stop.abort();
  await expect(waiting).rejects.toThrow('aborted');
  await ended;
  await expect(sendRequest(url, { env: { https_proxy: silent.url }, timeoutSeconds: 0.05 })).rejects.toThrow(
    'no answer',
  );
});

test('an alert goes through the proxy, whose password is never shown', async () => {
  const [proxy, service] = [await startProxy(), await startHub()];
  const bodies: string[] = [];
  service.routes.set('/hook', async (asked, answer) => answer.end(String(bodies.push(await text(asked)))));
  const project = nativeProject({
    'project.yml': `name: shop\nalerts: [{webhook: '${service.url}/hook'}]`,
    'models/a.sql': 'select nothing',
  });
  const warningsWith = async (http_proxy: string) =>
    (await library(project).build({ env: { http_proxy } })).warnings.join();
  expect(await warningsWith(proxy.url)).toBe('');
  expect(proxy.seen).toEqual([`POST ${service.url}/hook`]);
  expect(JSON.parse(bodies[0]).status).toBe('error');
  for (const address of [
    proxy.url.replace('p%40ss', 'hunter2%'),
    'ftp://me:hunter2@127.0.0.1',
    'http://me:hunter2/x@127.0.0.1',
  ]) {
    const warnings = await warningsWith(address);
    expect(warnings).toContain('proxy');
    expect(warnings).not.toContain('hunter2');
  }
});

test('S3 is reached through the proxy, for large objects too', async () => {
  const [proxy, bucket] = [await startProxy(), await TestBucket.create()];
  stubEnv({ http_proxy: proxy.url });
  const s3 = new S3({ endpoint: bucket.endpoint, credentials: { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' } });
  const content = randomBytes(3 << 20);
  await s3.upload(`${bucket.url}/a b`, content);
  expect((await s3.read(`${bucket.url}/a b`))?.equals(content)).toBe(true);
  await s3.remove([`${bucket.url}/a b`]);
  expect(proxy.seen.map((each) => each.split(' ')[0])).toEqual(['PUT', 'GET', 'POST']);
  expect(await bucket.keys()).toEqual([]);
});

test('the keys of an SSO log-in are fetched through the proxy', async () => {
  const [proxy, service] = [await startProxy(), await startHub()];
  const start = `${service.url}/start`;
  const home = new TestProject({
    config: `[profile sso]\nsso_start_url=${start}\nsso_region=eu-west-1\nsso_account_id=1\nsso_role_name=r\n`,
    [`.aws/sso/cache/${createHash('sha1').update(start).digest('hex')}.json`]: JSON.stringify({
      accessToken: 't',
      expiresAt: '2999-01-01T00:00:00Z',
    }),
  });
  stubEnv({
    http_proxy: proxy.url,
    HOME: home.directory,
    AWS_ACCESS_KEY_ID: '',
    AWS_CONFIG_FILE: home.path('config'),
    AWS_ENDPOINT_URL: service.url,
  });
  await expect(new S3({ profile: 'sso', region: 'eu-west-1' }).read('s3://lake/a')).rejects.toThrow();
  expect(proxy.seen.join()).toContain('/federation/credentials');
});

test.skipIf(IS_REAL)("Redshift's password is asked for through the proxy", async () => {
  const [proxy, service] = [await startProxy(), await startHub()];
  stubEnv({ http_proxy: proxy.url, HOME: scratchFolder(), AWS_ENDPOINT_URL: service.url });
  const project = redshift.dbt({ 'models/a.sql': 'select 1 as n' });
  const keys = { access_key_id: 'MADEUP', secret_access_key: 'madeup' };
  project.retarget({ method: 'iam', cluster_id: 'c', region: 'eu-west-1', password: undefined, retries: 0, ...keys });
  await library(project)
    .build()
    .catch(() => {});
  expect(proxy.seen[0]).toBe(`POST ${service.url}/`);
});

test('a batch delete has the Content-MD5 that other services than AWS want', async () => {
  const bucket = await TestBucket.create({ a: '1' });
  const endpoint = await s3Relay(async (asked, answer) => {
    const md5 = createHash('md5')
      .update(await text(asked))
      .digest('base64');
    const isSigned = asked.headers.authorization.includes('content-md5');
    if (asked.headers['content-md5'] !== md5 || !isSigned) return refuse(answer, 400, 'MissingContentMD5');
    if (Object.keys(asked.headers).some((name) => name.includes('checksum')))
      return refuse(answer, 501, 'NotImplemented');
    answer.end('<DeleteResult/>');
    return true;
  });
  const s3 = new S3({ endpoint, credentials: { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' } });
  await expect(s3.remove([`${bucket.url}/é`])).resolves.toBeUndefined();
});
