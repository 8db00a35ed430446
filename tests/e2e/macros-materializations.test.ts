import { expect, test } from 'vitest';
import { dbtProject } from './support/project.js';
import { describeEachWarehouse, postgres, type TestWarehouse } from './support/warehouses.js';

// A project's own materializations, made of the built-in macros. The expected rows are dbt 1.11's.

const SWAPPED = `
{% materialization swapped, default %}
  {% set wanted = this.incorporate(type='table') %}
  {% set existing = load_cached_relation(this) %}
  {% set draft, backup = make_intermediate_relation(wanted), make_backup_relation(wanted, 'table') %}
  {% do drop_relation_if_exists(load_cached_relation(draft)) %}
  {{ run_hooks(pre_hooks, inside_transaction=false) }}{{ run_hooks(pre_hooks) }}
  {% call statement('main') %}{{ get_create_table_as_sql(false, draft, model.compiled_code) }}{% endcall %}
  {% do adapter.rename_relation(existing, backup) if existing %}
  {% do adapter.rename_relation(draft, wanted) %}
  {% do create_indexes(wanted) %}
  {% do persist_docs(wanted, model) %}
  {% do apply_grants(wanted, config.get('grants'), should_revoke(existing)) %}
  {{ run_hooks(post_hooks) }}
  {% do adapter.commit() %}
  {% do drop_relation_if_exists(backup) %}
  {{ return({'relations': [wanted]}) }}
{% endmaterialization %}`;

const LOADED = `
{% materialization loaded, default %}
  {% set exists, wanted = get_or_create_relation(database, schema, model.alias, 'table') %}
  {% if exists %}
    {% set batch = make_temp_relation(wanted) %}
    {% do run_query(create_table_as(true, batch, sql)) %}
    {% do adapter.expand_target_column_types(batch, wanted) %}
    {% set columns = process_schema_changes(config.get('on_schema_change'), batch, wanted) %}
    {% set strategy = adapter.get_incremental_strategy_macro(context, config.get('incremental_strategy')) %}
    {% set load = strategy({'target_relation': wanted, 'temp_relation': batch, 'unique_key': 'id', 'dest_columns': columns, 'incremental_predicates': none}) %}
  {% endif %}
  {% call statement('main') %}{{ load if exists else create_table_as(false, wanted, sql) }}{% endcall %}
  {% do adapter.commit() %}
  {{ return({'relations': [wanted]}) }}
{% endmaterialization %}`;

const STORED = `
{% materialization stored, default %}
  {% set wanted, existing = this.incorporate(type='materialized_view'), load_cached_relation(this) %}
  {% set changes = get_materialized_view_configuration_changes(existing, config) if existing %}
  {% call statement('main') %}
    {% if changes %}{{ get_alter_materialized_view_as_sql(wanted, changes, sql, existing, none, none) }}
    {% else %}{{ refresh_materialized_view(wanted) if existing else get_create_sql(wanted, sql) }}{% endif %}
  {% endcall %}
  {% do adapter.commit() %}
  {{ return({'relations': [wanted]}) }}
{% endmaterialization %}`;

const SNAPSHOT = `
{% materialization snapshot, default %}
  {% set exists, wanted = get_or_create_relation(database, schema, model.alias, 'table') %}
  {% set strategy = strategy_dispatch(config.get('strategy'))(model, 'snapshotted_data', 'source_data', model.config, exists) %}
  {% if exists %}
    {% do adapter.valid_snapshot_target(wanted) %}
    {% set staging = build_snapshot_staging_table(strategy, sql, wanted) %}
    {% set names = adapter.get_columns_in_relation(wanted) | map(attribute='quoted') | list %}
  {% endif %}
  {% call statement('main') %}
    {{ snapshot_merge_sql(wanted, staging, names) if exists else create_table_as(false, wanted, build_snapshot_table(strategy, sql)) }}
  {% endcall %}
  {% do adapter.commit() %}
  {% do post_snapshot(staging.incorporate(type='table')) if exists %}
  {{ return({'relations': [wanted]}) }}
{% endmaterialization %}

{% macro default__snapshot_get_time() %}timestamp '2024-02-0{{ var('day', 1) }}'{% endmacro %}`;

const PEOPLE = `
{% macro people() %}
  select id, name, timestamp '2024-01-01' + changed * interval '1 day' as changed_at
  from (select {{ ["1, 'a', 0; 2, 'b', 0; 3, null, 0", "1, 'z', 1; 3, null, 0; 4, 'd', 1", "1, 'z', 1; 2, 'b', 2; 3, 'c', 2"][var('day', 1) - 1] | replace(';', ' union all select') }}) as people (id, name, changed)
{% endmacro %}`;

const DESCRIBED = {
  duckdb: [
    "select column_name, is_nullable, comment from duckdb_columns() where table_name = 'agreed'",
    "select comment from duckdb_tables() where table_name = 'agreed'",
  ],
  postgres: [
    "select attname, not attnotnull, col_description(attrelid, attnum) from pg_attribute where attrelid = 'agreed'::regclass and attnum > 0 order by attnum",
    "select obj_description('agreed'::regclass)",
  ],
} as const;

async function buildThreeDays(warehouse: TestWarehouse, files: Record<string, string>) {
  const project = warehouse.dbt({ 'macros/people.sql': PEOPLE, ...files });
  for (const day of [1, 2, 3]) await project.ok(['build', '--vars', `day: ${day}`]);
  return project;
}

describeEachWarehouse((warehouse) => {
  test('a table is swapped in, with its hooks, contract and comments', async () => {
    const project = await buildThreeDays(warehouse, {
      'macros/swapped.sql': SWAPPED,
      'models/replaced.sql': `{{ config(materialized='swapped', post_hook='update {{ this }} set id = id * 10') }} select {{ var('day', 1) }} as id`,
      'models/agreed.sql': `{{ config(materialized='swapped') }} select 'ann' as "Full name", 1 as id`,
      'models/agreed.yml': `
models:
  - name: agreed
    description: It's agreed
    config: {contract: {enforced: true}, persist_docs: {relation: true, columns: true}}
    constraints: [{type: primary_key, columns: [id]}]
    columns:
      - {name: id, data_type: integer, description: The key}
      - {name: Full name, quote: true, data_type: string, constraints: [{type: not_null}]}`,
    });
    expect(await project.relations()).toEqual({ 'main.agreed': 'table', 'main.replaced': 'table' });
    expect(await project.rows('replaced')).toEqual([[30]]);
    expect(await project.rows('agreed')).toEqual([[1, 'ann']]);
    const isRedshift = warehouse.name === 'redshift';
    const [columns, comment] = DESCRIBED[warehouse.name] ?? DESCRIBED.postgres;
    expect(await project.query(columns)).toEqual([
      // Redshift folds names. Where keys are taken on trust, the test warehouse takes them out.
      ['id', isRedshift || warehouse.usesSideTables ? expect.any(Boolean) : false, 'The key'],
      [isRedshift ? 'full name' : 'Full name', false, expect.toSatisfy((comment) => !comment)],
    ]);
    expect(await project.query(comment)).toEqual([["It's agreed"]]);
    expect(project.read('target/run/shop/models/replaced.sql')).toContain('select 3 as id');

    project.write({
      'models/agreed.sql': "{{ config(materialized='swapped') }} select 'ann' as \"Full name\", 'a' as id",
    });
    expect((await project.cli('run --select agreed')).output).toMatch(/the contract declares \(id INTEGER/i);
    expect(await project.rows('agreed')).toEqual([[1, 'ann']]);
  });

  // These materializations make temporary tables.
  const withTemporaryTables = test.skipIf(warehouse.usesSideTables);

  withTemporaryTables('rows are loaded by a strategy, and a new column is added', async () => {
    const model = (strategy: string) => `
    {{ config(materialized='loaded', incremental_strategy='${strategy}', on_schema_change='append_new_columns') }}
    select id, name{{ ', 7 as extra' if var('day', 1) > 1 }} from ({{ people() }}) as people`;
    const project = await buildThreeDays(warehouse, {
      'macros/loaded.sql': LOADED,
      'models/merged.sql': model('merge'),
      'models/reinserted.sql': model('delete+insert'),
    });
    for (const name of ['merged', 'reinserted']) {
      expect((await project.rows(name)).join(' ')).toBe('1,z,7 2,b,7 3,c,7 4,d,7');
    }
  });

  withTemporaryTables('history is kept by the snapshot helpers', async () => {
    const snapshot = (name: string, config: string) =>
      `{% snapshot ${name} %}{{ config(${config}) }}{{ people() }}{% endsnapshot %}`;
    const checked = "strategy='check', unique_key=['id'], check_cols=['name']";
    const project = await buildThreeDays(warehouse, {
      'macros/snapshot.sql': SNAPSHOT,
      'snapshots/all.sql': [
        snapshot('kept', checked),
        snapshot('marked', `${checked}, hard_deletes='new_record'`),
        snapshot('closed', "strategy='timestamp', unique_key='id', updated_at='changed_at', hard_deletes='invalidate'"),
      ].join('\n'),
    });
    const versions = async (name: string, more = '') => {
      const version = `concat_ws(' ', id, name, substr(dbt_valid_from::text, 6, 5), substr(dbt_valid_to::text, 6, 5)${more})`;
      return (await project.query(`select ${version} from ${name} order by id, dbt_valid_from`)).join(', ');
    };
    expect(await versions('kept')).toBe('1 a 02-01 02-02, 1 z 02-02, 2 b 02-01, 3 02-01 02-03, 3 c 02-03, 4 d 02-02');
    expect(await versions('closed')).toBe(
      '1 a 01-01 01-02, 1 z 01-02, 2 b 01-01 02-02, 2 b 01-03, 3 01-01 01-03, 3 c 01-03, 4 d 01-02 02-03',
    );
    expect(await versions('marked', ', dbt_is_deleted')).toBe(
      '1 a 02-01 02-02 False, 1 z 02-02 False, 2 b 02-01 02-02 False, 2 b 02-02 02-03 True, 2 b 02-03 False, ' +
        '3 02-01 02-03 False, 3 c 02-03 False, 4 d 02-02 02-03 False, 4 d 02-03 True',
    );
  });
});

test('indexes, unlogged and a materialized view reach PostgreSQL', async () => {
  const indexes = "indexes=[{'columns': ['id'], 'unique': true}]";
  const project = await buildThreeDays(postgres, {
    'macros/swapped.sql': SWAPPED,
    'macros/stored.sql': STORED,
    'models/quick.sql': `{{ config(materialized='swapped', unlogged=true, ${indexes}) }} select 1 as id`,
    'models/kept.sql': `{{ config(materialized='stored', indexes=[{'columns': ['a' if var('day') == 1 else 'b']}]) }} select 1 as a, 2 as b`,
  });
  expect(await project.query("select relpersistence from pg_class where relname = 'quick'")).toEqual([['u']]);
  const defined = "select tablename, indexdef from pg_indexes where schemaname = 'main' order by 1";
  expect(await project.query(defined)).toEqual([
    ['kept', expect.stringMatching(/^CREATE INDEX .* btree \(b\)$/)],
    ['quick', expect.stringMatching(/^CREATE UNIQUE INDEX .* btree \(id\)$/)],
  ]);
});

test("`defer_relation` is the node's relation in the other environment", async () => {
  const project = dbtProject({
    'models/a.sql': "{{ config(alias=var('alias', 'a')) }} select '{{ defer_relation }}' as other",
  });
  await project.ok(['parse', '--target-path', 'prod', '--vars', 'alias: live']);
  await project.ok('run --defer --state prod');
  expect(await project.rows('a')).toEqual([['"warehouse"."main"."live"']]);
});

test("a seed's rows come from `load_agate_table`", async () => {
  const project = dbtProject({
    'seeds/things.csv': 'id,code,ok\n1,7,true\n2,,false\n',
    'seeds/things.yml': 'seeds: [{name: things, config: {column_types: {code: varchar}}}]',
    'macros/seed.sql': `{% materialization seed, default %}
      {% set table = load_agate_table() %}
      {{ print(table.column_names) }}{% for row in table.rows %}{{ print(row | list) }}{% endfor %}
      {% do store_raw_result('main', 'OK', agate_table=table) %}
      {{ return({'relations': []}) }}
    {% endmaterialization %}`,
  });
  expect((await project.ok('seed --quiet')).stdout).toBe(
    "('id', 'code', 'ok')\n[Decimal('1'), '7', True]\n[Decimal('2'), None, False]\n",
  );
});

test('the built-in test materialization measures and stores the `sql` that its caller put in the context', async () => {
  const project = dbtProject({
    'tests/one_row.sql': 'select 1 as id',
    'macros/test.sql': `{% materialization test, default %}
      {% do context.update({'sql': 'select * from range(3)'}) %}
      {{ return(dbt.materialization_test_default()) }}
    {% endmaterialization %}`,
  });
  for (const command of ['test', 'test --store-failures']) {
    expect((await project.cli(command)).output).toContain('Got 3 results');
  }
  expect(await project.rows('main_dbt_test__audit.one_row')).toEqual([[0], [1], [2]]);
});
