import type { ConnectionOptions } from 'node:tls';
import { StarloomError } from '../../errors/index.js';
import { systemAuthorities } from '../postgres-protocol/authorities.js';
import type { PostgresProfile } from './profile.js';

/** Whether to use TLS, for each attempt. As libpq: `prefer` falls back to a plain connection, and `allow` to TLS. */
export function tlsAttempts({ sslMode, host }: PostgresProfile): boolean[] {
  if (sslMode === 'disable' || host.startsWith('/')) return [false];
  if (sslMode === 'allow') return [false, true];
  return sslMode === 'prefer' ? [true, false] : [true];
}

export async function tlsOptions({
  sslMode,
  trustsSystem,
  readFile,
  placeOf,
}: PostgresProfile): Promise<ConnectionOptions> {
  const ca = trustsSystem ? undefined : readFile('sslrootcert');
  // Anyone can get a certificate from a public authority, so with those only the name proves anything.
  if (!ca && sslMode !== 'verify-full' && (trustsSystem || sslMode === 'verify-ca')) {
    throw new StarloomError({
      message: `sslmode '${sslMode}' does not check the server's name, so it cannot rely on the system's authorities`,
      place: placeOf('sslmode'),
      hint: "name your authority's certificate in 'sslrootcert', or use 'verify-full'",
    });
  }
  const identity = { cert: readFile('sslcert'), key: readFile('sslkey') };
  try {
    if (identity.cert || identity.key) (await import('node:tls')).createSecureContext(identity);
  } catch (error) {
    throw new StarloomError({
      message: `cannot use the files that 'sslcert' and 'sslkey' name: ${(error as Error).message}`,
      place: placeOf('sslcert'),
      hint: 'they must be a certificate and its key, in PEM, with no passphrase',
    });
  }
  return {
    ca: ca ?? (sslMode === 'verify-full' ? await systemAuthorities() : undefined),
    ...identity,
    rejectUnauthorized: sslMode.startsWith('verify') || (sslMode === 'require' && ca !== undefined),
    ...(sslMode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
}
