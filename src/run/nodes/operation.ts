import { type Compiler, commentQueries, inlineNode, type Macro, RunScope } from '../../compile/index.js';
import type { SessionPool } from '../../session/index.js';
import { type Dict, toStr } from '../../template/index.js';
import { attempt, type Outcome } from '../outcome.js';

/** Calls a macro on its own, and commits what it leaves open. */
export function callOperation(compiler: Compiler, pool: SessionPool, macro: Macro, args: Dict): Promise<Outcome> {
  const { uniqueId, name, packageName, place } = macro;
  const { project } = compiler.manifest;
  // Results belong to nodes, so the macro gets one that stands for it.
  const node = { ...inlineNode(compiler.manifest, ''), uniqueId, name, place, resourceType: 'operation' as const };
  return attempt(node, (compiled) =>
    pool.use(async (session) => {
      compiled();
      await commentQueries(compiler, session, `macro_${name}`);
      const scope = new RunScope(
        compiler,
        session,
        project.packages.has(packageName) ? packageName : project.root.name,
        undefined,
      );
      const keywords = new Map(args.entries().map(([key, value]) => [toStr(key), value]));
      await scope.bind(macro).call?.({ positional: [], keywords });
      await session.publisher.passOn('commit');
      return { status: 'success' };
    }),
  );
}
