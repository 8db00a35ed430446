import {
  type BuildNode,
  commentQueries,
  type DeclaredNode,
  type FileSource,
  fileSourcesOf,
  isFileSource,
  RunScope,
  type SourceNode,
  type UnitTest,
} from '../../compile/index.js';
import { clone } from '../../materialize/index.js';
import { checkFreshness, runUnitTest } from '../../quality/index.js';
import type { Session } from '../../session/index.js';
import type { RelationName } from '../../sql/index.js';
import type { RunContext } from '../context.js';
import { defineForNow, loadForNow } from '../landing.js';
import { attempt, type Ending, type Outcome } from '../outcome.js';

/** Lends a sandbox. Two that define one landing table would conflict, so those that do take turns. */
function withSources<T>(
  { pool, stageLock }: RunContext,
  sources: readonly FileSource[],
  work: (session: Session) => Promise<T>,
): Promise<T> {
  return sources.length ? stageLock.exclusive(() => pool.sandbox(work)) : pool.sandbox(work);
}

export function unitTestNode(context: RunContext, node: DeclaredNode, test: UnitTest): Promise<Outcome> {
  const { compiler, dag } = context;
  const model = dag.get(node.parents[0] ?? '') as BuildNode;
  // A fixture in SQL has its own types, and an ephemeral input takes them from what it reads.
  const isTyped = test.given.every(({ fixture }) => typeof fixture?.rows === 'string');
  const sources = isTyped ? [] : fileSourcesOf(model, dag.nodes, false);
  return attempt(node, (compiled) =>
    withSources(context, sources, async (session) => {
      await defineForNow(context, session, sources);
      const differences = await runUnitTest(compiler, session, model, test);
      compiled();
      const count = (mark: string): number => differences.rows.filter(([first]) => first === mark).length;
      if (!differences.rows.length) return { status: 'pass', failures: 0 };
      const message = `the rows differ from those expected: ${count('missing')} missing, ${count('unexpected')} unexpected`;
      return { status: 'fail', failures: 1, message, sample: differences };
    }),
  );
}

export function freshnessOf(context: RunContext, source: SourceNode): Promise<Outcome> {
  const { compiler, manifest } = context;
  const sources = [source].filter(isFileSource);
  // Only loaded files are discarded: what a macro writes while it checks a table stays, as in dbt.
  const lend = (work: (session: Session) => Promise<Ending>): Promise<Ending> =>
    sources.length ? withSources(context, sources, work) : context.pool.use(work);
  return attempt(source, (compiled) =>
    lend(async (session) => {
      compiled();
      await commentQueries(compiler, session, source);
      await loadForNow(context, session, sources);
      const freshness = await checkFreshness(source, new RunScope(compiler, session, source.packageName, undefined));
      const isError = freshness.status === 'warn' && manifest.project.basis.invocation.isError('LogFreshnessResult');
      return { status: isError ? 'fail' : freshness.status, message: freshness.message, freshness };
    }),
  );
}

export function cloneNode(context: RunContext, node: BuildNode, original: RelationName | undefined): Promise<Outcome> {
  const { pool, manifest } = context;
  return attempt(node, (compiled) =>
    pool.use(async (session) => {
      compiled();
      await session.lock(node.relation);
      return session.publisher.withStage('immediate', async (stage): Promise<Ending> => {
        const reason = await clone(session, node, original, manifest.project.basis.invocation.flags.fullRefresh);
        if (!reason) await stage.publish(context.writes?.recordOf(pool, session, node.relation));
        return { status: 'success', message: reason && `left as it is: ${reason}` };
      });
    }),
  );
}
