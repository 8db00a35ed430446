import { expect, test } from 'vitest';
import { enclosed, joinSql, sliceSql, sql } from './mapped-sql.js';

const written = (file, text) => ({ text, placeOf: (offset) => ({ file, offset }) });

test('a part keeps its place through joining, enclosing and slicing', () => {
  const list = joinSql([written('a', 'one'), written('b', 'two')], ', ');
  const statement = sliceSql(sql`explain select ${enclosed(list)}`, 'explain '.length);
  expect(statement.text).toBe('select (\none, two\n)');
  expect(statement.placeOf(statement.text.indexOf('ne'))).toEqual({ file: 'a', offset: 1 });
  expect(statement.placeOf(statement.text.indexOf('two'))).toEqual({ file: 'b', offset: 0 });
});

test("our own text is laid to the user's last word before it", () => {
  const statement = enclosed(written('a', 'select 1 +\n\n'));
  expect(statement.placeOf(0)).toBeUndefined();
  expect(statement.placeOf(statement.text.length - 1)).toEqual({ file: 'a', offset: 9 });
});
