import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fed, incremental, shown } from './support/loading.js';
import { sampling } from './support/properties.js';
import { describeEachWarehouse } from './support/warehouses.js';

// Each model below works out in plain arrays what its table must hold. Days count from the first of January.

interface Row {
  id: number | null;
  part: string | null;
  v: number | null;
  day: number;
}

const FEED = 'id int, part text, v int, seen date';
const ALL = 'select * from main.feed';
const date = (day) => `2024-01-${String(day).padStart(2, '0')}`;
const cells = ({ id, part, v, day }: Row) => `${id}:${part}:${v}:${date(day)}`;
const listed = (texts: string[]) => texts.toSorted().join(' ');
const files = (folder, entries) => Object.fromEntries(entries.map(([name, sql]) => [`${folder}/${name}.sql`, sql]));

const id = fc.constantFrom(1, 2, 3, 4, null);
const values = { part: fc.constantFrom('a', 'b', null), v: fc.constantFrom(1, 2, null) };
const change = fc.record({ id, ...values, deletes: fc.constantFrom(false, false, true) });
/** A step without changes repeats a run, and one that does not move the day makes ties. */
const steps = fc.array(
  fc.record({ changes: fc.array(change, { maxLength: 3 }), passed: fc.constantFrom(0, 1, 1, 3) }),
  {
    minLength: 6,
    maxLength: 6,
  },
);

function refill(rows: Row[]) {
  const tuples = rows.map(({ id, part, v, day }) => `(${id}, ${part && `'${part}'`}, ${v}, '${date(day)}')`);
  return `delete from feed${rows.length ? `; insert into feed values ${tuples}` : ''}`;
}

/** The source after each step. It has one row for each id, or as a log keeps them all. */
function* states(given, isLog = false) {
  let [rows, day]: [Row[], number] = [[], 1];
  for (const { changes, passed } of given) {
    day += passed;
    for (const { deletes, ...row } of changes) {
      if (!isLog) rows = rows.filter((each) => each.id !== row.id);
      if (isLog || !deletes) rows = [...rows, { ...row, day }];
    }
    yield { rows, day };
  }
}

const replacing = (keyOf: (row: Row) => unknown) => (stored: Row[], batch: Row[]) => [
  ...stored.filter((row) => !batch.some((other) => keyOf(other) === keyOf(row))),
  ...batch,
];
const byId = replacing((row) => row.id);
const DAILY = "incremental_strategy='microbatch', event_time='seen', batch_size='day', begin='2024-01-01'";
const STRATEGIES: Record<string, [string, (stored: Row[], batch: Row[]) => Row[]]> = {
  appended: ["incremental_strategy='append'", (stored, batch) => [...stored, ...batch]],
  replaced: ["unique_key='id'", byId],
  groups: ["unique_key='part'", replacing((row) => row.part)],
  merged: ["incremental_strategy='merge', unique_key='id', audit_columns=true", byId],
  pairs: ["incremental_strategy='merge', unique_key=['id', 'part']", replacing((row) => `${row.id} ${row.part}`)],
  partly: [
    "incremental_strategy='merge', unique_key='id', merge_update_columns=['v']",
    (stored, batch) =>
      byId(
        stored,
        batch.map((row) => ({ ...(stored.find((each) => each.id === row.id) ?? row), v: row.v })),
      ),
  ],
  partitions: [
    "incremental_strategy='insert_overwrite', partition_by=['part', 'v']",
    replacing((row) => `${row.part} ${row.v}`),
  ],
};

interface Version {
  row: Row;
  from: number;
  to: number | null;
  isDeleted: boolean;
}

function recordIn(history: Version[], rows: Row[], now: number, strategy: string, deletes: string) {
  const start = (row: Row, from: number, isDeleted: boolean) => history.push({ row, from, to: null, isDeleted });
  for (const open of history.filter(({ to, isDeleted }) => to === null && !isDeleted)) {
    if (deletes === 'ignore' || rows.some((row) => row.id === open.row.id)) continue;
    open.to = now;
    if (deletes === 'new_record') start(open.row, now, true);
  }
  for (const row of rows) {
    const open = history.find((each) => each.to === null && each.row.id === row.id);
    const differs = strategy === 'check' ? open?.row.v !== row.v : open?.row.day !== row.day;
    if (open && !open.isDeleted && !differs) continue;
    const from = strategy === 'check' ? now : row.day;
    if (open) open.to = from;
    start(row, from, false);
  }
}

describeEachWarehouse((warehouse) => {
  /** All runs share one project, whose tables each of them drops first. */
  async function check(project, names: string[], run: (given, load) => Promise<void>) {
    const load = await fed(project, FEED);
    const property = fc.asyncProperty(steps, async (given) => {
      await project.query(names.map((name) => `drop table if exists ${name}`).join('; '));
      await run(given, load);
    });
    await fc.assert(property, { ...sampling({ seed: 5, numRuns: 3 }), endOnFailure: true });
  }
  const contents = (project, name) => shown(project, `select id, part, v, seen from ${name}`);

  test('each strategy stores what its definition says', async () => {
    const strategies = Object.entries(STRATEGIES);
    const models = strategies.map(([name, [config]]) => [name, incremental(config, ALL)]);
    const project = warehouse.native(files('models', models));
    await check(project, Object.keys(STRATEGIES), async (given, load) => {
      const stored = new Map<string, Row[]>();
      for (const { rows } of states(given)) {
        await load(refill(rows));
        for (const [name, [, apply]] of strategies) {
          stored.set(name, apply(stored.get(name) ?? [], rows));
          expect(await contents(project, name), name).toBe(listed(stored.get(name).map(cells)));
        }
      }
    });
  });

  test('windows and microbatches over a log hold all of it, once', async () => {
    const windowed = (config) => incremental(config, `${ALL} where {{ load_window('seen') }}`);
    const models = {
      appended: windowed("incremental_strategy='append'"),
      merged: windowed("incremental_strategy='merge', lookback=1"),
      replaced: windowed('audit_columns=true'),
      partitions: windowed("incremental_strategy='insert_overwrite', partition_by='part'"),
      batched: incremental(DAILY, ALL),
    };
    const project = warehouse.native(files('models', Object.entries(models)));
    await check(project, Object.keys(models), async (given, load) => {
      for (const { rows, day } of states(given, true)) {
        await load(refill(rows), { dataDate: date(day) });
        for (const name in models) expect(await contents(project, name), name).toBe(listed(rows.map(cells)));
      }
    });
  });

  test('each kind of snapshot keeps the versions that its definition says', async () => {
    const kinds = ['check', 'timestamp'].flatMap((strategy) =>
      ['ignore', 'invalidate', 'new_record'].map((deletes) => ({ strategy, deletes, name: `${strategy}_${deletes}` })),
    );
    const blocks = kinds.map(({ strategy, deletes, name }, index) => {
      const own = strategy === 'check' ? "check_cols=['v']" : "updated_at='seen'";
      const end = index % 2 ? `dbt_valid_to_current="date '9999-12-31'"` : '';
      const config = `strategy='${strategy}', ${own}, unique_key='id', hard_deletes='${deletes}', ${end}`;
      return [name, `{% snapshot ${name} %} {{ config(${config}) }} ${ALL} {% endsnapshot %}`];
    });
    const project = warehouse.native({
      ...files('snapshots', blocks),
      'macros/clock.sql': "{% macro snapshot_get_time() %}timestamp '{{ data_date }}'{% endmacro %}",
    });
    const names = kinds.map(({ name }) => name);
    await check(project, names, async (given, load) => {
      const histories = kinds.map((): Version[] => []);
      for (const { rows, day } of states(given)) {
        await load(refill(rows), { dataDate: date(day) });
        for (const [index, { strategy, deletes }] of kinds.entries())
          recordIn(histories[index], rows, day, strategy, deletes);
      }
      for (const [index, { name, deletes }] of kinds.entries()) {
        const mark = deletes === 'new_record' ? "dbt_is_deleted = 'True'" : 'false';
        const select = `select id, part, v, seen, dbt_valid_from::date, nullif(dbt_valid_to::date, '9999-12-31'), ${mark} from ${name}`;
        const expected = histories[index].map(
          ({ row, from, to, isDeleted }) => `${cells(row)}:${date(from)}:${to && date(to)}:${isDeleted}`,
        );
        expect(await shown(project, select), name).toBe(listed(expected));
      }
    });
  });
});
