import { MASK } from '../errors/index.js';

/** A quoted value after a word such as `password`, `secret` or `credentials`, as in `create user`, `copy` and `set`. */
const SECRET_IN_SQL =
  /((?<!['\w])(?:(?:s3_|aws_)?(?:secret(?:_access_key)?|session_token|access_key_id)|key_id|credentials|password|\w+_symmetric_key|connection_string|(?:bearer|motherduck)_token)(?:\s*=\s*|\s+(?:to\s+)?)')[^']+(?:''[^']*)*'/gi;
const PASSWORD_IN_URL = /(:\/\/[^\s:/@']*:)[^\s/@']+(?=@)/g;
const PASSWORD_IN_SETTINGS = /(\b(?:password|pwd|\w*secret_access_key|motherduck_token)=)[^\s&;']+/gi;

/** SQL for a log or a file, without the credentials that a statement spells out. */
export function maskSqlSecrets(sql: string): string {
  return sql
    .replace(SECRET_IN_SQL, `$1${MASK}'`)
    .replace(PASSWORD_IN_URL, `$1${MASK}`)
    .replace(PASSWORD_IN_SETTINGS, `$1${MASK}`);
}
