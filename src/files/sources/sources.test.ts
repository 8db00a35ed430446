import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { StarloomError } from '../../errors/index.js';
import { withEngine } from '../engine.js';
import { findDelivery } from './delivery.js';
import { fitFor } from './fit.js';
import { loadFiles } from './load.js';

const TYPES = ['integer', 'decimal(6,2)', 'double', 'date', 'timestamp', 'boolean', 'varchar(3)', 'uuid', undefined];
const VALUES = [
  '1',
  '-0',
  '1.50',
  '1e400',
  '007',
  '99999999999999999999',
  'true',
  'null',
  '',
  ' ',
  '1,5',
  'é',
  '\\ud800',
  '\\u0000',
].concat([
  '2024-01-31',
  '2024-02-30',
  '31/01/2024',
  '9999-12-31T23:59:00-02:00',
  '0001-01-01T00:00:00+02:00',
  '[1]',
  '{}',
]);

const value = fc.constantFrom(...VALUES);
const cell = fc.oneof(
  value,
  value.map((text) => `"${text}"`),
);
const rows = fc.array(fc.tuple(cell, cell), { maxLength: 3 });
const file = fc.oneof(
  rows.map((all) => ['csv', ['a,B', ...all].join('\n')]),
  rows.map((all) => ['jsonl', all.map(([a, b]) => `{"a": ${a}, "b": ${b}}`).join('\n')]),
);
const damage = fc.option(fc.tuple(fc.nat(40), fc.constantFrom('', '"', '\n', '{', ']', ',', '\0', '\ufeff')), {
  freq: 2,
});

test('generated files give a table or an error that names a place', async () => {
  const directory = mkdtempSync(join(tmpdir(), 'starloom-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const place = { file: { path: 'sources.yml', text: '' }, offset: 0 };
  const landing = { database: 'memory', schema: 'main', identifier: 'landing' };
  const ends = { loaded: 0, refused: 0 };
  await withEngine(undefined, (session) => {
    const type = fc.constantFrom(...TYPES);
    const cases = [
      fc.array(fc.tuple(file, damage), { minLength: 1, maxLength: 2 }),
      fc.option(fc.tuple(type, type), { freq: 2 }),
    ];
    const property = fc.asyncProperty(...cases, async (files, types) => {
      const folder = mkdtempSync(join(directory, 'in'));
      for (const [index, [[extension, text], harm]] of files.entries()) {
        writeFileSync(
          join(folder, `${index}.${extension}`),
          harm ? text.slice(0, harm[0]) + harm[1] + text.slice(harm[0] + 1) : text,
        );
      }
      const columns = (types ?? []).map((each, index) => ({ name: 'ab'[index], type: each, place }));
      const source = { location: '*', place, onDrift: 'warn', reading: {}, columns, landing };
      try {
        await session.publisher.sandbox(async () => {
          const count = await loadFiles(
            { session, source, stamp: '', warn: () => {} },
            (await findDelivery(source, { directory: folder })).files,
          );
          expect((await session.query('select count(*) from landing')).rows).toEqual([[count]]);
        });
        ends.loaded += 1;
      } catch (error) {
        if (!(error instanceof StarloomError)) throw error;
        expect(error.message).toMatch(/^(\d\.(csv|jsonl):\d+: |sources.yml:1: the files name no column)/);
        ends.refused += 1;
      }
    });
    return fc.assert(property, { seed: 5, numRuns: 400 });
  });
  expect(Math.min(ends.loaded, ends.refused)).toBeGreaterThan(40);
});

test.each([
  ['INTEGER', ' +5.0 ', '5'],
  ['INTEGER', '-2147483648', '-2147483648'],
  ['INTEGER', '2147483648', 'is too large for'],
  ['INTEGER', '0x1F', 'is not of'],
  ['UTINYINT', '-1', 'is too large for'],
  ['DECIMAL(4,2)', '1.2300', '1.23'],
  ['numeric(4,2)', '100', 'is too large for'],
  ['numeric(2,2)', '0', '0'],
  ['numeric(2,2)', '1', 'is too large for'],
  ['DECIMAL(4,2)', '99.995', 'would be rounded by'],
  ['numeric', '1e-30', `0.${'0'.repeat(29)}1`],
  ['real', '16777217', 'would be rounded by'],
  ['DOUBLE', '1e-400', 'would be rounded by'],
  ['DATE', '2024-01-31T00:00:00Z', '2024-01-31'],
  ['TIMESTAMP', '2024-01-31 01:00+02', '2024-01-30 23:00:00'],
  ['timestamp with time zone', '2024-01-31T01:00:00.5+02:00', '2024-01-30 23:00:00.5+00'],
  ['timestamp(0) without time zone', '2024-01-31 01:00:00.5', 'would be rounded by'],
  ['BOOLEAN', 'Yes', 'true'],
])('as %s, %j gives %j', (type, text, expected) => {
  const result = fitFor(type, type)(text);
  expect(result.relation ?? result).toBe(expected);
});
