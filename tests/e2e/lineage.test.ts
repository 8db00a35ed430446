import { expect, test } from 'vitest';
import { type LineageOptions, lineage } from '../../src/index.js';
import { library } from './support/library.js';
import { models } from './support/models.js';
import { nativeProject, type TestProject } from './support/project.js';
import { describeEachWarehouse, postgres } from './support/warehouses.js';

const SEEDS = { 'seeds/t.csv': 'id,a,b\n1,2,3\n', 'seeds/u.csv': 'id,c\n1,4\n' };

function lineageOf(project: TestProject, model: string, options: Partial<LineageOptions> = {}) {
  return lineage({ projectDir: project.directory, env: {}, model, ...options });
}

/** `x=t.a` for a copy and `x~t.a` for the rest, from the node's own parents. */
async function inputs(project: TestProject, model: string) {
  const { columns, unanalysed } = await lineageOf(project, model);
  const texts = columns.map(({ name, edges }) => {
    const own = edges.filter(({ to }) => to.node === model);
    return (
      name +
      own
        .map(({ from, isCopy }) => `${isCopy ? '=' : '~'}${from.node}.${from.column}`)
        .sort()
        .join('')
    );
  });
  return [...texts, ...unanalysed.map(({ node, reason }) => `${node}: ${reason}`)].join(' ');
}

const SELECTS = [
  ['with x(k) as (select * from @t) select k, a + b as s, s * 2 as d from x where b > 0', 'k=t.id s~t.a~t.b d~t.a~t.b'],
  ['select * exclude (id) replace (a + c as a) rename (b as z) from @t natural join @u', 'a~t.a~u.c z=t.b c=u.c'],
  ['select id, u.* from @t full join @u using (id)', 'id~t.id~u.id id_1=u.id c=u.c'],
  ['select a, b from @t union all select id, 1 from @u', 'a=t.a=u.id b=t.b'],
  ['from @t union by name from @u', 'id=t.id=u.id a=t.a b=t.b c=u.c'],
  [
    'select sum(a) over w as r, count(*) over () as n from @t window w as (partition by b order by id) qualify r > 1',
    'r~t.a~t.b~t.id n',
  ],
  [
    'select (select max(c) + a from @u u where u.id = t.id) as m, x from @t t, lateral (select b as x) l',
    'm~t.a~u.c x=t.b',
  ],
  ['with recursive r as (select id, 0 as n from @t union select r.id, n + c from r, @u) from r', 'id~t.id n~u.c'],
  [
    'select v, list_transform([a], x -> x + b) as l, {k: a}.k as f from @t, unnest([id, b]) as n(v)',
    'v~t.b~t.id l~t.a~t.b f~t.a',
  ],
  ["select max(columns('^[ab]$')) as 'top_\\0' from @t", 'top_a~t.a top_b~t.b'],
  ['from @t pivot (sum(a) for b in (1 as one, 2))', 'id=t.id one~t.a~t.b 2~t.a~t.b'],
  ['from @t unpivot (v for k in (a, b))', 'id=t.id k v~t.a~t.b'],
  [
    "select dateadd(day, a, getdate()) as d, listagg(b::varchar(max), ',') within group (order by id) as l from @t",
    'd~t.a l~t.b~t.id',
  ],
  ["with s as (select * from {{ source('raw', 'x') }}) select k, a from s join @t using (id)", 'k=raw.x.k a=t.a'],
  ["select k from {{ source('raw', 'file') }} f join other.place p on p.id = f.id where f.k > 0", 'k=raw.file.k'],
  ['select nope from @t', "m15: nothing that it reads has a column 'nope'"],
  [
    "select * from {{ source('raw', 'x') }}",
    "id=raw.x.id m16: it selects '*' from something whose columns are not all known",
  ],
];

test('follows columns through every kind of select, before anything is built', async () => {
  const project = nativeProject({
    ...SEEDS,
    'models/sources.yml': `sources:
  - name: raw
    tables:
      - {name: x, columns: [{name: id}]}
      - {name: file, columns: [{name: k}], meta: {external_location: "read_csv('absent.csv')"}}`,
    ...models(Object.fromEntries(SELECTS.map(([sql], at) => [`m${at}`, sql]))),
  });
  for (const [at, [sql, expected]] of SELECTS.entries())
    expect.soft(await inputs(project, `m${at}`), sql).toBe(expected);
});

const STAR = {
  ...SEEDS,
  ...models({
    base: "{{ config(materialized='ephemeral') }} select * from @t join @u using (id)",
    dim_thing: "{{ config(materialized='dimension', natural_key='id', scd=2) }} select id, c from @base",
    fact: 'select id, a + b as total from @base {% if is_incremental() %} union all select id, total from {{ this }} {% endif %}',
  }),
  'models/star.yml': `models:
  - name: fact
    config:
      {materialized: fact, grain: id, audit_columns: true, dimensions: [{to: dim_thing}], measures: {total: sum}, aggregates: [{name: by_c, by: [dim_thing.c]}]}`,
  'snapshots/kept.sql':
    "{% snapshot kept %} {{ config(unique_key='id', strategy='check', check_cols='all') }} select * from {{ ref('u') }} {% endsnapshot %}",
};

describeEachWarehouse((warehouse) => {
  test('knows the columns that stars and snapshots add, the same before and after a build', async () => {
    const project = warehouse.native(STAR);
    const all = async () => {
      const texts = [];
      for (const name of ['dim_thing', 'fact', 'by_c', 'kept'])
        texts.push((await inputs(project, name)).toLowerCase().split(' ').sort().join(' '));
      return texts;
    };
    const expected = [
      'c=base.c id=base.id is_current thing_key~base.id valid_from valid_to',
      'batch_id created_at id=base.id thing_key=dim_thing.thing_key~base.id total~base.a~base.b updated_at',
      'c=dim_thing.c record_count sum_total~fact.total',
      'c=u.c dbt_scd_id~u.id dbt_updated_at dbt_valid_from dbt_valid_to id=u.id',
    ];
    expect(await all()).toEqual(expected);
    await library(project).built();
    expect(await all()).toEqual(expected);
  });
});

test('prints both directions, hints at names, and does without a warehouse that it cannot reach', async () => {
  const project = postgres.native(STAR);
  project.retarget({ dbname: 'absent_database' });
  const { stdout, output } = await project.ok('lineage t.a --downstream');
  expect(output).toContain("lineage is read from the project's files alone");
  expect(stdout).toContain(`| node | column | feeds node | column    | how     |
| ---- | ------ | ---------- | --------- | ------- |
| t    | a      | base       | a         | copied  |
| base | a      | fact       | total     | derived |
| fact | total  | by_c       | sum_total | derived |`);
  const { columns } = JSON.parse((await project.ok('lineage by_c.C --output json')).stdout);
  expect(columns[0].edges.map(({ from }) => `${from.node}.${from.column}`)).toEqual(['dim_thing.c', 'base.c', 'u.c']);
  await expect(lineageOf(project, 'fact.totl')).rejects.toThrow("did you mean 'total'?");
  await expect(lineageOf(project, 'fcat.total')).rejects.toThrow("did you mean 'fact'?");
});
