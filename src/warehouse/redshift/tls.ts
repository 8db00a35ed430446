import type { ConnectionOptions } from 'node:tls';
import { systemAuthorities } from '../postgres-protocol/authorities.js';
import type { RedshiftProfile } from './profile.js';

/** As in dbt, every mode but `disable` checks the certificate, and none falls back to a plain connection. */
export async function tlsOptions({ sslMode, authority }: RedshiftProfile): Promise<ConnectionOptions | false> {
  if (sslMode === 'disable') return false;
  return {
    ca: authority() ?? (await systemAuthorities()),
    rejectUnauthorized: true,
    ...(sslMode !== 'verify-full' && { checkServerIdentity: () => undefined }),
  };
}
