import { WarehouseError } from '../connection.js';
import { type Blame, connectionError, toWarehouseError } from '../postgres-protocol/errors.js';
import type { RedshiftProfile } from './profile.js';

/** Most come with the code of an internal error, so only their words tell them apart. */
const CONFLICTS =
  /^(1023|1018)\b|serializable isolation violation|conflict with concurrent transaction|dropped by a concurrent transaction|could not open relation with OID|deadlock detected/i;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/cannot (run|be executed) inside a (transaction|multiple)/i, "give the hook 'transaction: false'"],
  [/value too long for/i, 'a text is measured in bytes, and has at most 65,535'],
  [/^permission denied (for database|to create temp)/i, "the target's 'user' needs CREATE and TEMP on the database"],
  [/^(permission denied|must be owner)/i, "the target's 'user' lacks this permission"],
];

export function toRefusal(error: unknown, statement: string | undefined): WarehouseError {
  const { diagnostic, details } = toWarehouseError(error, statement);
  // The cause of an error on the compute nodes comes as a table between rules.
  const message = diagnostic.message
    .replace(/\s*-{20,}\s*error:\s*(.*?)\s*\n\s*code:.*?context:[ \t]*([^\n]*).*/s, ' $1 $2')
    .trim();
  return new WarehouseError(
    { message, hint: HINTS.find(([pattern]) => pattern.test(message))?.[1] ?? diagnostic.hint },
    { ...details, isConflict: details.isConflict || CONFLICTS.test(message) },
  );
}

export function loginError(error: unknown, profile: RedshiftProfile): WarehouseError {
  if (/authenticationOk message type 13/.test(String(error))) {
    return new WarehouseError({
      message: 'cannot log in to Redshift with a password that is stored as SHA-256',
      place: profile.placeOf('password'),
      hint: "set the user's password again without 'sha256', or use the 'method' iam",
    });
  }
  // Without TLS, Redshift answers a password from IAM as it does a wrong one.
  const keyOfPassword = 'of' in profile.login ? (profile.sslMode === 'disable' ? 'sslmode' : 'method') : 'password';
  const blames: Blame[] = [[/password authentication failed/i, keyOfPassword]];
  return connectionError(error, 'Redshift', profile, blames);
}
