import { type BuildNode, keepsRows } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import type { LoadZone } from '../../materialize/index.js';
import type { Session } from '../../session/index.js';
import { readLoadZone, writeLoadZone } from '../../state/index.js';
import type { RunContext } from '../context.js';
import { withRetries } from '../retries.js';

/** Call with the node's lock held, before its stage. */
export async function openLoadZone(session: Session, node: BuildNode): Promise<LoadZone | undefined> {
  if (!keepsRows(node) || session.isDry) return undefined;
  return { stored: await readLoadZone(session, node.relation) };
}

/**
 * Call once the node is published. Most projects never need the record, so its table is not made beforehand, and so
 * cannot be written in the node's own stage. A record that is missed is made by the next load.
 */
export async function saveLoadZone(
  context: RunContext,
  session: Session,
  node: BuildNode,
  zone: LoadZone | undefined,
  isNew: boolean,
): Promise<void> {
  const wanted = isNew ? zone?.used : (zone?.stored ?? zone?.used);
  if (wanted === zone?.stored) return;
  await withRetries(context, session, () => writeLoadZone(session, node.relation, wanted)).catch((error: unknown) => {
    if (!(error instanceof StarloomError)) throw error;
    const cause = error.diagnostics[0]?.message;
    context.manifest.project.basis.invocation.log('info', `The time zone of ${node.name} was not recorded: ${cause}`);
  });
}
