import { type BuildNode, isEphemeral } from '../../compile/index.js';
import type { RunContext } from '../context.js';
import { attempt, type Outcome } from '../outcome.js';
import { schedule } from '../plan/schedule.js';

type Context = Pick<RunContext, 'compiler' | 'pool' | 'threads' | 'signal'> & {
  /** Whether what a template writes on the way is discarded. */
  readonly isTentative?: boolean;
};

export function compileNode({ compiler, pool, isTentative }: Context, node: BuildNode): Promise<Outcome> {
  return attempt(node, async (compiled) => {
    // Its code is no template, and only running it is an error.
    if (node.code.language === 'python' && !isEphemeral(node)) return { status: 'success' };
    await pool.use((session) => {
      const compile = async (): Promise<unknown> => compiler.compile(node, compiler.scopeFor(node, session));
      return isTentative ? session.publisher.sandbox(compile) : compile();
    });
    compiled();
    return { status: 'success' };
  });
}

/** Renders nodes and builds none. The warehouse is opened only if a template asks it something. */
export async function compileNodes(context: Context, nodes: readonly BuildNode[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const tasks = nodes.map((node) => ({ id: node.uniqueId, node, needs: [], after: [], doesWork: true }));
  await schedule(tasks, context.threads, {
    isStopped: () => context.signal?.aborted ?? false,
    skip: () => {},
    run: async ({ node }) => {
      outcomes.push(await compileNode(context, node));
      return true;
    },
  });
  return outcomes;
}
