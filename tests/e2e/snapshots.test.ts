import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { library, rowsFromVar } from './support/library.js';
import { shown } from './support/loading.js';
import { sampling } from './support/properties.js';
import { describeEachWayToPublish } from './support/warehouses.js';

const CHECK = "strategy='check', check_cols='all', unique_key='id'";
const TIMESTAMP = "strategy='timestamp', updated_at='seen', unique_key='id'";
const FAR_END = 'dbt_valid_to_current="timestamp \'9999-12-31\'"';
const day = (number) => `timestamp '2024-01-${String(number).padStart(2, '0')}'`;

/** The nth run takes place on the nth of February. */
const CLOCK = {
  'macros/clock.sql': "{% macro snapshot_get_time() %}timestamp '2024-02-0{{ var('run') }}'{% endmacro %}",
};

describeEachWayToPublish((warehouse) => {
  /** A project of one snapshot, `s`, and a function that runs it on some rows. */
  function recording(config, columns = 'id, v', files = undefined) {
    const select = rowsFromVar("{{ var('columns') }}");
    const block = `{% snapshot s %}\n{{ config(${config}) }}\n${select}\n{% endsnapshot %}`;
    const project = warehouse.dbt({ ...CLOCK, ...(files ?? { 'snapshots/s.sql': block }) });
    let run = 0;
    const record = (rows, options = {}) =>
      library(project).build({ ...options, vars: { run: ++run, columns, rows, ...options.vars } });
    const recordAll = async (...batches) => {
      for (const rows of batches) expect((await record(rows)).statuses.s).toBe('success');
    };
    const versions = async (cells = 'id, v') => {
      const span = 'substr(dbt_valid_from::text, 6, 5), substr(dbt_valid_to::text, 6, 5)';
      const rows = await project.query(`select ${cells}, ${span} from s order by 1, dbt_valid_from, dbt_valid_to`);
      return rows.map((row) => row.map(String).join(' '));
    };
    return { project, record, recordAll, versions };
  }

  test.skipIf(warehouse.name === 'redshift')('a JSON column is compared, and its copies count as one', async () => {
    const { recordAll, versions } = recording(CHECK);
    await recordAll("(1, '[1]'::json), (1, '[1]'::json)", "(1, '[1]'::json)", "(1, '[2]'::json)");
    expect(await versions()).toEqual(['1 [1] 02-01 02-03', '1 [2] 02-03 null']);
  });

  describe('the history is as in dbt', () => {
    const TIMED = [
      `(1, 'a', ${day(1)}), (2, 'a', ${day(1)}), (3, 'a', ${day(1)})`,
      `(1, 'b', ${day(5)}), (2, 'unnoticed', ${day(1)}), (4, 'a', ${day(5)})`,
      `(1, 'b', ${day(6)}), (2, 'a', ${day(1)}), (4, 'older', ${day(2)})`,
    ];
    const KEPT = ['1 a 01-01 01-05', '1 b 01-05 01-06', '1 b 01-06 null', '2 a 01-01 null'];

    test('by timestamp, with its columns and version ids', async () => {
      const { project, recordAll, versions } = recording(TIMESTAMP, 'id, v, seen');
      await recordAll(...TIMED);
      expect(await versions()).toEqual([...KEPT, '3 a 01-01 null', '4 a 01-05 null']);
      expect(await project.columns('s')).toEqual([
        ...['id INTEGER', 'v VARCHAR', 'seen TIMESTAMP', 'dbt_scd_id VARCHAR'],
        ...['dbt_updated_at TIMESTAMP', 'dbt_valid_from TIMESTAMP', 'dbt_valid_to TIMESTAMP'],
      ]);
      const odd = "select id from s where dbt_scd_id <> md5(id || '|' || seen) or dbt_updated_at <> seen";
      expect(await project.query(odd)).toEqual([]);
    });

    test.each(["hard_deletes='invalidate'", 'invalidate_hard_deletes=true'])('with %s', async (config) => {
      const { recordAll, versions } = recording(`${TIMESTAMP}, ${config}`, 'id, v, seen');
      await recordAll(...TIMED);
      expect(await versions()).toEqual([...KEPT, '3 a 01-01 02-02', '4 a 01-05 null']);
    });

    test('with a record for each deletion, and a row that comes back', async () => {
      const { recordAll, versions } = recording(`${CHECK}, hard_deletes='new_record'`);
      await recordAll("(1, 'a'), (2, 'a')", "(1, 'a')", "(1, 'a'), (2, 'b')");
      expect(await versions('id, v, dbt_is_deleted')).toEqual([
        '1 a False 02-01 null',
        '2 a False 02-01 02-02',
        '2 a True 02-02 02-03',
        '2 b False 02-03 null',
      ]);
    });

    test('by some checked columns, under a key of two', async () => {
      const { recordAll, versions } = recording(
        "strategy='check', check_cols=['v'], unique_key=['id', 'part']",
        'id, part, v, note',
      );
      await recordAll("(1, 1, 'a', 'x'), (1, 2, 'a', 'x')", "(1, 1, 'a', 'y'), (1, 2, 'b', 'y')");
      expect(await versions('id * 10 + part, v, note')).toEqual([
        '11 a x 02-01 null',
        '12 a x 02-01 02-02',
        '12 b y 02-02 null',
      ]);
    });

    test('through nulls', async () => {
      const { recordAll, versions } = recording(CHECK);
      await recordAll('(1, null::int)', '(1, 5)', '(1, null::int)', '(1, null::int)');
      expect(await versions()).toEqual(['1 null 02-01 02-02', '1 5 02-02 02-03', '1 null 02-03 null']);
    });

    test('when the source gains a column', async () => {
      const { project, record, versions } = recording(CHECK);
      await record("(1, 'a')");
      await record("(1, 'a', 1.5::decimal(9, 2))", { vars: { columns: 'id, v, price' } });
      expect(await versions('id, price')).toEqual(['1 null 02-01 02-02', '1 1.50 02-02 null']);
      expect(await project.columns('s')).toContain('price DECIMAL(9,2)');
    });

    test('in the YAML form, with its own schema and column names, whatever --full-refresh says', async () => {
      const { project, record } = recording('', 'id, v', {
        'models/feed.sql': rowsFromVar('id, v'),
        'snapshots/s.yml': `snapshots:
  - name: s
    relation: ref('feed')
    config:
      schema: past
      strategy: check
      check_cols: [v]
      unique_key: id
      snapshot_meta_column_names: {dbt_valid_from: since, dbt_valid_to: till}`,
      });
      await record("(1, 'a')");
      await record("(1, 'b')", { fullRefresh: true });
      expect(
        await project.query(
          'select v, extract(day from since)::int, extract(day from till)::int from main_past.s order by 1',
        ),
      ).toEqual([
        ['a', 1, 2],
        ['b', 2, null],
      ]);
    });
  });

  describe('a source that would spoil the history', () => {
    test('holds a key twice, and is refused with the key', async () => {
      const { project, record, versions } = recording(CHECK);
      expect((await record("(1, 'a'), (1, 'b')")).errors.s).toContain('id = 1');
      expect(await project.relations()).toEqual({});
      await record("(1, 'a'), (1, 'a')");
      expect((await record("(1, 'b'), (1, 'c'), (2, 'a')")).errors.s).toContain('id = 1');
      expect(await versions()).toEqual(['1 a 02-02 null']);
    });

    test('has a null in its key, and is written once', async () => {
      const { recordAll, versions } = recording("strategy='check', check_cols='all', unique_key=['id', 'v']");
      await recordAll('(1, null::int)', '(1, null::int)');
      expect(await versions()).toEqual(['1 null 02-01 null']);
    });

    test('lacks a checked column, which is named', async () => {
      const { record } = recording("strategy='check', check_cols=['staet'], unique_key='id'", 'id, state');
      expect((await record('(1, 1)')).errors.s).toMatch(/snapshots\/s\.sql:2: .*'staet'.*did you mean 'state'/s);
    });

    test.each(['', FAR_END])('stays without a row, which gets one deletion marker (%s)', async (config) => {
      const { project, recordAll } = recording(`${CHECK}, hard_deletes='new_record', ${config}`);
      await recordAll("(1, 'a'), (2, 'a')", "(1, 'a')", "(1, 'a')", "(1, 'a')");
      expect(await project.query('select id, dbt_is_deleted from s order by 1, 2')).toEqual([
        [1, 'False'],
        [2, 'False'],
        [2, 'True'],
      ]);
    });

    test('is emptied by --empty, which leaves the history alone', async () => {
      const { record, versions } = recording(`${CHECK}, hard_deletes='invalidate'`);
      await record("(1, 'a')");
      expect((await record("(2, 'a')", { empty: true })).success).toBe(true);
      expect(await versions()).toEqual(['1 a 02-01 null']);
    });

    test('changes a type, which is widened or else refused', async () => {
      const { project, record, recordAll, versions } = recording(CHECK);
      await recordAll('(1, 1)', '(1, 1::bigint), (2, 5000000000)');
      expect(await project.columns('s')).toContain('v BIGINT');
      expect((await record("(1, date '2024-01-01')")).errors.s).toMatch(/'v'.*BIGINT.*DATE/i);
      expect(await versions()).toEqual(['1 1 02-01 null', '2 5000000000 02-02 null']);
    });

    test('changes under dbt_valid_to_current, and has one open version', async () => {
      const { recordAll, versions } = recording(`${CHECK}, ${FAR_END}`);
      await recordAll("(1, 'a')", "(1, 'b')", "(1, 'b')");
      expect(await versions()).toEqual(['1 a 02-01 02-02', '1 b 02-02 12-31']);
    });
  });

  describe('a table that dbt left with two open versions of a key', () => {
    const TWIN = 'insert into s select * from s where id < 3';

    test.each([CHECK, TIMESTAMP])('is left with one (%s)', async (strategy) => {
      const { project, record, recordAll } = recording(`${strategy}, hard_deletes='new_record'`, 'id, v, seen');
      await recordAll(`(1, 'a', ${day(1)}), (2, 'a', ${day(1)}), (0, 'a', ${day(1)}), (3, 'a', ${day(1)})`);
      await project.query(TWIN);
      const rows = `(1, 'b', ${day(2)}), (2, 'a', ${day(1)}), (3, 'a', ${day(1)})`;
      expect((await record(rows)).warnings.join()).toContain('several open versions');
      expect((await record(rows)).warnings).toEqual([]);
      const open = 'select id, v, dbt_is_deleted from s where dbt_valid_to is null';
      expect(await shown(project, open)).toBe('0:a:True 1:b:False 2:a:False 3:a:False');
      expect(await project.query('select count(*) from s')).toEqual([[10]]);
    });
  });

  describe('a change between runs', () => {
    const reconfigure = (project, config) =>
      project.write({
        'snapshots/s.sql': `{% snapshot s %} {{ config(${config}) }} ${rowsFromVar("{{ var('columns') }}")} {% endsnapshot %}`,
      });

    test('to a shorter key leaves that key one open version', async () => {
      const { project, recordAll } = recording(
        "strategy='timestamp', updated_at='seen', unique_key=['id', 'v']",
        'id, v, seen',
      );
      await recordAll(`(1, 'a', ${day(1)}), (1, 'b', ${day(2)})`);
      reconfigure(project, TIMESTAMP);
      await recordAll(`(1, 'b', ${day(2)})`);
      expect(await shown(project, 'select v from s where dbt_valid_to is null')).toBe('b');
    });

    test('of updated_at from a date to a time makes one version, not one on each run', async () => {
      const { recordAll, versions } = recording(TIMESTAMP, 'id, v, seen');
      const later = "(1, 'b', timestamp '2024-01-02 10:30')";
      await recordAll("(1, 'a', date '2024-01-01')", later, later, later);
      expect(await versions('id, dbt_updated_at::text')).toEqual([
        '1 2024-01-01 00:00:00 01-01 01-02',
        '1 2024-01-02 10:30:00 01-02 null',
      ]);
    });

    test('to an open end that is finer than its column still finds the open versions', async () => {
      const { project, recordAll, versions } = recording(TIMESTAMP, 'id, v, seen');
      await recordAll("(1, 'a', date '2024-01-01')");
      reconfigure(project, `${TIMESTAMP}, dbt_valid_to_current="timestamp '9999-12-31 23:59:59'"`);
      await recordAll(...Array(3).fill("(1, 'b', date '2024-01-02')"));
      expect(await versions()).toEqual(['1 a 01-01 01-02', '1 b 01-02 12-31']);
    });

    test('of dbt_valid_to_current, then its removal, keeps each version open', async () => {
      const { project, recordAll, versions } = recording(`${TIMESTAMP}, ${FAR_END}`, 'id, v, seen');
      const rows = `(1, 'a', ${day(1)}), (2, 'a', null)`;
      await recordAll(rows);
      reconfigure(project, `${TIMESTAMP}, dbt_valid_to_current="'2999-06-30'"`);
      await recordAll(rows);
      expect(await versions()).toEqual(['1 a 01-01 06-30', '2 a null 06-30']);
      reconfigure(project, TIMESTAMP);
      await recordAll(rows);
      expect(await versions()).toEqual(['1 a 01-01 null', '2 a null null']);
    });

    test("of the meta columns' names is refused", async () => {
      const { project, record, recordAll } = recording(CHECK);
      await recordAll("(1, 'a')");
      reconfigure(project, `${CHECK}, snapshot_meta_column_names={'dbt_valid_to': 'till'}`);
      expect((await record("(1, 'b')")).errors.s).toContain("has no 'till'");
    });
  });

  test('times that are text take deletions too', async () => {
    const { recordAll, versions } = recording(`${TIMESTAMP}, hard_deletes='invalidate'`, 'id, v, seen');
    await recordAll("(1, 'a', '2024-01-01'), (2, 'a', '2024-01-01')", "(1, 'b', '2024-01-03')");
    expect(await versions()).toEqual(['1 a 01-01 01-03', '1 b 01-03 null', '2 a 01-01 02-02']);
  });

  test('whatever happens to the source or the config, versions never overlap and one at most is open', async () => {
    const row = fc.tuple(fc.constantFrom('1', '2', 'null'), fc.constantFrom("'a'", "'b'", 'null'), fc.nat(3));
    const run = fc.record({
      rows: fc.uniqueArray(row, { selector: ([id]) => id, minLength: 1 }),
      strategy: fc.constantFrom(TIMESTAMP, CHECK, `${CHECK}, updated_at='seen'`),
      deletes: fc.constantFrom('ignore', 'invalidate', 'new_record'),
      end: fc.constantFrom('', FAR_END),
    });
    const versions = `select *, row_number() over () as nth, coalesce(dbt_valid_to, '9999-12-31') as till from s`;
    const faults = `with v as materialized (${versions})
    select 'backwards' from v where till < dbt_valid_from
    union all select 'overlap' from v as a join v as b on a.id is not distinct from b.id and a.nth < b.nth
    where a.dbt_valid_from < b.till and b.dbt_valid_from < a.till`;
    const property = fc.asyncProperty(fc.array(run, { minLength: 5, maxLength: 5 }), async (runs) => {
      const { project, recordAll } = recording('');
      for (const { rows, strategy, deletes, end } of runs) {
        project.write({
          'snapshots/s.sql': `{% snapshot s %} {{ config(${strategy}, hard_deletes='${deletes}', ${end}) }}
          ${rowsFromVar('id, v, seen')} {% endsnapshot %}`,
        });
        await recordAll(rows.map(([id, v, seen]) => `(${id}::int, ${v}::text, ${day(seen + 1)})`).join(', '));
      }
      expect(await project.query(faults)).toEqual([]);
    });
    await fc.assert(property, sampling({ seed: 1, numRuns: 6 }));
  });
});
