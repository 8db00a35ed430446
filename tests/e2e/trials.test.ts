import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { incremental, shown } from './support/loading.js';
import { selectRows } from './support/portable.js';
import { describeEachWarehouse, duckdb, postgres } from './support/warehouses.js';

const row = (id: number, time: string, name = 'a') =>
  `${id}, timestamp '2024-01-0${time}:00:00', cast('${name}' as varchar(9))`;
const events = (...rows: string[]) => ({
  'models/events.sql': `{{ config(materialized='table', event_time='seen') }} ${selectRows('id, seen, name', rows)}`,
});
const STORED = [row(1, '1 06'), row(2, '2 06'), row(3, '2 18')];
/** It cuts through 2 January. */
const SAMPLE = "{start: '2024-01-02 12:00:00', end: '2024-01-04'}";
const READ = "select * from {{ ref('events') }}";
const PRUNE = "delete from {{ this }} where id not in (select id from {{ ref('events') }})";

describeEachWarehouse((warehouse) => {
  test('--sample adds and updates rows, and removes none', async () => {
    const project = warehouse.native({
      ...events(...STORED),
      'models/keyed.sql': incremental("unique_key='id'", READ),
      'models/grouped.sql': incremental(
        "unique_key='day'",
        "select *, cast(seen as date) as day from {{ ref('events') }}",
      ),
      'models/partitioned.sql': incremental(
        "incremental_strategy='insert_overwrite', partition_by={'field': 'seen', 'granularity': 'day'}",
        READ,
      ),
      'models/windowed.sql': incremental('lookback=3', `${READ} where {{ load_window('seen') }}`),
      'models/batched.sql': incremental(
        "incremental_strategy='microbatch', event_time='seen', batch_size='day', begin='2024-01-01'",
        READ,
      ),
      'models/dimension.sql': `{{ config(materialized='dimension', natural_key='id', scd=2, deletes='expire') }} ${READ}`,
      'snapshots/kept.sql': `{% snapshot kept %}{{ config(strategy='check', check_cols='all', unique_key='id',
        hard_deletes='invalidate') }}${READ}{% endsnapshot %}`,
    });
    const { built } = library(project);
    await built({ dataDate: '2024-01-02' });
    project.write(events(...STORED, row(4, '3 06')));
    const { warnings } = await built({ dataDate: '2024-01-03', sample: SAMPLE });
    const open = ['dimension where is_current and id is not null', 'kept where dbt_valid_to is null'];
    for (const table of ['keyed', 'grouped', 'partitioned', 'windowed', 'batched', ...open])
      expect(await shown(project, `select id from ${table}`), table).toBe('1 2 3 4');
    expect(warnings.filter((each) => each.includes('a part of the sample is not loaded'))).toHaveLength(3);

    project.write(events(row(3, '2 18', 'b')));
    await built({ dataDate: '2024-01-03', sample: SAMPLE, select: '+keyed' });
    expect(await shown(project, 'select id, name from keyed')).toBe('1:a 2:a 3:b 4:a');
  });

  test.each([{ empty: true }, { sample: SAMPLE }])('no hook or macro changes stored rows under %j', async (trial) => {
    const project = warehouse.dbt(
      {
        ...events(...STORED),
        'macros/prune.sql': `{% macro prune() %}{% do run_query('truncate table ' ~ this) %}{% endmacro %}`,
        'models/pruned.sql': incremental(`unique_key='id', post_hook="${PRUNE}"`, READ),
        'models/cleared.sql': incremental(
          `incremental_strategy='append', pre_hook="{{ prune() if is_incremental() else '' }}"`,
          READ,
        ),
        'models/other.sql': incremental("unique_key='id'", READ),
      },
      'on-run-end: ["delete from main.other where id not in (select id from main.events) or {{ var(\'all\', false) }}"]',
    );
    const { built } = library(project);
    await built();
    await built({ ...trial, vars: { all: true }, warnError: true });
    for (const table of ['pruned', 'cleared', 'other'])
      expect(await shown(project, `select id from ${table}`), table).toBe('1 2 3');
  });
});

test("a sample sets off no merge clause for rows that it lacks, and replaces no external model's files", async () => {
  const clauses = "{'when_not_matched': [{'action': 'insert'}, {'by': 'source', 'action': 'delete'}]}";
  const project = duckdb.dbt({
    ...events(...STORED),
    'models/merged.sql': incremental(`incremental_strategy='merge', unique_key='id', merge_clauses=${clauses}`, READ),
    'models/written.sql': `{{ config(materialized='external', location='written.parquet') }} ${READ}`,
  });
  await library(project).built();
  await library(project).built({ sample: SAMPLE });
  for (const table of ['merged', `'${project.path('written.parquet')}'`])
    expect(await shown(project, `select id from ${table}`)).toBe('1 2 3');
});

test('a trial calls no procedure from the hook of a table that keeps rows', async () => {
  const project = postgres.dbt({
    ...events(...STORED),
    'models/pruned.sql': incremental(`unique_key='id', post_hook="call main.tidy()"`, READ),
  });
  await project.query(`create procedure main.tidy() language plpgsql as
    'begin delete from main.pruned where id not in (select id from main.events); end'`);
  await library(project).built();
  await library(project).built({ empty: true });
  expect(await shown(project, 'select id from pruned')).toBe('1 2 3');
});
