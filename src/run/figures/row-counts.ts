import { type BuildNode, isFileSource, makesRelation } from '../../compile/index.js';
import type { RunContext } from '../context.js';
import type { Outcome } from '../outcome.js';

const COUNTS_PER_QUERY = 50;

/** How many rows the relations hold that a pass has written, by unique id. One that is costly to count is left out,
 * unless it `isNeeded`. */
export async function rowCounts(
  { manifest, pool }: RunContext,
  outcomes: readonly Outcome[],
  isNeeded: (id: string) => boolean,
): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  const toCount: BuildNode[] = [];
  const { capabilities, dialect } = manifest.warehouse.driver;
  for (const { node, status, rows, isNew } of outcomes) {
    if (status !== 'success' || !(makesRelation(node) || isFileSource(node))) continue;
    const isTable =
      ('star' in node && node.star !== undefined) ||
      ['incremental', 'snapshot'].includes(node.config.values.materialized ?? '');
    if (rows !== undefined && !isTable && (isNew || isFileSource(node))) counts.set(node.uniqueId, rows);
    else if (makesRelation(node) && (isNeeded(node.uniqueId) || (isTable && capabilities.countsQuickly)))
      toCount.push(node);
  }
  while (toCount.length) {
    const some = toCount.splice(0, COUNTS_PER_QUERY);
    const selects = some.map(({ relation }) => `(select count(*) from ${dialect.qualified(relation)})`);
    // A hook may have dropped one.
    const result = await pool.use((session) => session.query(`select ${selects.join(', ')}`)).catch(() => undefined);
    for (const [index, count] of result?.rows[0]?.entries() ?? [])
      counts.set(some[index]?.uniqueId ?? '', Number(count));
  }
  return counts;
}
