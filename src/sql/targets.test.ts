import { expect, test } from 'vitest';
import { targetsOf } from './targets.js';

test.each([
  ['insert into db.s."A ""b"" c" (x, y) select * from other', 's.A "b" c'],
  ["with gone as (delete from only s.t) update u set note = 'drop table v'", 's.t null.u'],
  ['drop table if exists a, s . b cascade', 'null.a s.b'],
  ['create or replace view s.v as select * from t', 's.v'],
  ['alter table s.a rename to b', 's.a null.b'],
  ['truncate table s.a', 's.a s.a'],
  ['grant update on table s.a to b', ''],
  ['/* why */ call tidy()', 'any'],
])('%s may change %s', (statement, expected) => {
  const targets = targetsOf(statement);
  const names = targets === 'any' ? [targets] : targets.map(({ schema, identifier }) => `${schema}.${identifier}`);
  expect(names.join(' ')).toBe(expected);
});
