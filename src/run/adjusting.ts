import type { Adjuster } from '../adjust/index.js';
import { type BuildNode, isReferable, type Manifest, type Node } from '../compile/index.js';
import type { Session } from '../session/index.js';
import { hasAdjustmentTables, ownSchemasOf } from '../state/index.js';
import type { RunContext } from './context.js';
import { withRetries } from './retries.js';

/** With a stage for rules, or rules in the past. Any other project loads none of this, and records nothing. */
async function isAdjustable(session: Session, { nodes }: Manifest): Promise<boolean> {
  const referable = [...nodes.values()].filter(isReferable);
  if (referable.some(({ rules, config }) => rules || config.isGiven('row_key') || config.values.adjustmentColumns))
    return true;
  for (const schema of ownSchemasOf(session, referable)) if (await hasAdjustmentTables(session, schema)) return true;
  return false;
}

/** The adjuster for a pass over these nodes. Undefined where rules play no part. */
export async function openAdjuster(context: RunContext, nodes: readonly Node[]): Promise<Adjuster | undefined> {
  const { manifest, compiler, dag, pool, adjusting } = context;
  const written = nodes.filter(isReferable);
  if (!written.length || !adjusting) return undefined;
  return pool.use(async (session) => {
    if (!(await isAdjustable(session, manifest))) return undefined;
    const { Adjuster, Ledger } = await import('../adjust/index.js');
    await withRetries(context, session, () => Adjuster.prepare(session, written));
    return new Adjuster(compiler, dag, await Ledger.read(session, manifest), adjusting);
  });
}

/** For an ephemeral model, which may have been a stage until now. */
export async function retireStage(context: RunContext, node: BuildNode): Promise<void> {
  const { adjuster, pool } = context;
  if (adjuster) await pool.use((session) => withRetries(context, session, () => adjuster.retire(session, node)));
}
