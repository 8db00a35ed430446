import { expect, test } from 'vitest';
import { library } from './support/library.js';
import { describeEachWarehouse } from './support/warehouses.js';

const CUSTOMERS = `
  - name: customers
    config: {materialized: table, contract: {enforced: true}}
    columns:
      - {name: id, data_type: int, constraints: [{type: not_null}, {type: primary_key}]}
      - {name: name, data_type: string, constraints: [{type: check, expression: "name <> ''"}]}
`;

const COMMENTS_AND_INDEXES = {
  duckdb: `select (select comment from duckdb_tables()), (select comment from duckdb_views() where not internal),
    (select comment from duckdb_columns() where table_name = 'a'), is_unique from duckdb_indexes()`,
  postgres: `select obj_description(indrelid), obj_description('b'::regclass), col_description(indrelid, 1), indisunique
    from pg_index where indrelid = 'a'::regclass`,
  // It has no indexes.
  redshift: `select obj_description('a'::regclass), obj_description('b'::regclass), col_description('a'::regclass, 1), true`,
};

describeEachWarehouse((warehouse) => {
  test('a contract sets the order of columns, and its constraints refuse bad rows', async () => {
    const project = warehouse.dbt({
      'models/customers.sql': "select 'a' as name, 1 as id",
      'models/s.yml': `models:${CUSTOMERS}`,
    });
    await project.ok('run');
    expect(await project.columns('customers')).toEqual(['id INTEGER', 'name VARCHAR']);
    for (const select of [
      "select '' as name, 1 as id",
      "select 'a' as name, null::int as id",
      "select 'a' as name, 2 as id union all select 'b', 2",
    ]) {
      project.write({ 'models/customers.sql': select });
      expect((await project.cli('run --warn-error')).output).toMatch(/Constraint Error|violates [\w -]+ constraint/);
      expect(await project.rows('customers')).toEqual([[1, 'a']]);
    }
  });

  test('every breach of a contract is reported at its line, for views and incremental loads too', async () => {
    const project = warehouse.dbt({
      'models/customers.sql': "select 1::bigint as id, 'a' as nmae",
      'models/s.yml': `models:${CUSTOMERS}`,
    });
    for (const materialized of ['table', 'view', 'incremental, on_schema_change: fail']) {
      project.write({ 'models/s.yml': `models:${CUSTOMERS.replace('table', materialized)}` });
      const { code, output } = await project.cli('run');
      expect(code).toBe(1);
      expect(output).toMatch(/models\/s.yml:5: 'customers' breaks its contract: 'id' is bigint, not integer/i);
      expect(output).toContain("models/s.yml:6: 'customers' breaks its contract: its select gives no 'name'");
      expect(output).toMatch(
        /its select gives 'nmae' \((VARCHAR|text|character varying\(\d+\))\), which is not declared/,
      );
      expect(await project.relations()).toEqual({});
    }
  });

  test('tables with foreign keys can be built again, and the keys hold', async () => {
    const project = warehouse.dbt({
      'models/customers.sql': "select 1 as id, 'a' as name",
      'models/orders.sql': "select {{ var('customer', 1) }} as customer_id from {{ ref('customers') }}",
      'models/s.yml': `models:${CUSTOMERS}
  - name: orders
    config: {materialized: table, contract: {enforced: true}}
    columns:
      - name: customer_id
        data_type: int
        constraints: [{type: foreign_key, to: "ref('customers')", to_columns: [id]}]
`,
    });
    await project.ok('run');
    expect((await project.ok('run')).stderr).toBe('');
    // Where the warehouse does not enforce a key, a dbt project is only warned.
    expect((await project.cli(['run', '--warn-error', '--vars', '{customer: 9}'])).output).toMatch(
      /violates foreign key constraint/i,
    );
    expect(await project.rows('orders')).toEqual([[1]]);
  });

  test('a table with a named key can be built again, audited or not', async () => {
    const project = warehouse.dbt({
      'models/a.sql': "select {{ var('id') }} as id",
      'models/s.yml': `models:
  - name: a
    config: {materialized: table, contract: {enforced: true}}
    constraints: [{type: primary_key, name: a_key, columns: [id]}]
    columns: [{name: id, data_type: int}]`,
    });
    for (const [id, publish] of ['audited', 'audited', 'immediate'].entries())
      await library(project).built({ publish, vars: { id } });
    expect(await project.rows('a')).toEqual([[2]]);
  });

  test('a table under contract may read its own earlier rows', async () => {
    const project = warehouse.dbt({
      'models/customers.sql': "select 1 as id, 'a' as name",
      'models/s.yml': `models:${CUSTOMERS}`,
    });
    await project.ok('run');
    project.write({ 'models/customers.sql': 'select id + 1 as id, name from {{ this }}' });
    await project.ok('run');
    expect(await project.rows('customers')).toEqual([[2, 'a']]);
  });

  // That warehouse has no indexes.
  test.skipIf(warehouse.usesSideTables)('descriptions become comments, as text, and indexes are made', async () => {
    const project = warehouse.dbt(
      {
        'models/a.sql':
          "{{ config(materialized='table', indexes=[{'columns': ['id'], 'unique': true}]) }} select 1 as id",
        'models/b.sql': 'select 1 as id',
        'models/s.yml': `models:
  - {name: a, description: "it's $$ a table", columns: [{name: ID, description: "'); drop table a; --"}, {name: gone, description: x}]}
  - {name: b, description: a view}`,
      },
      'models: {+persist_docs: {relation: true, columns: true}}',
    );
    await project.ok('run');
    expect((await project.ok('run')).stderr).toContain("'a' has no column 'gone' to describe");
    expect(await project.query(COMMENTS_AND_INDEXES[warehouse.name])).toEqual([
      ["it's $$ a table", 'a view', "'); drop table a; --", true],
    ]);
  });
});
