import { columnHint, StarloomError } from '../../errors/index.js';
import { withoutTexts } from '../../sql/index.js';
import { bind } from '../sql/bind.js';
import { parse } from '../sql/parser.js';
import { orReason } from '../sql/syntax.js';
import type { TracedStage } from './stage.js';
import type { Marked, Trail } from './trail.js';
import { causeOf } from './walk.js';

/** The rows that a user's condition names. */
export async function chosenRows(
  { store, manifest: { dialect } }: Trail,
  stage: TracedStage,
  where: string,
): Promise<Marked> {
  if (!isOneExpression(withoutTexts(where, dialect)) || !where.trim()) {
    throw new StarloomError({ message: '--where takes one SQL condition', hint: `such as --where "id = 7"` });
  }
  const condition = `(\n${where}\n)`;
  const { table } = stage.analysis;
  const bound = await orReason(async () =>
    bind(await parse(`select 1 from ${stage.stored} where ${condition}`), { dialect, table: () => table }),
  );
  await store.exists(`${stage.stored} where ${condition} and false`).catch((error) => {
    const unknown = 'reason' in bound ? /has a column '(?:.*\.)?(.*)'/.exec(bound.reason)?.[1] : undefined;
    const names = stage.columns.map(({ name }) => name);
    const hint = unknown && columnHint(unknown, names);
    throw new StarloomError({ message: `--where does not fit '${stage.name}': ${causeOf(error)}`, hint });
  });
  const read = 'where' in bound && !bound.where.subqueries.length ? bound.where.refs : undefined;
  return { condition, columns: read && [...new Set(read.map(({ index }) => index))], doubts: [] };
}

/** Whether it stays inside the brackets that it is put in. */
function isOneExpression(code: string): boolean {
  let depth = 0;
  for (const [sign] of code.matchAll(/"[^"]*"|[();]/g)) {
    depth += Number(sign === '(') - Number(sign === ')');
    if (depth < 0 || sign === ';') return false;
  }
  return depth === 0;
}
