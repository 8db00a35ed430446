import { expect, onTestFinished, test } from 'vitest';
import { columnTests } from '../support/library.js';
import { describeEachWayToPublish, duckdb } from '../support/warehouses.js';
import { adjusting, EXCLUDE, rule } from './support.js';

const deals = (...rows: string[]) => ({ 'seeds/deals.csv': `id,desk,amount\n${rows.join('\n')}\n` });
const BOOK = {
  ...deals('1,a,10', '2,a,20', '3,b,30', '4,c,40'),
  'seeds/desks.csv': 'desk,city\na,Oslo\nb,Bern\nc,Rome\n',
  'models/priced.sql': "{{ config(materialized='table', row_key='id') }} select * from {{ ref('deals') }}",
  'models/priced.yml': columnTests('priced', { amount: '[{in_range: {min: 0}}]' }),
  'models/by_desk.sql': `{{ config(materialized='table', audit_columns=true, unique_key='desk') }}
    select desk, cast(sum(amount) as integer) as amount from {{ ref('priced') }} group by desk`,
  'models/top.sql':
    "{{ config(materialized='table') }} select desk, amount from {{ ref('by_desk') }} order by amount desc, desk limit 1",
  'models/dim_desk.sql':
    "{{ config(materialized='dimension', natural_key='desk', surrogate_key='desk_key') }} select * from {{ ref('desks') }}",
  'models/fact_deal.sql': "select * from {{ ref('priced') }}",
  'models/fact_deal.yml': `models:
- name: fact_deal
  config: {materialized: fact, grain: [id], surrogate_key: deal_key, dimensions: [{to: dim_desk}], measures: {amount: [sum, max]}}`,
};
const MOVE = rule(
  'MOVE',
  'priced',
  [['id', '=', 2]],
  [
    ['desk', 'set', 'b'],
    ['amount', 'add', 5],
  ],
);

describeEachWayToPublish((warehouse) => {
  test('a preview writes nothing, and apply then does what it showed, to the rows within reach', async () => {
    const project = warehouse.native(BOOK);
    const commands = adjusting(project);
    await commands.built();
    const everything = async () => [
      await project.relations(),
      await project.rows('fact_deal'),
      await project.rows('by_desk'),
      await commands.trail(),
    ];
    const [untouched, keys] = [
      await everything(),
      await project.query('select id, deal_key from fact_deal order by id'),
    ];

    commands.rules({ ...MOVE, approval: undefined });
    const preview = await commands.preview();
    expect(preview.rules).toMatchObject([
      { ruleId: 'MOVE', status: 'draft', isApplied: false, rowsMatched: 1, rowsChanged: 1 },
    ]);
    expect(preview.rules[0].sample).toEqual([
      { rowKey: '2', field: 'amount', before: '20', after: '25' },
      { rowKey: '2', field: 'desk', before: 'a', after: 'b' },
    ]);
    const figures = ({ nodes }) =>
      nodes
        .flatMap(({ name, measures }) =>
          measures.map((each) => `${name} ${each.rollUp} ${each.before} ${each.after} ${each.change} ${each.percent}`),
        )
        .sort();
    const expected = [
      'by_desk sum 100 105 5 5',
      'fact_deal max 40 40 0 0',
      'fact_deal sum 100 105 5 5',
      'priced sum 100 105 5 5',
      'top sum 40 55 15 37.5',
    ];
    expect(figures(preview)).toEqual(expected);
    expect((await commands.apply()).results).toEqual([]);
    expect(await everything()).toEqual(untouched);

    commands.rules(MOVE);
    const applied = await commands.apply();
    expect(applied.extents).toEqual({ priced: 'rows', by_desk: 'rows', fact_deal: 'rows', top: 'whole' });
    expect(applied.recalculated.find(({ name }) => name === 'top')?.reason).toContain('limit');
    expect(applied.results.find(({ name }) => name === 'by_desk')?.rowsAffected).toBe(2);
    expect(await project.query('select desk, amount, updated_at > created_at from by_desk order by desk')).toEqual([
      ['a', 10, true],
      ['b', 55, true],
      ['c', 40, false],
    ]);
    expect(await project.query('select city from fact_deal join dim_desk using (desk_key) where id = 2')).toEqual([
      ['Bern'],
    ]);
    expect(await project.query('select id, deal_key from fact_deal order by id')).toEqual(keys);
    expect(figures(await commands.preview({ rules: ['MOVE'] }))).toEqual(expected);

    // Rows that have come in since are no part of a slice, so what reads them is built whole.
    project.write(deals('1,a,10', '2,a,20', '3,b,30', '4,c,41'));
    await commands.seed();
    commands.rules();
    expect((await commands.apply()).extents.priced).toBe('whole');
    expect(await project.query('select sum(amount) from fact_deal union all select sum(amount) from by_desk')).toEqual([
      [101],
      [101],
    ]);
  });

  test('a failed test leaves rows and trail as they were, and the next apply goes on from there', async () => {
    const project = warehouse.native({
      ...BOOK,
      'models/by_desk.yml': columnTests('by_desk', { amount: '[{in_range: {max: "{{ var(\'most\', 50) }}"}}]' }),
    });
    const commands = adjusting(project);
    await commands.built();
    commands.rules(rule('NEGATIVE', 'priced', [], [['amount', 'multiply', -1]]));
    expect((await commands.apply()).success).toBe(false);
    expect([await project.query('select sum(amount) from priced'), await commands.log()]).toEqual([
      [[100]],
      { entries: [], rules: [], total: 0 },
    ]);

    commands.rules(MOVE);
    expect((await commands.apply()).extents).toEqual({ priced: 'rows', fact_deal: 'rows' });
    expect((await commands.apply({ vars: { most: 60 } })).extents).toEqual({ by_desk: 'whole', top: 'whole' });
    expect(await project.rows('top')).toEqual([['b', 55]]);
    expect(await commands.trail()).toEqual(['MOVE applied 2 amount: 20 > 25', 'MOVE applied 2 desk: a > b']);
  });

  test('rows that only a table still has are never lost to a change of rules', async () => {
    const project = warehouse.native({
      ...BOOK,
      'models/ledger.sql': `{{ config(materialized='incremental', unique_key='id', on_schema_change='append_new_columns') }}
        select * {{ var('more', '') }} from {{ ref('deals') }}`,
    });
    const commands = adjusting(project);
    const amounts = async (name) => (await project.query(`select id, amount from ${name} order by id`)).join(' ');
    const onLedger = [
      rule('TENFOLD', 'ledger', [['desk', '=', 'a']], [['amount', 'multiply', 10]]),
      rule('OUT', 'ledger', [['id', '=', 3]], EXCLUDE),
    ];
    commands.rules(...onLedger);
    await commands.built();

    // The next delivery has dropped the old deals, and comes with a new rule and a new column.
    project.write(deals('2,a,21', '4,c,40', '5,a,50'));
    commands.rules(...onLedger, rule('GONE', 'priced', [['id', '=', 4]], EXCLUDE));
    const { warnings } = await commands.built({ vars: { more: ', 1 as extra' } });
    expect(await amounts('ledger')).toBe('1,100 2,210 4,40 5,500');
    expect(await amounts('fact_deal')).toBe('1,10 2,21 3,30 5,50');
    expect(warnings).toEqual([expect.stringContaining("'fact_deal' holds rows that its select does not give")]);

    commands.rules();
    await commands.apply({ vars: { more: ', 1 as extra' } });
    expect(await amounts('ledger')).toBe('1,10 2,21 3,30 4,40 5,50');
    expect(await amounts('fact_deal')).toBe('1,10 2,21 3,30 4,40 5,50');
  });

  test('a kill at any moment leaves rows and trail in agreement', async () => {
    const project = warehouse.native(BOOK);
    const commands = adjusting(project);
    await commands.built();
    for (let round = 1; round <= 3; round++) {
      commands.rules(rule('R', 'priced', [['desk', '=', 'a']], [['amount', 'add', round]]));
      const { child, printed, ended } = project.start('adjust apply --threads=1');
      onTestFinished(() => child.kill('SIGKILL'));
      child.stdout.on('data', () => printed.output.split('\n').length > 2 * round - 1 && child.kill('SIGKILL'));
      await ended;
      const [[stored]] = await project.query('select sum(amount) from priced');
      const { entries } = await commands.log();
      expect(entries.reduce((sum, each) => sum + Number(each.newValue) - Number(each.oldValue), 100)).toBe(stored);
      await commands.apply();
      expect(
        await project.query('select sum(amount) from by_desk union all select sum(amount) from fact_deal'),
      ).toEqual([[100 + 2 * round], [100 + 2 * round]]);
    }
  });
});

test('a table that is loaded date by date takes a rule on the dates of the run, and keeps the others', async () => {
  const project = duckdb.native({
    ...deals('1,a,10', '2,b,20'),
    'models/today.sql': `{{ config(materialized='table', row_key='id') }} select *, date '{{ data_date }}' as day from {{ ref('deals') }}`,
    'models/kept.sql': `{{ config(materialized='incremental', incremental_strategy='append') }} select * from {{ ref('today') }}`,
    'models/stamped.sql': `{{ config(materialized='incremental', enabled=var('stamped', false)) }} select *, now() as at_time from {{ ref('today') }}`,
    'models/frozen.sql': `{{ config(materialized='incremental', full_refresh=false) }} select * from {{ ref('today') }}`,
  });
  const commands = adjusting(project);
  await commands.built({ start: '2024-01-01', end: '2024-01-03', vars: { stamped: true } });
  commands.rules(rule('OUT', 'today', [['id', '=', 2]], EXCLUDE), rule('UP', 'today', [], [['amount', 'add', 1]]));
  const { warnings } = await commands.apply({ start: '2024-01-02', end: '2024-01-03' });
  expect(await project.query('select day(day), sum(amount) from kept group by 1 order by 1')).toEqual([
    [1, 30],
    [2, 11],
    [3, 11],
  ]);
  expect(await project.query('select sum(amount) from frozen')).toEqual([[90]]);
  expect(warnings).toEqual([
    expect.stringContaining("'frozen' has 'full_refresh: false'"),
    expect.stringContaining("'kept' holds rows"),
  ]);
  const { errors } = await commands.apply({ dataDate: '2024-01-03', vars: { stamped: true } });
  expect(errors).toEqual([expect.stringContaining('has no key to find them by')]);
});

test('a rule that has ended within the named dates reaches the rows of its own dates', async () => {
  const project = duckdb.native({
    ...BOOK,
    'models/daily.sql': `{{ config(materialized='incremental', unique_key='day') }}
      select date '{{ data_date }}' as day, sum(amount)::int as amount from {{ ref('priced') }}`,
  });
  const commands = adjusting(project);
  const dates = { start: '2024-01-01', end: '2024-01-02' };
  await commands.built({ select: '+daily', ...dates });
  commands.rules({ ...MOVE, expiry_date: '2024-01-01' });
  expect((await commands.apply(dates)).warnings).toEqual([]);
  expect((await project.query('select amount from daily order by day')).flat()).toEqual([105, 100]);
});

test('a preview shows each rule on the rows that the rules upstream will leave', async () => {
  const commands = adjusting(duckdb.native(BOOK));
  commands.rules(MOVE, rule('CAP', 'by_desk', [['amount', '>', 50]], [['amount', 'cap', 50]]));
  const { rules } = await commands.preview();
  expect(rules.find(({ ruleId }) => ruleId === 'CAP')).toMatchObject({
    rowsMatched: 1,
    sample: [{ rowKey: 'b', before: '55', after: '50' }],
  });
});

test('a partition of which the source has dropped a part is not replaced by the rest', async () => {
  const project = duckdb.native({
    ...BOOK,
    'models/kept.sql': `{{ config(materialized='incremental', incremental_strategy='insert_overwrite', partition_by='desk') }}
      select * from {{ ref('priced') }} {% if is_incremental() %} where desk = 'c' {% endif %}`,
  });
  const commands = adjusting(project);
  await commands.built({ select: '+kept' });
  project.write(deals('2,a,20', '3,b,30', '4,c,40'));
  commands.rules(rule('UP', 'priced', [], [['amount', 'add', 1]]));
  const { warnings } = await commands.built({ select: '+kept' });
  expect((await project.query('select amount from kept order by id')).flat()).toEqual([10, 20, 31, 41]);
  expect(warnings).toEqual([expect.stringContaining("'kept' holds rows")]);
});

test('the command line shows tables, and JSON for programs', async () => {
  const project = duckdb.native(BOOK);
  adjusting(project).rules({ ...MOVE, reason: 'Booked on the wrong desk' });
  const { stdout } = await project.ok('adjust preview MOVE');
  expect(stdout).toContain('MOVE on priced (in force): Booked on the wrong desk\nRows matched: 1. Rows changed: 1.');
  expect(stdout).toMatch(/\| top +\| amount +\| +40 \| +55 \| +\+15 \| \+37\.50% \|/);
  expect(await project.relations()).toEqual({});
  expect((await project.ok('adjust apply')).stdout).toMatch(/\| by_desk +\| every row +\| it was not built/);
  expect((await project.ok('adjust log --rule MOVE')).stdout).toMatch(
    /\| MOVE \| priced \| applied \| +2 \| desk +\| a +\| b +\| risk_admin/,
  );
  expect(JSON.parse((await project.ok('adjust log --stage priced --output json')).stdout).total).toBe(2);
  expect(await project.cli('adjust log --rule MOEV')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("did you mean 'MOVE'"),
  });
});
