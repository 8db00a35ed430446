import fc from 'fast-check';
import { expect, test } from 'vitest';
import { trace } from '../../src/index.js';
import { library } from './support/library.js';
import { nativeProject } from './support/project.js';
import { sampling } from './support/properties.js';

const { seed: SEED, numRuns: MODELS } = sampling({ seed: 8, numRuns: 24 });

/** Every select gives a, b and c. Its `oracle` gives the same rows, each with the list of the seeds' ids that made it. */
interface Query {
  sql: string;
  oracle: string;
}

const seed = (name: string): Query => ({
  sql: `select a, b, c from {{ ref('${name}') }}`,
  oracle: `select a, b, c, [id] as ids from ${name}`,
});
const column = fc.constantFrom('a', 'b', 'c');

const { query } = fc.letrec<{ query: Query; inner: Query }>((tie) => ({
  inner: fc.oneof({ maxDepth: 2 }, fc.constantFrom(seed('p'), seed('q')), { arbitrary: tie('query'), weight: 2 }),
  query: fc
    .tuple(
      tie('inner'),
      tie('inner'),
      column,
      column,
      column,
      fc.constantFrom('', '', 'left', 'right', 'full'),
      fc.nat(8),
    )
    .map(([one, two, x, y, z, side, shape]) => {
      const write = (l: string, r: string, ids: (list: string) => string) => {
        const gathered = ids('flatten(list(ids))');
        return [
          `select ${x} as a, ${y} + 1 as b, ${z} as c${ids('ids')} from (${l}) t where t.${y} <> 1 or t.${z} is null`,
          `select ${x} as a, sum(${y})::int as b, count(*)::int as c${gathered} from (${l}) t group by t.${x}`,
          `select ${x} % 2 as a, max(${z}) as b, 1 as c${gathered} from (${l}) t group by 1, t.${y} having count(*) > 1`,
          `select ${x} as a, ${y} as b, 0 as c${gathered} from (${l}) t group by all`,
          `select l.${y} as a, r.${z} as b, r.${x} as c${ids('list_concat(l.ids, r.ids)')} from (${l}) l ${side} join (${r}) r on l.${x} = r.${y}`,
          `select ${x} as a, l.${y} as b, r.${z} as c${ids('list_concat(l.ids, r.ids)')} from (${l}) l ${side} join (${r}) r using (${x})`,
          `with w as (${l}) select l.a, r.b, l.c${ids('list_concat(l.ids, r.ids)')} from w l, w r where l.${x} = r.${y} and l.${z} < r.${z}`,
          `select * from (${l}) l union all select ${x}, null, ${z}${ids('ids')} from (${r}) r`,
          `select a, b, (sum(c) over (partition by ${x}))::int as c${ids(`flatten(list(ids) over (partition by t.${x}))`)} from (${l}) t`,
        ][shape];
      };
      return {
        sql: write(one.sql, two.sql, () => ''),
        oracle: write(one.oracle, two.oracle, (list) => `, ${list} as ids`),
      };
    }),
}));

test('a trace has every row that belongs, and when it says exact, no other', async () => {
  const cells = fc.tuple(...Array(3).fill(fc.constantFrom(0, 1, 2, 2, '')));
  const csv = (first: number) =>
    `id,a,b,c\n${fc
      .sample(cells, { seed: first, numRuns: 9 })
      .map((row, at) => [first + at, ...row])
      .join('\n')}\n`;
  const cases = fc.sample(fc.tuple(query, column, fc.constantFrom('= 2', '< 2', 'is null')), {
    seed: SEED,
    numRuns: MODELS,
    unbiased: true,
  });
  const project = nativeProject({
    'seeds/p.csv': csv(100),
    'seeds/q.csv': csv(200),
    ...Object.fromEntries(
      cases.map(([{ sql }], at) => [`models/m${at}.sql`, `{{ config(materialized='table') }} ${sql}`]),
    ),
  });
  await library(project).built();
  const base = { projectDir: project.directory, env: {}, limit: -1 };
  let exact = 0;
  for (const [at, [{ sql, oracle }, name, comparison]] of cases.entries()) {
    const where = `${name} ${comparison}`;
    const { nodes, ends } = await trace({ ...base, model: `m${at}`, where });
    const found = nodes.slice(1).flatMap(({ rows }) => rows.map(([id]) => Number(id)));
    const belonging = (
      await project.query(`select distinct unnest(ids) from (${oracle}) where ${where} order by 1`)
    ).flat();
    const context = `${sql} where ${where}`;
    expect(
      [...ends, ...nodes.flatMap(({ reasons }) => reasons.filter((each) => /cannot be followed/.test(each)))],
      context,
    ).toEqual([]);
    expect(found, context).toEqual(expect.arrayContaining(belonging));
    if (nodes.some(({ certainty }) => certainty !== 'exact') || !found.length) continue;
    expect(found.sort(), context).toEqual(belonging);
    exact += 1;
  }
  expect(exact).toBeGreaterThan(MODELS / 8);

  const { nodes } = await trace({ ...base, model: 'p', where: 'id in (101, 104)', downstream: true, limit: 0 });
  for (const [at, [{ sql, oracle }]] of cases.entries()) {
    const { count = 0, certainty = 'exact' } = nodes.find(({ name }) => name === `m${at}`) ?? {};
    const [[belonging]] = await project.query(`select count(*) from (${oracle}) where list_has_any(ids, [101, 104])`);
    if (certainty === 'exact') expect(count, sql).toBe(belonging);
    else expect(count, sql).toBeGreaterThanOrEqual(belonging);
  }
});
