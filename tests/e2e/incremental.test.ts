import { describe, expect, test } from 'vitest';
import { library, rowsFromVar, series } from './support/library.js';
import { incremental, shown } from './support/loading.js';
import { describeEachWayToPublish } from './support/warehouses.js';

describeEachWayToPublish((warehouse) => {
  /** A project of one model, `t`, and a function that runs it on some rows. */
  function loading(config, columns = 'id, v', create = warehouse.dbt) {
    const project = create({ 'models/t.sql': incremental(config, rowsFromVar("{{ var('columns') }}")) });
    const load = (rows, options = {}) => library(project).run({ ...options, vars: { columns, rows, ...options.vars } });
    const text = async () => (await project.rows('t')).map((row) => row.map(String).join(':')).join(' ');
    return { project, load, text };
  }

  describe('a second load gives the same rows as in dbt', () => {
    const merge = "incremental_strategy='merge', unique_key='id'";
    test.each([
      ['', '1:a:1 2:b:1 2:c:2 3:d:2'],
      ["incremental_strategy='append', unique_key='id'", '1:a:1 2:b:1 2:c:2 3:d:2'],
      ["unique_key='id'", '1:a:1 2:c:2 3:d:2'],
      ["unique_key=['id', 'v']", '1:a:1 2:b:1 2:c:2 3:d:2'],
      ["incremental_strategy='delete+insert', unique_key=['id']", '1:a:1 2:c:2 3:d:2'],
      [merge, '1:a:1 2:c:2 3:d:2'],
      [`${merge}, merge_update_columns=['n']`, '1:a:1 2:b:2 3:d:2'],
      [`${merge}, merge_exclude_columns=['n']`, '1:a:1 2:c:1 3:d:2'],
      [`${merge}, incremental_predicates=['DBT_INTERNAL_DEST.n > 1']`, '1:a:1 2:b:1 2:c:2 3:d:2'],
    ])('with (%s)', async (config, expected) => {
      const { load, text } = loading(config, 'id, v, n');
      await load("(1, 'a', 1), (2, 'b', 1)");
      expect((await load("(2, 'c', 2), (3, 'd', 2)")).success).toBe(true);
      expect(await text()).toBe(expected);
    });

    test('under is_incremental, --full-refresh and full_refresh: false', async () => {
      const select = `select id from ${series("var('n')", 'id')}
      {% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %}`;
      const project = warehouse.dbt({
        'models/t.sql': incremental('', select),
        'models/guarded.sql': incremental('full_refresh=false', select),
      });
      const counts = async (options) => {
        await library(project).built(options);
        return (await project.query('select (select count(*) from t), (select count(*) from guarded)'))[0];
      };
      expect(await counts({ vars: { n: 2 } })).toEqual([2, 2]);
      expect(await counts({ vars: { n: 4 } })).toEqual([4, 4]);
      expect(await counts({ vars: { n: 1 }, fullRefresh: true })).toEqual([1, 4]);
    });
  });

  describe('keys', () => {
    test.each(['merge', 'delete+insert'])('that hold a null match under %s', async (strategy) => {
      const { load, text } = loading(`incremental_strategy='${strategy}', unique_key=['a', 'b']`, 'a, b, v');
      await load("('x', null::int, 1), ('x', 1, 1)");
      await load("('x', null::int, 2)");
      expect(await text()).toBe('x:1:1 x:null:2');
    });

    test('given twice are refused by merge, on the first run too', async () => {
      const { project, load, text } = loading("incremental_strategy='merge', unique_key='id'");
      expect((await load("(7, 'a'), (7, 'b')")).errors.t).toContain('id = 7');
      expect(await project.relations()).toEqual({});
      await load("(1, 'a')");
      expect((await load("(1, 'b'), (7, 'a'), (7, 'b')")).errors.t).toContain('id = 7');
      expect(await text()).toBe('1:a');
    });

    test('given twice replace a whole group under delete+insert', async () => {
      const { load, text } = loading("unique_key='id'");
      await load("(1, 'a'), (1, 'b'), (1, 'c'), (2, 'a')");
      await load("(1, 'x'), (1, 'y')");
      expect(await text()).toBe('1:x 1:y 2:a');
    });

    test('may be expressions', async () => {
      const { load, text } = loading('unique_key="id || \'-\' || lower(v)"');
      await load("(1, 'a'), (1, 'b')");
      await load("(1, 'A')");
      expect(await text()).toBe('1:A 1:b');
    });

    test('that name no column are refused, with the nearest', async () => {
      const { load } = loading("unique_key='idd'");
      await load("(1, 'a')");
      expect((await load("(1, 'b')")).errors.t).toContain("did you mean 'id'?");
    });
  });

  describe('on_schema_change', () => {
    test.each([
      ['ignore', 'id, v, extra', 'success', 'id v', '1:a 2:b'],
      ['ignore', 'id, other, extra', 'error', 'id v', '1:a'],
      ['fail', 'id, v, extra', 'error', 'id v', '1:a'],
      ['append_new_columns', 'id, other, extra', 'success', 'id v other extra', '1:a:null:null 2:null:b:true'],
      ['sync_all_columns', 'id, other, extra', 'success', 'id other extra', '1:null:null 2:b:true'],
    ])('%s meets (%s) as in dbt', async (policy, columns, status, names, rows) => {
      const { project, load, text } = loading(`on_schema_change='${policy}'`);
      await load("(1, 'a')");
      expect((await load("(2, 'b', true)", { vars: { columns } })).statuses.t).toBe(status);
      expect((await project.columns('t')).map((column) => column.split(' ')[0]).join(' ')).toBe(names);
      expect(await text()).toBe(rows);
    });

    test('columns are matched by name', async () => {
      const { load, text } = loading("on_schema_change='fail'", 'a, b');
      await load('(1, 2)');
      await load('(4, 3)', { vars: { columns: 'B, a' } });
      expect(await text()).toBe('1:2 3:4');
    });

    test('by default names the column that is left out', async () => {
      const { load } = loading('');
      await load("(1, 'a')");
      expect((await load("(2, 'b', 3)", { vars: { columns: 'id, v, extra' } })).warnings.join()).toContain("'extra'");
    });

    test.each(['merge', 'delete+insert'])('sync_all_columns casts a column, checked, under %s', async (strategy) => {
      const config = `on_schema_change='sync_all_columns', unique_key='id', incremental_strategy='${strategy}'`;
      const { project, load, text } = loading(config);
      await load("('1', 'a'), ('x7', 'b'), ('1.5', 'c')");
      expect((await load("(1::bigint, 'z')")).errors.t).toMatch(/'1\.5', 'x7'/);
      expect(await project.columns('t')).toEqual(['id VARCHAR', 'v VARCHAR']);
      await load("('1', 'a')", { fullRefresh: true });
      await load("(1::bigint, 'z'), (2, 'y')");
      expect(await project.columns('t')).toEqual(['id BIGINT', 'v VARCHAR']);
      expect(await text()).toBe('1:z 2:y');
    });

    test('sync_all_columns is not stopped by a value that was deleted', async () => {
      const { project, load, text } = loading("on_schema_change='sync_all_columns'", 'id');
      await load("('1'), ('x')");
      await project.query("delete from t where id = 'x'");
      expect((await load('(2)')).errors.t).toBe('');
      expect(await text()).toBe('1 2');
    });

    test('sync_all_columns does not cut stored text down to a date or a double', async () => {
      for (const [stored, incoming] of [
        ['2024-01-01 10:30:00', "date '2024-01-02'"],
        ['9007199254740993', '1::float8'],
        ['00501', '1::float8'],
      ]) {
        const { load, text } = loading("on_schema_change='sync_all_columns'", 'v');
        await load(`('${stored}')`);
        expect((await load(`(${incoming})`)).errors.t).toContain(stored);
        expect(await text()).toBe(stored);
      }
    });

    test.each([
      ['1', '5000000000', 'BIGINT', '1 5000000000'],
      ['5::bigint', '1', 'INTEGER', '1 5'],
      ['5000000000', '1', 'BIGINT', '1 5000000000'],
      ['1', '1.25::decimal(12, 2)', 'DECIMAL(12,2)', '1.00 1.25'],
      ['1.25::decimal(9, 2)', '1.5::decimal(9, 1)', 'DECIMAL(9,2)', '1.25 1.50'],
      ['1.5::float8', '1', 'DOUBLE', expect.stringMatching(/^1(\.0)? 1\.5$/)],
      ['9007199254740993', '1::float8', undefined, '9007199254740993'],
      ['1', "'a'", 'VARCHAR', '1 a'],
      ['2', 'true', undefined, '2'],
      ["'true'", 'false', 'BOOLEAN', 'false true'],
      ["date '2024-01-01'", "timestamp '2024-01-02 10:00'", 'TIMESTAMP', '2024-01-01 00:00:00 2024-01-02 10:00:00'],
      ["timestamp '2024-01-02 10:00'", "date '2024-01-01'", 'TIMESTAMP', '2024-01-01 00:00:00 2024-01-02 10:00:00'],
      ["date '2024-01-01'", '1', undefined, '2024-01-01'],
      ['null::int', "date '2024-01-01'", 'DATE', '2024-01-01 null'],
    ])('sync_all_columns takes %s to the type of %s, or keeps the table', async (stored, incoming, type, values) => {
      const { project, load } = loading("on_schema_change='sync_all_columns'", 'v');
      await load(`(${stored})`);
      const before = await project.columns('t');
      expect((await load(`(${incoming})`)).errors.t).toMatch(type ? /^$/ : /'v' cannot go from/);
      expect(await project.columns('t')).toEqual(type ? [`v ${type}`] : before);
      expect(await shown(project, 'select cast(v as text) from t')).toEqual(values);
    });

    test.each(['ignore', 'fail', 'sync_all_columns'])(
      '%s cuts no sized text short, and keeps a view',
      async (policy) => {
        const { project, load } = loading(`on_schema_change='${policy}'`, 'v');
        await load("('abc'::varchar(3))");
        await project.query('create view by_hand as select v from t');
        for (const row of ["('abcdef'::varchar(6))", "('a'::varchar(1))", "('abcdef   '::text)"]) {
          expect((await load(row)).errors.t).toBe('');
        }
        expect(await shown(project, 'select length(v) from by_hand')).toBe('1 3 6 9');
      },
    );

    test('a column of nothing but nulls fits any stored type', async () => {
      const { load, text } = loading('', 'id, day, n, word', warehouse.native);
      await load("(1, date '2024-01-01', 1, 'a')");
      expect((await load('(2, null::int, null, null)')).errors.t).toBe('');
      expect(await text()).toBe('1:2024-01-01:1:a 2:null:null:null');
    });

    test('a value that the stored type would round is refused, or in a dbt project reported', async () => {
      const [native, dbt] = [loading('', 'n', warehouse.native), loading('', 'n')];
      for (const { load } of [native, dbt]) await load('(1)');
      expect((await native.load('(1.5)')).errors.t).toContain('1.5');
      expect(await native.text()).toBe('1');
      expect((await dbt.load('(1.5)')).warnings.join()).toContain('1.5');
    });
  });

  test('a filter on the maximum of an empty table is warned of', async () => {
    const project = warehouse.native({
      'models/t.sql': incremental(
        '',
        `select id from ${series("var('n')", 'id')} {% if is_incremental() %} where id > (select max(id) from {{ this }}) {% endif %}`,
      ),
    });
    await library(project).built({ vars: { n: 0 } });
    expect((await library(project).built({ vars: { n: 3 } })).warnings.join()).toContain('still empty');
  });

  test.each(['append', 'merge', 'delete+insert', 'insert_overwrite'])(
    '--empty neither adds nor removes a row under %s',
    async (strategy) => {
      const { load, text } = loading(`incremental_strategy='${strategy}', unique_key='id', partition_by='id'`);
      await load("(1, 'a')");
      expect((await load("(1, 'b'), (2, 'b')", { empty: true })).success).toBe(true);
      expect(await text()).toBe('1:a');
    },
  );

  test.skipIf(warehouse.usesSideTables)('a table with a primary key takes the same key again', async () => {
    const { project, load, text } = loading("unique_key='id'");
    await project.query(
      "create schema if not exists main; create table t (id int primary key, v text); insert into t values (1, 'a')",
    );
    expect((await load("(1, 'b')")).errors.t).toBe('');
    expect(await text()).toBe('1:b');
  });

  describe('insert_overwrite replaces exactly the partitions of the batch', () => {
    const at = (time) => `timestamp '2024-${time}'`;
    const FIRST = `('a', 1, ${at('01-01 08:00')}), ('a', 2, ${at('01-02 08:00')}), (null, 3, ${at('02-01 08:00')}), ('b', 4, null)`;
    test.each([
      ["'region'", `('a', 5, ${at('03-01')}), ('a', 6, null)`, '3 4 5 6'],
      ["'region'", `(null::text, 5, ${at('03-01')})`, '1 2 4 5'],
      ["['region', 'n']", `('a', 2, ${at('03-01')}), (null, 3, null), (null, 4, null)`, '1 2 3 4 4'],
      ['"date_trunc(\'month\', seen)"', `('c', 5, ${at('01-20')}), ('c', 6, null)`, '3 5 6'],
      ["{'field': 'seen', 'data_type': 'timestamp'}", `('c', 5, ${at('01-02 09:00')})`, '1 3 4 5'],
      ["{'field': 'seen', 'granularity': 'month'}", `('c', 5, ${at('01-20')})`, '3 4 5'],
    ])('by %s, given %s', async (partitions, rows, expected) => {
      const { project, load } = loading(
        `incremental_strategy='insert_overwrite', partition_by=${partitions}`,
        'region, n, seen',
      );
      for (const batch of [FIRST, rows, rows]) expect((await load(batch)).errors.t).toBe('');
      expect(await shown(project, 'select n from t')).toBe(expected);
    });
  });

  test('incremental_predicates keep stored rows from being deleted', async () => {
    const { load, text } = loading("unique_key='id', incremental_predicates=[\"DBT_INTERNAL_DEST.v = 'a' or false\"]");
    await load("(1, 'a'), (2, 'b'), (3, 'a')");
    await load("(1, 'c'), (2, 'c')");
    expect(await text()).toBe('1:c 2:b 2:c 3:a');
  });

  test('an unknown strategy is refused with the nearest', async () => {
    const { load } = loading("incremental_strategy='marge'", 'id', warehouse.native);
    await expect(load('(1)')).rejects.toThrow(/models\/t\.sql:1.*did you mean 'merge'/s);
  });
});
