import { expect, test } from 'vitest';
import { maskSqlSecrets } from './sql-secrets.js';

test.each([
  ["create user u password 'it''s'", "create user u password '*****'"],
  [
    "copy t from 's3://b' credentials 'aws_access_key_id=A;aws_secret_access_key=B'",
    "copy t from 's3://b' credentials '*****'",
  ],
  ["SET s3_secret_access_key='B'", "SET s3_secret_access_key='*****'"],
  ["attach 'postgres://u:pw@h/d'", "attach 'postgres://u:*****@h/d'"],
  ["attach 'host=h password=pw user=u'", "attach 'host=h password=***** user=u'"],
])('%s is masked', (sql, masked) => {
  expect(maskSqlSecrets(sql)).toBe(masked);
});

test.each([
  "select password, order_key from t where kind in ('password', 'secret') and a_key='x'",
  "select 'secret' 'a'",
])('%s is left as it is', (sql) => {
  expect(maskSqlSecrets(sql)).toBe(sql);
});
