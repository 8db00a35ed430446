import type { Agent } from 'node:http';
import { StarloomError } from '../errors/index.js';

export type ProxyVariables = Readonly<Record<string, string | undefined>>;

const SCHEMES = /^(https?|socks(4a?|5h?)?):$/;

/**
 * An agent that sends each request through the proxy that `env` names for it. None where `env` names no proxy, so that
 * the library is then not loaded. `signal` also ends a connection to a proxy that has not answered yet.
 */
export async function proxyAgent(
  env: ProxyVariables,
  options: { readonly signal?: AbortSignal; readonly keepAlive?: boolean },
): Promise<Agent | undefined> {
  if (!namesProxy(env)) return undefined;
  const { ProxyAgent } = await import('proxy-agent');
  // The library's own choice reads only `process.env`, and takes no domain in NO_PROXY for its hosts.
  return new ProxyAgent({ getProxyForUrl: (url) => proxyFor(new URL(url), env), ...options });
}

/** Follows "check the network" in a hint. */
export function proxyNote(env: ProxyVariables): string {
  return namesProxy(env) ? ', the proxy that the environment names (NO_PROXY lists the hosts to reach directly)' : '';
}

function namesProxy(env: ProxyVariables): boolean {
  return ['http', 'https', 'all'].some((scheme) => variable(env, `${scheme}_proxy`));
}

function variable(env: ProxyVariables, name: string): string {
  return (env[name] || env[name.toUpperCase()] || '').trim();
}

/** Empty for a direct connection. */
function proxyFor(url: URL, env: ProxyVariables): string {
  const name = [`${url.protocol.slice(0, -1)}_proxy`, 'all_proxy'].find((each) => variable(env, each));
  if (!name || isExempt(url, variable(env, 'no_proxy'))) return '';
  const address = variable(env, name).replace(/^(?!.*:\/\/)/, 'http://');
  if (URL.canParse(address) && SCHEMES.test(new URL(address).protocol)) return escapeLonePercents(address);
  // The address may hold a password, so it is not quoted.
  throw new StarloomError({
    message: `the proxy that ${name.toUpperCase()} names has no http, https or socks address`,
    hint: 'write it like http://user:password@host:3128, with a character such as / or # in the password as %2F or %23',
  });
}

function escapeLonePercents(address: string): string {
  return address.replace(/%(?![\da-f]{2})/gi, '%25');
}

function isExempt({ hostname, port, protocol }: URL, noProxy: string): boolean {
  const spellings = [
    hostname,
    hostname.replace(/^\[|\]$/g, ''),
    `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}`,
  ];
  return (noProxy.toLowerCase().match(/[^\s,]+/g) ?? []).some(
    (pattern) => pattern === '*' || spellings.some((host) => `.${host}`.endsWith(pattern.replace(/^\*?\.?/, '.'))),
  );
}
