import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitStatements, transactionControl } from './statements.js';

const split = (script) => splitStatements(script).map(({ text }) => text);

test('a script is cut only at the semicolons outside strings, names and comments', () => {
  const inner = fc.string({ unit: fc.constantFrom(';', "'", '"', '\\', '--', '$$', ' ', 'e', 'é'), maxLength: 5 });
  const piece = fc.oneof(
    inner.map((text) => `'${text.replaceAll("'", "''")}'`),
    inner.map((text) => `E'${text.replace(/['\\]/g, '\\$&')}'`),
    inner.map((text) => `"${text.replaceAll('"', '""')}"`),
    inner.map((text) => `$tag$${text}$tag$`),
    inner.map((text) => `--${text}\n`),
    inner.map((text) => `/*${text}/* ; */${text}*/`),
    fc.constantFrom('$1', 'a$b$', "date'\\'", '$$;$$', '1 - 1'),
  );
  const statement = fc.array(piece, { maxLength: 4 }).map((pieces) => `select ${pieces.join(' ')}`);
  const property = fc.property(fc.array(statement, { maxLength: 4 }), (statements) => {
    expect(split(statements.join(';'))).toEqual(statements);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('statements without code are left out, and an open string takes the rest', () => {
  expect(split(' ;; -- a\n; /* b */ ;select 1; -- c')).toEqual(['select 1']);
  expect(split("select 'a; select 2")).toEqual(["select 'a; select 2"]);
});

test('each statement keeps its place in the script', () => {
  const [, second] = splitStatements({ text: 'select 1; select 2', placeOf: (offset) => ({ offset }) });
  expect(second.placeOf(1)).toEqual({ offset: 10 });
});

test.each([
  ['BEGIN TRANSACTION', 'begin'],
  ['start  transaction', 'begin'],
  ['-- done\n/* now */ Commit', 'commit'],
  ['end', 'commit'],
  ['abort', 'rollback'],
  ['rollback work', 'rollback'],
  ['rollback to savepoint a', undefined],
  ['committed', undefined],
  ["select 'commit'", undefined],
])('%j controls a transaction as %s', (statement, expected) => {
  expect(transactionControl(statement)).toBe(expected);
});
