import { expect, it } from 'vitest';
import { describeEachWarehouse } from '../support/warehouses.js';
import { declared, loader, select } from './support.js';

const TYPE_TWO = 'materialized: dimension\nnatural_key: id\nscd: 2\n';
const shops = (rows, where?) => ({ dim_shop: select('id, town', rows, where) });

describeEachWarehouse((warehouse) => {
  const start = (config = '', files = {}) => {
    const project = warehouse.native({ ...declared('dim_shop', TYPE_TWO + config), ...files });
    return { project, rows: () => project.rows('main.dim_shop'), ...loader(project) };
  };

  it('counts null to value and back as changes, and gives a member that returns a new version', async () => {
    const { load, rows, project } = start('deletes: expire');
    await load(1, shops("(1, null), (2, 'Ayr')"));
    await load(2, shops("(1, 'Ely')"));
    const { statuses } = await load(3, shops("(1, null), (2, 'Ayr')"));
    expect(await rows()).toEqual([
      [1, 1, null, '2024-03-01', '2024-03-02', false],
      [2, 2, 'Ayr', '2024-03-01', '2024-03-02', false],
      [3, 1, 'Ely', '2024-03-02', '2024-03-03', false],
      [4, 1, null, '2024-03-03', null, true],
      [5, 2, 'Ayr', '2024-03-03', null, true],
    ]);
    expect(await project.columns('main.dim_shop')).toEqual([
      'shop_key BIGINT',
      'id INTEGER',
      'town VARCHAR',
      'valid_from DATE',
      'valid_to DATE',
      'is_current BOOLEAN',
    ]);
    expect(statuses).toEqual({
      dim_shop: 'success',
      unique_dim_shop_shop_key: 'pass',
      not_null_dim_shop_shop_key: 'pass',
      one_current_version_dim_shop_id: 'pass',
      versions_in_order_dim_shop_id: 'pass',
    });
  });

  it('corrects a version under its key, and never hands out a withdrawn key again', async () => {
    const { load, rows } = start();
    await load(1, shops("(1, 'Ayr')"));
    await load(2, shops("(1, 'Eli')"));
    await load(2, shops("(1, 'Ely')"));
    expect((await rows())[1]).toEqual([2, 1, 'Ely', '2024-03-02', null, true]);
    await load(2, shops("(1, 'Ayr')"));
    await load(3, shops("(1, 'Rye')"));
    expect(await rows()).toEqual([
      [1, 1, 'Ayr', '2024-03-01', '2024-03-03', false],
      [3, 1, 'Rye', '2024-03-03', null, true],
    ]);
  });

  it('keeps history through --full-refresh and --empty, and discards it under --reset-history', async () => {
    const { load, rows } = start();
    await load(1, shops("(1, 'Ayr')"));
    await load(2, shops("(1, 'Ely')"), { fullRefresh: true });
    await load(3, shops("(1, 'Rye')"), { empty: true });
    expect(await rows()).toHaveLength(2);
    await load(4, shops("(1, 'Rye')"), { resetHistory: true });
    expect(await rows()).toEqual([[3, 1, 'Rye', '2024-03-04', null, true]]);
  });

  it('collapses exact duplicates, and shows rival rows and null keys', async () => {
    const { load, attempt, rows } = start();
    await load(1, shops("(1, 'Ayr'), (1, 'Ayr')"));
    const rivals = (await attempt(2, shops("(1, 'Ely'), (1, 'Rye'), (2, 'Wye')"))).errors.dim_shop;
    expect(rivals).toMatch(/models\/dim_shop.yml:5.*different rows for one natural key/s);
    expect(rivals).toContain("id = 1, town = 'Ely'");
    expect(rivals).toContain("id = 1, town = 'Rye'");
    expect(rivals).not.toContain('Wye');
    expect((await attempt(2, shops("(null, 'Ely'), (2, 'Wye')"))).errors.dim_shop).toContain("id = null, town = 'Ely'");
    expect(await rows()).toEqual([[1, 1, 'Ayr', '2024-03-01', null, true]]);
  });

  it('expires every member on an empty load only under allow_empty', async () => {
    const { load, rows, project } = start('deletes: expire');
    await load(1, shops("(1, 'Ayr')"));
    expect((await load(2, shops("(1, 'Ayr')", 'false'))).warnings.join()).toContain('none of its members is expired');
    expect(await rows()).toEqual([[1, 1, 'Ayr', '2024-03-01', null, true]]);
    project.write(declared('dim_shop', `${TYPE_TWO}deletes: expire\nallow_empty: true`));
    await load(3, shops("(1, 'Ayr')", 'false'));
    expect(await rows()).toEqual([[1, 1, 'Ayr', '2024-03-01', '2024-03-03', false]]);
  });

  it('expires only the members without a row, when each row says when it last changed', async () => {
    const { load, project } = start('deletes: expire\neffective_at: changed');
    const given = (rows) => ({ dim_shop: select('id, town, changed', rows) });
    const ayr = "(1, 'Ayr', timestamp '2024-01-05 10:00:00')";
    const ely = "(2, 'Ely', timestamp '2024-02-07 11:00:00')";
    const rye = "(3, 'Rye', timestamp '2024-02-09 12:00:00')";
    await load(1, given([ayr, ely, rye].join()));
    await load(2, given([ayr, rye].join()));
    for (const day of [3, 4]) await load(day, given([ayr, ely, rye].join()));
    expect(await project.query('select id, valid_from, valid_to from main.dim_shop order by shop_key')).toEqual([
      [1, '2024-01-05 10:00:00', null],
      [2, '2024-02-07 11:00:00', '2024-03-02 00:00:00'],
      [3, '2024-02-09 12:00:00', null],
      [2, '2024-03-03 00:00:00', null],
    ]);
  });

  it('adds a new column, widens a type, and keeps what a dropped column or a narrower track held', async () => {
    const { load, project } = start();
    await load(1, shops("(1, 'Ayr')"));
    await load(2, { dim_shop: select('id, town, staff', "(1, 'Ayr', 4), (5000000000, 'Ely', 2)") });
    project.write(declared('dim_shop', `${TYPE_TWO}track: [town]`));
    await load(1, shops("(1, 'Ayr')"));
    await load(3, shops("(1, 'Ayr')"));
    expect(
      await project.query('select id, staff, valid_from, is_current from main.dim_shop order by shop_key'),
    ).toEqual([
      [1, null, '2024-03-01', false],
      [1, 4, '2024-03-02', true],
      [5000000000, 2, '2024-03-02', true],
    ]);
  });

  it("carries on another tool's table in its own history columns, and follows a change of convention", async () => {
    const history = 'valid_from: starts, valid_to: ends, is_current: flag, flags: ["Y", "N"]';
    const { load, rows, project } = start(`history: {${history}, open_end: 9999-12-31, inclusive: true}`);
    await project.query(
      `create schema if not exists main; create table main.dim_shop as ${select(
        'shop_key, id, town, starts, ends, flag',
        "(40, 1, 'Ayr', date '2020-01-01', date '2020-12-31', 'N'), (41, 1, 'Ely', date '2021-01-01', date '9999-12-31', 'Y')",
      )}`,
    );
    await load(5, shops("(1, 'Rye')"));
    expect((await rows()).slice(1)).toEqual([
      [41, 1, 'Ely', '2021-01-01', '2024-03-04', 'N'],
      [42, 1, 'Rye', '2024-03-05', '9999-12-31', 'Y'],
    ]);
    project.write(declared('dim_shop', `${TYPE_TWO}history: {${history}}`));
    await load(6, shops("(1, 'Rye')"));
    expect((await rows()).map((row) => row[4])).toEqual(['2021-01-01', '2024-03-05', null]);
  });

  it('goes from type 1 to type 2 with its keys, and refuses the way back or another natural key', async () => {
    const { load, attempt, rows, project } = start();
    const typeOne = declared('dim_shop', 'materialized: dimension\nnatural_key: id');
    project.write(typeOne);
    await load(1, shops("(1, 'Ayr'), (2, 'Rye')"));
    await load(2, shops("(1, 'Ely')"));
    expect(await rows()).toEqual([
      [1, 1, 'Ely'],
      [2, 2, 'Rye'],
    ]);
    project.write(declared('dim_shop', TYPE_TWO));
    await load(3, shops("(1, 'Rye')"));
    const versions = [
      [1, 1, 'Ely', '2024-03-02', '2024-03-03', false],
      [2, 2, 'Rye', '2024-03-01', null, true],
      [3, 1, 'Rye', '2024-03-03', null, true],
    ];
    expect(await rows()).toEqual(versions);
    project.write(typeOne);
    expect((await attempt(4, shops("(1, 'Wye')"))).errors.dim_shop).toContain('--reset-history');
    project.write(declared('dim_shop', TYPE_TWO.replace('id', 'town')));
    expect((await attempt(4, shops("(1, 'Wye')"))).errors.dim_shop).toContain('several at a time');
    expect(await rows()).toEqual(versions);
  });

  it('leaves rows, keys and its memory of dates as they were when a test fails, and spares the unknown member its tests', async () => {
    const { load, attempt, rows, project } = start();
    const files = declared('dim_shop', `${TYPE_TWO}unknown_member: true`);
    files['models/dim_shop.yml'] += '    columns: [{name: town, data_tests: [not_null]}]\n';
    project.write(files);
    await load(1, shops("(1, 'Ayr')"));
    expect((await attempt(3, shops("(1, 'Ayr'), (2, null)"))).statuses.not_null_dim_shop_town).toBe('fail');
    await load(2, shops("(1, 'Ely')"));
    expect(await rows()).toEqual([
      [-1, null, null, '1900-01-01', null, true],
      [1, 1, 'Ayr', '2024-03-01', '2024-03-02', false],
      [2, 1, 'Ely', '2024-03-02', null, true],
    ]);
  });

  it('takes dates as text, a composite key, odd names and audit columns', async () => {
    const project = warehouse.native(
      declared(
        'dim_shop',
        'materialized: dimension\nnatural_key: [order, Shop Id]\nscd: 2\neffective_at: day\nkey_type: uuid\naudit_columns: true',
      ),
    );
    const given = (rows) => ({ dim_shop: select('"order", "Shop Id", town, day', rows) });
    const { load } = loader(project);
    await load(9, given("(1, 'a', 'Ayr', '2024-03-01'), (1, 'b', 'Ely', '2024-03-01')"));
    await load(9, given("(1, 'a', 'Rye', '2024-03-02 08:30:00'), (1, 'b', 'Ely', '2024-03-02')"));
    const rows = await project.query(
      'select town, valid_to, updated_at > created_at, shop_key from main.dim_shop order by 1',
    );
    expect(rows.map((row) => row.slice(0, 3))).toEqual([
      ['Ayr', '2024-03-02 08:30:00', true],
      ['Ely', null, false],
      ['Rye', null, false],
    ]);
    for (const row of rows) expect(row[3]).toMatch(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
  });

  it('overwrites a number that has a tolerance and is not tracked', async () => {
    const { load, rows } = start('track: [town]\ntolerance: {area: 2}');
    await load(1, { dim_shop: select('id, town, area', "(1, 'Ayr', 10)") });
    await load(2, { dim_shop: select('id, town, area', "(1, 'Ayr', 20)") });
    expect(await rows()).toEqual([[1, 1, 'Ayr', 20, '2024-03-01', null, true]]);
  });

  it('reads the zone of a time that is text, and refuses one whose day and month could be swapped', async () => {
    const sales = declared('sales', 'materialized: fact\ngrain: sold\ndimensions: [{to: dim_shop, at: sold}]');
    const { load, attempt, project } = start('effective_at: seen', sales);
    await load(1, {
      dim_shop: select(
        'id, town, seen',
        "(1, 'Ayr', '2024-01-02T04:00:00+02:00'), (1, 'Ely', '2024-01-01T23:00:00-05:00')",
      ),
      sales: select('id, sold', "(1, '2024-01-02T12:00:00+09:00'), (1, '2024-01-01T23:30:00-05:00')"),
    });
    const towns =
      'select town, cast(valid_from as varchar), sold from main.sales join main.dim_shop using (shop_key) order by 1';
    expect(await project.query(towns)).toEqual([
      ['Ayr', '2024-01-02 02:00:00', '2024-01-02T12:00:00+09:00'],
      ['Ely', '2024-01-02 04:00:00', '2024-01-01T23:30:00-05:00'],
    ]);
    for (const selects of [
      { dim_shop: select('id, town, seen', "(1, 'Rye', '03/04/2024')") },
      { sales: select('id, sold', "(1, '03/04/2024')") },
    ]) {
      expect(JSON.stringify(await attempt(2, selects))).toMatch(/no date or time.*03\/04\/2024/);
    }
  });

  it.skipIf(warehouse.name === 'redshift')('tracks a JSON column, and counts its exact duplicates as one', async () => {
    const { load, project } = start();
    for (const [index, size] of [1, 1, 2].entries()) {
      const row = `(1, cast('[${size}]' as json))`;
      await load(index + 1, shops(`${row}, ${row}`));
    }
    expect(await project.query('select cast(town as varchar), valid_from from main.dim_shop order by 2')).toEqual([
      ['[1]', '2024-03-01'],
      ['[2]', '2024-03-03'],
    ]);
  });

  it.runIf(warehouse.name === 'duckdb' && !warehouse.usesSideTables)(
    'says what to do when an index keeps a type from being widened',
    async () => {
      const { load, project } = start('indexes: [{columns: [id]}]');
      await load(1, shops('(1, 1.5)'));
      const { output } = await project.cli(['run', '--vars', JSON.stringify(shops('(1, 1.25)'))]);
      expect(output).toContain("drop the table's indexes");
    },
  );
});
