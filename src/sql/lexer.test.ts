import { expect, test } from 'vitest';
import { changeOf } from './changes.js';
import { tokenize } from './lexer.js';
import { textOf } from './mapped-sql.js';
import { redirect } from './rewrite.js';
import { parseType } from './types.js';

const shown = (text, syntax = {}) =>
  [...tokenize(text, syntax)].map((token) => `${token.kind[0]}:${token.text}`).join(' ');

test.each([
  [`a."b""c" 'd''e'::x`, {}, `w:a s:. q:"b""c" s:'d''e' s::: w:x`],
  ['/* a /* b */ c */ d -- e', {}, 'c:/* a /* b */ c */ w:d c:-- e'],
  ['/* a /* b */ c', { nestsComments: false }, 'c:/* a /* b */ w:c'],
  [String.raw`'a\' b`, {}, String.raw`s:'a\' w:b`],
  [String.raw`'a\' b`, { escapesWithBackslash: true }, String.raw`s:'a\' b`],
  [String.raw`e'\'' date'x' $t$ ' $t$ a$b`, {}, String.raw`s:e'\'' w:date s:'x' s:$t$ ' $t$ w:a$b`],
  ['`a b` "c"', { nameQuote: '`' }, 'q:`a b` s:"c"'],
])('the tokens of %s under %o', (text, syntax, expected) => expect(shown(text, syntax)).toBe(expected));

test.each([
  ['DECIMAL(10,2)', { family: 'decimal', size: 10, scale: 2 }],
  ['numeric', { family: 'decimal', size: undefined, scale: undefined }],
  ['UBIGINT', { family: 'integer', scale: 0 }],
  ['character varying(20)', { family: 'text', name: 'character varying', size: 20 }],
  ['timestamp(3) with time zone', { family: 'timestamp', size: 3, isZoned: true }],
  ['TIMESTAMP_S', { family: 'timestamp', size: 0, isZoned: false }],
  ['DATE[]', { family: 'list', element: { family: 'date' } }],
  ['STRUCT(a DECIMAL(4,1), b TIMESTAMP WITH TIME ZONE)', { family: 'struct', size: undefined, isZoned: false }],
  ['daterange', { family: 'other' }],
  ['point', { family: 'other' }],
])('the type %s', (spelling, expected) => expect(parseType(spelling)).toMatchObject(expected));

test.each([
  [
    'update s.t set a = b is distinct from c where id in (select x from y where z)',
    'edit||id in (select x from y where z)',
  ],
  ['with k as (select 1) delete from s.t as d using k, j where d.a = k.a returning a', 'edit|k, j|d.a = k.a'],
  [
    'merge into s.t d using b on case when x then y end when not matched then insert *',
    'edit|b|case when x then y end',
  ],
  ['delete from s.t', 'edit||true'],
  ['merge into s.t using b on x when not matched by source then delete', 'rewrite'],
  ['delete from s.t where random() < 0.5', 'rewrite'],
  ['insert into s.t values (1) on conflict do nothing', 'rewrite'],
  ['alter table s.t add column a int', 'rewrite'],
  ["copy s.t (a) from 'x.csv'", 'append'],
  ['drop view if exists s.t, s.u', 'several'],
  ["copy s.t to 'x.csv'", undefined],
  ['with k as (select 1) select * from s.t', undefined],
])('%s is read as %s', (statement, expected) => {
  const change = changeOf(statement, {});
  const clauses = change?.reach ? [textOf(change.reach.joined ?? ''), textOf(change.reach.condition)] : [];
  expect(change && [change.verb, ...clauses].join('|')).toBe(expected);
  expect(change && statement.slice(change.target.start, change.target.end)).toBe(expected && 's.t');
});

test.each([
  ['select orders from orders join x on y', 'select orders from NEW as orders join x on y'],
  ['select a is distinct from orders from x', 'select a is distinct from orders from x'],
  ['with orders as (from shop.orders) from orders', 'with orders as (from shop.NEW) from orders'],
  ['select * from x, orders where true', 'select * from x, NEW where true'],
  ['select a, orders from x order by a, orders', 'select a, orders from x order by a, orders'],
])('in the current schema, %s becomes %s', (sql, expected) => {
  const orders = { database: 'db', schema: 'shop', identifier: 'orders' };
  expect(textOf(redirect(sql, orders, 'NEW', {}, { isInCurrentSchema: true }))).toBe(expected);
});
