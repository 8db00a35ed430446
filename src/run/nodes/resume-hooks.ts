import type { BuildNode } from '../../compile/index.js';
import { runHooks } from '../../materialize/index.js';
import type { Session } from '../../session/index.js';
import type { RunContext } from '../context.js';
import type { Ending, Pending } from '../outcome.js';
import type { Audit } from './audit.js';

interface Resumption {
  readonly audit: Audit;
  readonly pending: Pending;
  /** Call once the node is rendered. */
  compiled(): void;
}

/** For `retry` of a node that failed after its rows were published. To load those again could double them. */
export async function resumeNode(
  context: RunContext,
  session: Session,
  node: BuildNode,
  { audit, pending, compiled }: Resumption,
): Promise<Ending> {
  const scope = context.compiler.scopeFor(node, session);
  await session.lock(node.relation);
  await context.compiler.compile(node, scope);
  if (pending === 'post-hooks') {
    await session.publisher.withStage('immediate', async (stage) => {
      await runHooks({ node, scope }, 'post-hook', true);
      await stage.publish(context.writes?.recordOf(context.pool, session, node.relation));
    });
  }
  await runHooks({ node, scope }, 'post-hook', false);
  compiled();
  await audit.run();
  await audit.store();
  return { status: 'success', message: 'its rows were loaded by the last run' };
}
