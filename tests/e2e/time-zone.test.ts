import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { incremental, shown } from './support/loading.js';
import { nativeProject } from './support/project.js';
import { describeEachWarehouse } from './support/warehouses.js';

const AUCKLAND = 'Pacific/Auckland';
const inZone = (zone: string) => ({ 'project.yml': `name: shop\ntime-zone: ${zone}\n` });
const BY_DAY = "incremental_strategy='insert_overwrite', partition_by={'field': 'seen_at', 'granularity': 'day'}";
const FEED = {
  'models/feed.sql': `{{ config(materialized='table') }}
    select 1 as id, cast('2024-03-09 02:30:00+00' as timestamp with time zone) as seen_at
    union all select 2, cast('2024-03-09 20:30:00+00' as timestamp with time zone)`,
};
const FROM_FEED = "select * from {{ ref('feed') }}";
const hashed = (config: string) => `{{ config(${config}, key_type='hash', surrogate_key='k') }} ${FROM_FEED}`;

describeEachWarehouse((warehouse) => {
  test("the project's zone is that of every session", async () => {
    const project = warehouse.native({
      ...inZone(AUCKLAND),
      ...FEED,
      'seeds/local.csv': 'seen_at\n2024-03-10 02:30:00\n',
      'seeds/local.yml': 'seeds: [{name: local, config: {column_types: {seen_at: timestamptz}}}]',
      'models/days.sql':
        "{{ config(materialized='table') }} select cast(seen_at as date) as day from {{ ref('feed') }}",
    });
    const { warnings } = await library(project).built();
    expect(await shown(project, 'select day from days')).toBe('2024-03-09 2024-03-10');
    // Auckland is 13 hours ahead in March.
    expect(await shown(project, "select seen_at at time zone 'UTC' from local")).toBe('2024-03-09 13:30:00');
    expect(warnings.join()).not.toContain('time-zone');
  });

  test('a change of zone stops the loads that would cut partitions or hash keys anew, and no other', async () => {
    const bound = {
      'models/partitioned.sql': incremental(BY_DAY, FROM_FEED),
      'models/by_own_day.sql': incremental(
        "incremental_strategy='insert_overwrite', partition_by='day'",
        "select id, cast(seen_at as date) as day from {{ ref('feed') }}",
      ),
      'models/dimension.sql': hashed("materialized='dimension', natural_key='id', scd=2, effective_at='seen_at'"),
      'models/fact.sql': hashed("materialized='fact', grain=['id', 'seen_at']"),
    };
    const project = warehouse.native({
      ...inZone('UTC'),
      ...FEED,
      ...bound,
      'models/by_id.sql': incremental("unique_key='id'", FROM_FEED),
      'models/by_instant.sql': incremental("unique_key='seen_at'", FROM_FEED),
    });
    const { run } = library(project);
    expect((await run()).success).toBe(true);

    project.write(inZone(AUCKLAND));
    const { statuses, errors } = await run();
    const stopped = Object.keys(statuses).filter((name) => statuses[name] === 'error');
    expect(stopped.sort()).toEqual(['by_own_day', 'dimension', 'fact', 'partitioned']);
    expect(errors.partitioned).toMatch(/loaded in the time zone UTC, and in Pacific\/Auckland.*'time-zone: UTC'/s);
    expect(await shown(project, 'select day from by_own_day')).toBe('2024-03-09 2024-03-09');

    expect((await run({ fullRefresh: true, resetHistory: true })).success).toBe(true);
    expect((await run()).success).toBe(true);
    project.write(inZone('Etc/UTC'));
    expect((await run({ select: 'partitioned' })).errors.partitioned).toContain(`time zone ${AUCKLAND}`);
  });
});

const HOURS = `select * from (select i, (timestamp '2024-03-09 00:30:00' + interval '1 hour' * i) at time zone 'UTC' as seen_at
  from generate_series(0, 71) t(i)) where cast(seen_at at time zone 'UTC' as date) = date '{{ data_date }}'`;

test("with a declared zone, the machine's changes no partition, key or value that a template reads", async () => {
  const project = nativeProject({
    ...FEED,
    ...inZone('UTC'),
    'models/visits.sql': incremental(BY_DAY, HOURS),
    'models/dimension.sql': hashed("materialized='dimension', natural_key='id', scd=2, effective_at='seen_at'"),
    'models/read.sql': `{{ config(materialized='table') }}
      {% set found = run_query('select max(seen_at) from ' ~ ref('feed')) %}{% set last = found[0][0] if execute %}
      select '{{ last }}' as queried, '{{ modules.datetime.datetime.fromtimestamp(0) }}' as local`,
  });
  const { output } = await project.ok('build --start 2024-03-09 --end 2024-03-11', { TZ: AUCKLAND });
  expect(output).not.toContain('time-zone');
  expect(await project.query('select count(*) from visits')).toEqual([[72]]);
  expect(await project.rows('read')).toEqual([['2024-03-09 20:30:00+00:00', '1970-01-01 00:00:00']]);
  expect(
    await project.query("select k = md5('1:1' || '22:2024-03-09 02:30:00+00') from dimension where id = 1"),
  ).toEqual([[true]]);
});

test("without one, each step that depends on the machine's zone warns, and --warn-error lets it pass", async () => {
  const project = nativeProject({
    ...FEED,
    'in.csv': 'seen_at\n2024-03-10 02:30:00\n',
    'models/s.yml': `sources: [{name: l, tables: [{name: t, external: {location: in.csv},
      columns: [{name: seen_at, data_type: timestamptz}]}]}]`,
    'models/landed.sql': "select * from {{ source('l', 't') }}",
    'models/visits.sql': incremental(BY_DAY, FROM_FEED),
    'models/fact.sql': hashed("materialized='fact', grain=['id', 'seen_at']"),
    'models/days.sql': "select cast(f.seen_at as date) as day from {{ ref('feed') }} as f",
    'models/utc_days.sql': "select cast(seen_at at time zone 'UTC' as date) as day from {{ ref('feed') }}",
    'snapshots/kept.sql': `{% snapshot kept %}{{ config(strategy='check', check_cols='all', unique_key='id') }}${FROM_FEED}{% endsnapshot %}`,
  });
  const warned = async (zone: string) => {
    const { output } = await project.ok('build --warn-error --full-refresh', { TZ: zone });
    return [...output.matchAll(/(\w+)'[^'\n]* in the time zone (\S+), since the project sets no 'time-zone'/g)]
      .map(([, name, used]) => `${name} ${used}`)
      .sort();
  };
  expect(await warned(AUCKLAND)).toEqual(
    ['days', 'fact', 'kept', 'seen_at', 'visits'].map((name) => `${name} ${AUCKLAND}`),
  );
  expect(await warned('UTC')).toEqual([]);
});

test.each([
  ['Europe/Olso', "did you mean 'Europe/Oslo'"],
  ['+02:00', 'a name such as'],
  ['EST', 'is not a time zone'],
])('the zone %s is refused', async (zone, words) => {
  const { code, output } = await nativeProject(inZone(`"${zone}"`)).cli('parse');
  expect([code, output]).toEqual([2, expect.stringMatching(new RegExp(`project.yml:2.*${words}`, 's'))]);
});
