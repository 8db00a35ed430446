import type { DatabaseError } from 'pg';
import { WarehouseError } from '../connection.js';
import type { ServerProfile } from './profile.js';

export const LOCK_NOT_AVAILABLE = '55P03';
export const DEADLOCK = '40P01';
const SERIALIZATION_FAILURE = '40001';
const UNIQUE_VIOLATION = '23505';
const UNDEFINED_TABLE = '42P01';
const INSUFFICIENT_PRIVILEGE = '42501';

/** The server sends a severity with each of its errors, so one without it comes from the socket. */
function fromServer(error: unknown): DatabaseError | undefined {
  return error instanceof Error && 'severity' in error ? (error as DatabaseError) : undefined;
}

function describe(error: unknown): string {
  return error instanceof Error ? error.message || String((error as NodeJS.ErrnoException).code) : String(error);
}

export function toWarehouseError(error: unknown, statement = ''): WarehouseError {
  const refusal = fromServer(error);
  const code = refusal?.code ?? '';
  if (!refusal || /^(08(?!P01)|57P0)/.test(code) || refusal.severity === 'FATAL') {
    return new WarehouseError(
      { message: `the connection to the warehouse was lost: ${describe(error)}` },
      { isLost: true },
    );
  }
  const { message, detail, hint, position, constraint } = refusal;
  // Two sessions that create or change one object meet in the system's own tables.
  const metInCatalog =
    (code === UNIQUE_VIOLATION && constraint?.startsWith('pg_')) || message.startsWith('tuple concurrently');
  return new WarehouseError(
    {
      message: detail ? `${message}: ${detail}` : message,
      hint: ownHint(code, message) ?? hint,
    },
    {
      code,
      // In characters, counted from 1.
      offset: position ? [...statement].slice(0, Number(position) - 1).join('').length : undefined,
      isConflict: code === SERIALIZATION_FAILURE || code === DEADLOCK || metInCatalog,
      isDenied: code === INSUFFICIENT_PRIVILEGE,
      missing: code === UNDEFINED_TABLE ? /([^."]+)" does not exist/.exec(message)?.[1] : undefined,
    },
  );
}

function ownHint(code: string, message: string): string | undefined {
  if (code === INSUFFICIENT_PRIVILEGE) return "the target's 'user', or its 'role', lacks this permission";
  if (message.endsWith('due to lock timeout'))
    return "another session holds a lock: pg_blocking_pids() names it, and the target's 'reader_timeout' bounds the wait";
  return message.endsWith('at or near ";"') ? 'a model or a test is one select, with no semicolon' : undefined;
}

export type Blame = readonly [pattern: RegExp, key: string];

/** The first that matches a failure's code and words names the key that is most likely at fault. */
const BLAMES: readonly Blame[] = [
  [/^3D000/, 'dbname'],
  [/^42501/, 'user'],
  [/^28P01|SASL|password (must|returned)/, 'password'],
  [/client certificate|certificate authentication|alert (unknown ca|certificate)|alert bad certificate/, 'sslcert'],
  [/^ERR_TLS_CERT_ALTNAME_INVALID/, 'host'],
  [/^\w*(CERT|SIGNATURE)/, 'sslrootcert'],
  [/\b(SSL|TLS|encryption)\b/, 'sslmode'],
  [/^28000/, 'user'],
];

export function connectionError(
  error: unknown,
  product: string,
  { host, port, placeOf }: ServerProfile,
  ownBlames: readonly Blame[] = [],
): WarehouseError {
  const cause = describe(error);
  const key = [...ownBlames, ...BLAMES].find(([pattern]) =>
    pattern.test(`${(error as NodeJS.ErrnoException).code} ${cause}`),
  )?.[1];
  return new WarehouseError(
    {
      message: `cannot connect to ${product} at ${host}:${port}: ${cause}`,
      place: placeOf(key ?? 'host'),
      hint: key ? `check the target's '${key}'` : "check the target's 'host' and 'port', and that the server runs",
    },
    { isLost: key === undefined },
  );
}
