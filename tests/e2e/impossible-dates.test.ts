import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { dbtProject, nativeProject } from './support/project.js';

const batched = (begin: string) => ({
  'models/daily.sql': `{{ config(materialized='incremental', incremental_strategy='microbatch', event_time='seen_at',
    batch_size='day', begin='${begin}') }} select timestamp '2025-03-02 10:00:00' as seen_at`,
});

test.each([
  { eventTimeStart: '2025-02-30', eventTimeEnd: '2025-03-03' },
  { eventTimeStart: '2025-02-01', eventTimeEnd: '2025-04-31 10:00:00' },
  { sample: "{start: '2025-02-29', end: '2025-03-05'}" },
  { dataDate: '2025-02-30' },
])('a day that does not exist is refused in %j', async (options) => {
  const project = dbtProject(batched('2025-02-01'));
  await expect(library(project).run(options)).rejects.toThrow(/date|time/);
  expect(project.has('warehouse.duckdb')).toBe(false);
});

test("a day that does not exist is refused as a microbatch's begin, and as a dimension's open end", async () => {
  await expect(library(nativeProject(batched('2025-02-30'))).run()).rejects.toThrow(/models\/daily.sql:1.*'begin'/s);
  const project = nativeProject({
    'models/d.sql': `{{ config(materialized='dimension', natural_key='id', scd=2, history={'open_end': '9999-11-31'}) }}
      select 1 as id`,
  });
  await expect(library(project).run()).rejects.toThrow(/open_end/);
});
