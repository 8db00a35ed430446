import fc from 'fast-check';
import { expect, it } from 'vitest';
import { library, rowsFromVar, series } from '../support/library.js';
import { sampling } from '../support/properties.js';
import { describeEachWarehouse } from '../support/warehouses.js';

const MEMBERS = 24;
const DAYS = 6;
const TOLERANCE = 1.5;

const date = (day) => (day === null ? null : `2024-03-${String(day + 10)}`);

/** What one day's extract holds: for each member a row, or none. */
const extract = fc.array(
  fc.option(
    fc.record({
      tier: fc.constantFrom('a', 'a', 'a', 'b', null),
      size: fc.constantFrom(1, 1, 2, 2, 3, 4, null),
      note: fc.constantFrom('x', 'y', 'z'),
    }),
    { freq: 4 },
  ),
  { minLength: MEMBERS, maxLength: MEMBERS },
);
/** A load has some days. A day without an extract repeats the one that it had. */
const load = fc.uniqueArray(fc.tuple(fc.nat(DAYS - 1), fc.option(extract, { freq: 3 })), {
  minLength: 1,
  maxLength: 3,
  selector: ([day]) => day,
});

/** The history that loading each day once, in date order, gives. */
function expectedVersions(days: Map<number, object[]>, { expires, tolerance }) {
  const versions = [];
  for (let member = 0; member < MEMBERS; member++) {
    let open = null;
    for (const [day, rows] of [...days].sort(([a], [b]) => a - b)) {
      const row = rows[member];
      const hasMoved = (a, b) => (a === null || b === null ? a !== b : Math.abs(a - b) > tolerance);
      const isChange = row && open && (row.tier !== open.tier || hasMoved(row.size, open.size));
      if (open && (isChange || (!row && expires))) {
        open.to = day;
        open = null;
      }
      if (row && !open) {
        open = { member, tier: row.tier, size: row.size, from: day, to: null };
        versions.push(open);
      }
    }
  }
  return versions;
}

const VARIANTS = {
  dim_kept: { expires: false, tolerance: 0, config: '' },
  dim_expired: { expires: true, tolerance: 0, config: ", deletes='expire', key_type='hash'" },
  dim_tolerant: { expires: false, tolerance: TOLERANCE, config: `, tolerance={'size': ${TOLERANCE}}, key_type='uuid'` },
  dim_both: {
    expires: true,
    tolerance: TOLERANCE,
    isInclusive: true,
    config: `, deletes='expire', tolerance={'size': ${TOLERANCE}},
      history={'inclusive': true, 'open_end': '9999-12-31', 'flags': ['Y', 'N']}`,
  },
};

const dimension = (config) => `
  {{ config(materialized='dimension', natural_key='member', surrogate_key='id', effective_at='data_date'${config}) }}
  select member, cast(tier as varchar) as tier, cast(size as integer) as size, note, cast(day as date) as data_date
  from (${rowsFromVar('member, tier, size, note, day')}) as delivered`;

// Its rows are loaded once, at the start, so they must follow the dimension by themselves.
const fact = (name) => `
  {{ config(materialized='fact', grain=['member', 'seen_at'],
            dimensions=[{'to': '${name}', 'at': 'seen_at', 'missing': 'keep'}]) }}
  select m - 1 as member, timestamp '2024-03-08 12:00:00' + d * interval '1 day' as seen_at
  from ${series(MEMBERS, 'm')}, ${series(DAYS + 1, 'd')}
  where {{ 'false' if is_incremental() else 'true' }}`;

describeEachWarehouse((warehouse) => {
  const sequences = fc.sample(fc.array(load, { minLength: 7, maxLength: 7 }), sampling({ seed: 20240310, numRuns: 1 }));
  it.each(sequences.map((loads, index) => [index, loads]))(
    'gives the history of date order, however loads are repeated, corrected, shuffled or bundled (%i)',
    async (_, loads) => {
      const project = warehouse.native({ 'models/dim_latest.sql': dimension('') });
      for (const [name, { config }] of Object.entries(VARIANTS)) {
        project.write({
          [`models/${name}.sql`]: dimension(`, scd=2, track=['tier', 'size']${config}`),
          [`models/fact_${name}.sql`]: fact(name),
        });
      }
      const kept = new Map();
      const whole = new Map();
      const owners = new Map();
      const withdrawn = new Set();

      for (const days of loads) {
        const given = days.map(([day, rows]) => [
          day,
          rows ?? whole.get(day) ?? Array(MEMBERS).fill({ tier: 'a', size: 1, note: 'x' }),
        ]);
        const cell = (value) => (typeof value === 'string' ? `'${value}'` : String(value));
        const rows = given.flatMap(([day, members]) =>
          members.flatMap((row, member) =>
            row ? `(${[member, row.tier, row.size, row.note, date(day)].map(cell)})` : [],
          ),
        );
        for (const [day, members] of given) {
          whole.set(day, members);
          // Where nothing expires, a member that a corrected day lacks keeps its row of that day.
          kept.set(
            day,
            members.map((row, member) => row ?? kept.get(day)?.[member]),
          );
        }
        await library(project).built({ vars: { rows: rows.join(', ') } });

        const newest = (member) => [...kept].sort(([a], [b]) => b - a).find(([, each]) => each[member])?.[1][member];
        const members = [...Array(MEMBERS).keys()].filter(newest);
        expect(await project.query('select member, tier, size, note from main.dim_latest order by 1')).toEqual(
          members.map((member) => [member, newest(member).tier, newest(member).size, newest(member).note]),
        );

        for (const [name, variant] of Object.entries(VARIANTS)) {
          const expected = expectedVersions(variant.expires ? whole : kept, variant);
          const end = ({ to }) =>
            variant.isInclusive ? (to === null ? '9999-12-31' : date(to - 1).replace('-9', '-09')) : date(to);
          const flag = ({ to }) => (variant.isInclusive ? (to === null ? 'Y' : 'N') : to === null);
          const isReal = `coalesce(valid_to ${variant.isInclusive ? '>=' : '>'} valid_from, true)`;
          expect(
            await project.query(
              `select member, tier, size, valid_from, valid_to, is_current from main.${name} where ${isReal} order by 1, 4`,
            ),
            name,
          ).toEqual(
            expected.map((each) => [each.member, each.tier, each.size, date(each.from), end(each), flag(each)]),
          );
          if (!variant.expires) {
            expect(await project.query(`select distinct member, note from main.${name} order by 1`), name).toEqual(
              members.map((member) => [member, newest(member).note]),
            );
          }

          const keys = new Map(
            (await project.query(`select id, member from main.${name}`)).map(([id, member]) => [
              `${name} ${id}`,
              member,
            ]),
          );
          for (const [key, member] of keys) {
            expect(owners.get(key) ?? member, key).toBe(member);
            // A hash stands for a member and a start, so that very version may get it again.
            if (name !== 'dim_expired') expect(withdrawn.has(key), key).toBe(false);
            owners.set(key, member);
          }
          for (const key of owners.keys()) if (key.startsWith(`${name} `) && !keys.has(key)) withdrawn.add(key);

          const startAt = (member, day) => {
            const own = expected.filter((each) => each.member === member);
            const version =
              day < own[0]?.from ? own[0] : own.find(({ from, to }) => from <= day && (to === null || day < to));
            return date(version?.from ?? null);
          };
          const looked = await project.query(`
            select fact.member, valid_from from main.fact_${name} as fact
            left join main.${name} as dim on dim.id = fact.id and ${isReal} order by 1, seen_at`);
          expect(looked, name).toEqual(
            [...Array(MEMBERS).keys()].flatMap((member) =>
              [...Array(DAYS + 1).keys()].map((day) => [member, startAt(member, day - 1)]),
            ),
          );
        }
      }
    },
    120_000,
  );
});
