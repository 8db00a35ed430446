import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { columnTests, library } from './support/library.js';
import { describeEachWayToPublish } from './support/warehouses.js';

const ROWS = 500;
const marked = (config, select) =>
  `{{ config(${config}, post_hook="{{ print('@') or '' if execute }}") }} {{ print('@') or '' if execute }} ${select}`;
const FROM_SEED = "select id, v from {{ ref('raw') }}";

const FILES = {
  // Its last column is new in each build, so the view on it cannot be kept.
  'models/whole.sql': marked("materialized='table'", "select id, v, 0 as extra_{{ var('v') }} from {{ ref('raw') }}"),
  'models/shown.sql': marked("materialized='view'", "select * from {{ ref('whole') }}"),
  'models/merged.sql': marked(
    "materialized='incremental', unique_key='id', incremental_strategy='delete+insert'",
    FROM_SEED,
  ),
  'models/synced.sql': marked(
    "materialized='incremental', unique_key='id', on_schema_change='sync_all_columns'",
    "select * from {{ ref('whole') }}",
  ),
  'models/merged.yml': columnTests('merged', { id: '[unique]' }),
  'snapshots/kept.sql': `{% snapshot kept %} ${marked("strategy='check', check_cols='all', unique_key='id'", FROM_SEED)} {% endsnapshot %}`,
};
const CHECKED = ['raw', 'whole', 'merged', 'synced', 'kept where dbt_valid_to is null'];
const MARKS = 10;

describeEachWayToPublish((warehouse) => {
  test('a build that is killed at any moment leaves each relation whole, and the next one no litter', async () => {
    const project = warehouse.native(FILES);
    const prepare = (v) => {
      project.write({ 'seeds/raw.csv': `id,v\n${Array.from({ length: ROWS }, (_, id) => `${id},${v}\n`).join('')}` });
      return { vars: { v } };
    };
    const states = () =>
      project.query(CHECKED.map((from) => `select count(*), min(v), max(v) from ${from}`).join(' union all '));
    await library(project).built(prepare(0));
    const relations = await project.relations();
    let mixtures = 0;

    // Each build is killed a little after one of the marks that it prints. The checks hold wherever that falls.
    for (let round = 0; round < MARKS; round++) {
      const v = 2 * round + 1;
      const publish = round % 3 ? 'audited' : 'immediate';
      const { child, printed, ended } = project.start([
        'build',
        '--threads=1',
        `--publish=${publish}`,
        '--vars',
        JSON.stringify(prepare(v).vars),
      ]);
      onTestFinished(() => child.kill('SIGKILL'));
      const isDue = () => printed.output.split('@').length - 1 > round;
      await Promise.race([ended, new Promise((resolve) => child.stdout.on('data', () => isDue() && resolve(null)))]);
      await sleep((round * 5) % 13);
      child.kill('SIGKILL');
      await ended;

      const found = await states();
      for (const state of found) expect([v - 1, v].map((each) => [ROWS, each, each])).toContainEqual(state);
      if (new Set(found.map(([, least]) => least)).size > 1) mixtures += 1;
      await library(project).built(prepare(v + 1));
      expect(await states()).toEqual(CHECKED.map(() => [ROWS, v + 1, v + 1]));
      expect(await project.query('select max(v) from shown')).toEqual([[v + 1]]);
      expect(await project.relations()).toEqual(relations);
    }
    expect(mixtures).toBeGreaterThan(0);
  }, 300_000);
});
