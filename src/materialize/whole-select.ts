import { spanCondition } from '../compile/index.js';
import { enclosed, sql } from '../sql/index.js';
import type { Build } from './build.js';
import { microbatchSettings, spansOf } from './incremental/batch-spans.js';

/** With a select that gives all that a first load would. For a microbatch model, that is all its batches as one. */
export async function wholeSelect(build: Build): Promise<Build> {
  const { node, session } = build;
  if (node.config.values.materialized !== 'incremental' || node.config.values.incrementalStrategy !== 'microbatch')
    return build;
  const { compiler } = build.scope;
  const [first, ...later] = await spansOf(build, true);
  if (!first) return build;
  const scope = compiler.scopeFor(node, session);
  scope.batch = { ...first, end: (later.at(-1) ?? first).end };
  const { sql: select } = await compiler.compile(node, scope);
  const inSpan = spanCondition(microbatchSettings(node).eventTime, scope.batch);
  return { ...build, scope, select: sql`select * from ${enclosed(select)} as batch_rows where ${inSpan}` };
}
