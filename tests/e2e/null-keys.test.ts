import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { fed, incremental, shown } from './support/loading.js';
import { describeEachWayToPublish } from './support/warehouses.js';

// Redshift's stand-in refuses a join that has no plain equality. The values here are those that stand for null in one.
const KEYS = "unique_key=['name', 'size', 'day', 'flag']";
const COLUMNS = 'name varchar(9), size integer, day date, flag boolean, n integer';
const rows = (n: number) =>
  [
    `('0', 0, '2000-01-01', false, ${n})`,
    `(null, 0, '2000-01-01', false, ${n + 1})`,
    `('0', null, '2000-01-01', false, ${n + 2})`,
    `('0', 0, null, false, ${n + 3})`,
    `('0', 0, '2000-01-01', null, ${n + 4})`,
  ].join(', ');

describeEachWayToPublish((warehouse) => {
  test('a null key matches a null, and no value, in every kind of load', async () => {
    const feed = 'select * from main.feed';
    const project = warehouse.native({
      'models/merged.sql': incremental(`incremental_strategy='merge', ${KEYS}, audit_columns=true`, feed),
      'models/replaced.sql': incremental(KEYS, feed),
      'models/windowed.sql': incremental(
        `incremental_strategy='append', ${KEYS}`,
        `${feed} where {{ load_window('day') }}`,
      ),
      'models/fact.sql': `{{ config(materialized='fact', grain=['name', 'size', 'day', 'flag'], surrogate_key='k') }} ${feed}`,
      'snapshots/kept.sql': `{% snapshot kept %}{{ config(strategy='check', check_cols=['n'], ${KEYS}, hard_deletes='invalidate') }}
        ${feed}{% endsnapshot %}`,
    });
    await fed(project, COLUMNS);
    for (const n of [1, 5]) {
      await project.query(`delete from feed; insert into feed values ${rows(n)}`);
      expect((await library(project).run()).success).toBe(true);
      expect((await library(project).snapshot()).success).toBe(true);
    }
    for (const table of ['merged', 'replaced', 'fact', 'kept where dbt_valid_to is null'])
      expect(await shown(project, `select n from ${table}`), table).toBe('5 6 7 8 9');
    expect(await shown(project, 'select n from windowed')).toBe('1 2 3 4 5');
    expect(await shown(project, 'select k from fact')).toBe('1 2 3 4 5');
    expect(await shown(project, 'select count(*) from kept')).toBe('10');
  });
});
