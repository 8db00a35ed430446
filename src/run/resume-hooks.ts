import type { BuildNode } from '../compile/index.js';
import { runHooks } from '../materialize/index.js';
import type { Session } from '../warehouse/index.js';
import type { RunContext } from './context.js';
import type { Pending } from './outcome.js';
import { commitWrite } from './write-log.js';

/** For `retry` of a node that failed after its rows were committed. To load those again could double them. */
export async function resumeHooks(
  context: RunContext,
  session: Session,
  node: BuildNode,
  pending: Pending,
): Promise<void> {
  const scope = context.compiler.scopeFor(node, session);
  await session.lock(node.relation);
  await context.compiler.compile(node, scope);
  if (pending === 'post-hooks') {
    await session.begin();
    await runHooks({ node, scope }, 'post-hook', true);
    await commitWrite(context, session, node.relation);
  }
  await runHooks({ node, scope }, 'post-hook', false);
}
