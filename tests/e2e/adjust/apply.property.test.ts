import fc from 'fast-check';
import { expect, test } from 'vitest';
import { propertyTimeout, sampling } from '../support/properties.js';
import { describeEachWarehouse } from '../support/warehouses.js';
import { adjusting, EXCLUDE, rule } from './support.js';

const MONEY = 'decimal(18, 2)';
const ROWS = Array.from(
  { length: 24 },
  (_, n) => `${n + 1},${'abc'[n % 3]},${n % 7 ? n % 4 : ''},${((n * 37) % 50) + 1}.25`,
);

/** Every model has the columns id, grp, kind and amount, of which id is its key, so that any can follow any other. */
const SHAPES = {
  filter: (one) => `select * from ${one} where amount > 12 and grp <> 'c'`,
  project: (one) => `select id, grp, kind, cast(amount * 2 as ${MONEY}) as amount from ${one}`,
  join: (one, two) =>
    `select l.id, l.grp, r.kind, cast(l.amount + r.amount as ${MONEY}) as amount from ${one} as l join ${two} as r on r.id = l.id`,
  leftJoin: (one, two) =>
    `select l.id, l.grp, l.kind, coalesce(r.amount, l.amount) as amount from ${one} as l left join ${two} as r on r.id = l.kind`,
  aggregate: (one) =>
    `select min(id) as id, grp, kind, cast(sum(amount) as ${MONEY}) as amount from ${one} group by grp, kind`,
  window: (one) => `select id, grp, kind, cast(sum(amount) over (partition by grp) as ${MONEY}) as amount from ${one}`,
  rank: (one) =>
    `select id, grp, kind, cast(row_number() over (order by amount, id) as ${MONEY}) as amount from ${one}`,
  share: (one) => `select l.id, l.grp, l.kind, cast(t.total - l.amount as ${MONEY}) as amount from ${one} as l
    join (select grp, sum(amount) as total from ${one} group by grp) as t on t.grp = l.grp`,
  union: (one, two) => `select * from ${one} where id % 2 = 0 union all select * from ${two} where id % 2 = 1`,
};
const NEW_ROWS = '{% if is_incremental() %} where id > (select coalesce(max(id), 0) from {{ this }}) {% endif %}';
const KINDS = {
  table: "materialized='table'",
  audited: "materialized='table', audit_columns=true",
  view: "materialized='view'",
  ephemeral: "materialized='ephemeral'",
  merge: "materialized='incremental', unique_key='id', incremental_strategy='merge'",
  overwrite: "materialized='incremental', incremental_strategy='insert_overwrite', partition_by='grp'",
  append: "materialized='incremental', incremental_strategy='append'",
  fact: "materialized='fact', grain=['id']",
};

const pick = <T>(...choices: T[]) => fc.constantFrom(...choices);
const model = fc.record({
  shape: pick(...Object.keys(SHAPES)),
  kind: pick('table', ...Object.keys(KINDS)),
  one: fc.nat(1),
  two: fc.nat(9),
});
const condition = pick<unknown[]>(
  ['grp', '=', 'a'],
  ['grp', 'in', ['b', 'z']],
  ['kind', 'is null'],
  ['kind', '>=', 2],
  ['amount', '>', 30],
  ['id', 'between', [3, 9]],
  ['id', '=', 2],
);
const adjustments = pick<unknown[][]>(
  [['amount', 'multiply', 0.3]],
  [
    ['amount', 'add', 20],
    ['amount', 'cap', 45],
  ],
  [['grp', 'set', 'c']],
  [
    ['grp', 'set', 'z'],
    ['amount', 'divide', 3],
  ],
  [['kind', 'set', null]],
  [['kind', 'add', 1]],
  EXCLUDE,
);
const edit = fc.record({
  slot: fc.nat(3),
  terms: fc.option(
    fc.record({
      stage: fc.nat(3),
      conditions: fc.array(condition, { maxLength: 2 }),
      adjustments,
      priority: fc.nat(2),
    }),
    { freq: 4 },
  ),
});
const step = fc.record({
  edits: fc.array(edit, { minLength: 1, maxLength: 2 }),
  first: pick('', '', '', 'build', 'part'),
});

/** So that even the few runs on a server have a node that is worked out in part. */
const NARROW = [
  ['filter', 'aggregate', 'rank'].map((shape) => ({ shape, kind: 'table', one: 0, two: 0 })),
  [{ stage: 0, conditions: [['id', '=', 2]], adjustments: [['amount', 'add', 20]], priority: 0 }, null].map(
    (terms) => ({ edits: [{ slot: 0, terms }], first: '' }),
  ),
];

function filesOf(models) {
  const files = {
    'project.yml': 'name: shop\nhistory: false\n',
    'seeds/m0.csv': `id,grp,kind,amount\n${ROWS.join('\n')}\n`,
    'seeds/seeds.yml': `seeds: [{name: m0, config: {row_key: id, column_types: {id: integer, kind: integer, amount: "${MONEY}"}}}]`,
  };
  for (const [index, { shape, kind, one, two }] of models.entries()) {
    const rowsOf = (parent) => `(select id, grp, kind, amount from {{ ref('m${parent}') }})`;
    const select = SHAPES[shape](`${rowsOf(Math.max(0, index - one))} @`, `${rowsOf(two % (index + 1))} @`).replace(
      /@( as \w)?/g,
      (_, alias) => alias ?? 'as given',
    );
    files[`models/m${index + 1}.sql`] =
      `{{ config(${KINDS[kind]}, row_key='id') }} select * from (${select}) as shaped ${kind === 'append' ? NEW_ROWS : ''}`;
  }
  return files;
}

describeEachWarehouse((warehouse) => {
  test(
    'after each change of rules, adjust apply leaves what a full build does',
    async () => {
      const extents = new Set();
      const property = fc.asyncProperty(
        fc.array(model, { minLength: 4, maxLength: 5 }),
        fc.array(step, { minLength: 4, maxLength: 4 }),
        async (models, steps) => {
          const [applied, full] = [warehouse.native(filesOf(models)), warehouse.native(filesOf(models))];
          const [changing, fresh] = [adjusting(applied), adjusting(full)];
          await changing.built();
          const rules = new Map();
          for (const [round, { edits, first }] of steps.entries()) {
            for (const { slot, terms } of edits) {
              if (terms)
                rules.set(
                  slot,
                  rule(`R${slot}`, `m${terms.stage}`, terms.conditions, terms.adjustments, {
                    priority: terms.priority,
                  }),
                );
              else rules.delete(slot);
            }
            changing.rules(...rules.values());
            if (first) await changing.built(first === 'part' ? { select: 'm0 m1 m2' } : {});
            const result = await changing.apply();
            expect([result.errors, result.warnings, result.success]).toEqual([[], [], true]);
            for (const extent of Object.values(result.extents)) extents.add(extent);

            // In a schema of its own each time, so that it starts from nothing.
            const schema = `main_${round}`;
            full.write({
              'project.yml': `${full.read('project.yml').replace(/^(models|seeds):.*\n/gm, '')}\nmodels: {+schema: "${round}"}\nseeds: {+schema: "${round}"}\n`,
            });
            fresh.rules(...rules.values());
            await fresh.built();
            const names = ['m0', ...models.flatMap(({ kind }, index) => (kind === 'ephemeral' ? [] : `m${index + 1}`))];
            const everything = (from) =>
              `${names.map((name) => `select '${name}' as model, id, grp, kind, amount from ${from}.${name}`).join(' union all ')} order by 1, 2, 3, 4, 5`;
            expect(await applied.query(everything('main'))).toEqual(await full.query(everything(schema)));
          }
          expect((await changing.apply()).results).toEqual([]);
        },
      );
      const numRuns = warehouse.name === 'duckdb' && !warehouse.usesSideTables ? 7 : 2;
      await fc.assert(property, { ...sampling({ seed: 8, numRuns }), examples: [NARROW], endOnFailure: true });
      expect([...extents]).toEqual(expect.arrayContaining(['rows', 'whole']));
    },
    propertyTimeout(900_000),
  );
});
