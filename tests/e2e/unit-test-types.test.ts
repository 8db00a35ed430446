import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { describeEachWarehouse } from './support/warehouses.js';

const TYPES = { code: 'varchar(2)', fixed: 'char(2)', price: 'decimal(5, 2)', n: 'integer', day: 'date' };

/** Runs a unit test for each pair of a given and an expected row. */
async function tested(make, pairs: Record<string, [given: object, expected: object]>, types: object = TYPES) {
  const cells = Object.entries(types).map(([name, type]) => `cast(null as ${type}) as ${name}`);
  const tests = Object.entries(pairs).map(([name, [given, expected]]) => ({
    name,
    model: 'm',
    given: [{ input: "ref('raw')", rows: [given] }],
    expect: { rows: [expected] },
  }));
  const project = make({
    'models/raw.sql': `{{ config(materialized='table') }} select ${cells.join(', ')}`,
    'models/m.sql': "select *, length(code) as size, length(fixed) as fixed_size from {{ ref('raw') }}",
    'models/m.yml': JSON.stringify({ unit_tests: tests }),
  });
  await library(project).run({ select: 'raw' });
  return library(project).test();
}

describeEachWarehouse((warehouse) => {
  test("no text is cut to its column's size", async () => {
    const { statuses } = await tested(warehouse.dbt, {
      expected_longer: [{ code: 'US' }, { code: 'USA' }],
      expected_longer_char: [{ fixed: 'US' }, { fixed: 'USA' }],
      expected_number: [{ code: '12' }, { code: 123 }],
      given_longer: [
        { code: 'abcdef', fixed: 'abcd' },
        { size: 6, fixed_size: 4, code: 'abcdef' },
      ],
      given_wide: [{ code: 'éé' }, { code: 'éé' }],
      padded: [{ fixed: 'a' }, { fixed: 'a' }],
    });
    expect(statuses).toEqual({
      ...{ expected_longer: 'fail', expected_longer_char: 'fail', expected_number: 'fail' },
      ...{ given_longer: 'pass', given_wide: 'pass', padded: 'pass' },
    });
  });

  test('an expected value is not rounded, or in a dbt project is warned of', async () => {
    const isCoarse = warehouse.name !== 'redshift';
    const types = { ...TYPES, at_time: isCoarse ? 'timestamp(0)' : 'timestamp' };
    const rounded: Parameters<typeof tested>[1] = {
      scale: [{ price: 1.24 }, { price: 1.239 }],
      whole: [{ n: 2 }, { n: 2.4 }],
      date: [{ day: '2024-01-01' }, { day: '2024-01-01 10:30:00' }],
      ...(isCoarse && { time: [{ at_time: '2024-01-01 10:30:00' }, { at_time: '2024-01-01 10:30:00.25' }] }),
    };
    const exact: Parameters<typeof tested>[1] = {
      exact: [
        { price: 1.5, n: 200, day: '2024-01-01' },
        { price: '1.5000', n: 2e2, day: '2024-01-01 00:00:00' },
      ],
    };
    const all = (status: string) => Object.fromEntries(Object.keys(rounded).map((name) => [name, status]));
    const native = await tested(warehouse.native, { ...rounded, ...exact }, types);
    expect(native.statuses).toEqual({ ...all('fail'), exact: 'pass' });
    const dbt = await tested(
      warehouse.dbt,
      { ...rounded, ...exact, given: [{ price: 1.236 }, { price: 1.24 }] },
      types,
    );
    expect(dbt.statuses).toEqual({ ...all('pass'), exact: 'pass', given: 'pass' });
    expect(dbt.warnings).toHaveLength(Object.keys(rounded).length + 1);
    expect(dbt.warnings.join()).toContain('rounds 1.236');
  });
});
