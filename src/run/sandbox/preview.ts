import { type BuildNode, fileSourcesOf, type Manifest } from '../../compile/index.js';
import { MATERIALIZATIONS } from '../../materialize/index.js';
import { enclosed, type Sql, splitStatements, sql } from '../../sql/index.js';
import type { QueryResult } from '../../warehouse/index.js';
import type { RunContext } from '../context.js';
import { loadForNow } from '../landing.js';
import { attempt, type Outcome } from '../outcome.js';

const OPENS_SELECT = /^(?:\s|--[^\n]*\n|\/\*.*?\*\/)*with\b/is;

/** The first rows that a node would give, as the outcome's sample. All that it writes on the way is discarded. */
export function preview(
  { compiler, pool, signal }: Pick<RunContext, 'compiler' | 'pool' | 'signal'>,
  node: BuildNode,
  limit: number | undefined,
): Promise<Outcome> {
  const { manifest } = compiler;
  const firstRows = (): Promise<QueryResult> =>
    pool.sandbox(async (session) => {
      const { dialect } = session;
      const scope = compiler.scopeFor(node, session);
      const sources = fileSourcesOf(withSourceParents(node, manifest), manifest.nodes, false);
      await loadForNow({ manifest, signal }, session, sources);
      const compiled = (await compiler.compile(node, scope)).sql;
      const statements = splitStatements(compiled, session.dialect);
      let select: Sql = (statements.length === 1 && statements[0]) || compiled;
      if (node.resourceType === 'seed') {
        await session.createSchema(node.relation);
        await MATERIALIZATIONS.get('seed')?.({ node, select: compiled, scope, session, dialect });
        select = `select * from ${dialect.qualified(node.relation)}`;
      }
      const headerText = scope.configAccess.config.values.sqlHeader ?? '';
      const header = splitStatements(headerText, dialect);
      // A header that ends in a `with` clause is the opening of the node's own select.
      const opening =
        OPENS_SELECT.test(header.at(-1)?.text ?? '') && !/;\s*$/.test(headerText) ? header.pop() : undefined;
      for (const statement of header) await session.runScript(statement);
      if (opening) select = sql`${opening}\n${select}`;
      const bound = limit === undefined ? '' : ` limit ${limit}`;
      return session.runScript(sql`select * from ${enclosed(select)} as preview${bound}`);
    });
  return attempt(node, async () => ({ status: 'success', sample: await firstRows() }));
}

/** An inline select is not in the graph, and has only its refs for parents. */
function withSourceParents(node: BuildNode, { lookup }: Manifest): BuildNode {
  const sources = node.dependencies.sources.flatMap((each) => lookup.source(each, node.packageName)?.uniqueId ?? []);
  return { ...node, parents: [...node.parents, ...sources] };
}
