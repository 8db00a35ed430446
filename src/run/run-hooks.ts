import {
  type BuildNode,
  type Compiler,
  type Manifest,
  makesRelation,
  nodeObject,
  resultStatus,
} from '../compile/index.js';
import { MAIN_THREAD } from '../project/index.js';
import type { Freshness } from '../quality/index.js';
import { schemaKey } from '../sql/index.js';
import { Dict, Float, isoFormat, RecordDict, Tuple, utcDateTime, type Value } from '../template/index.js';
import type { RunContext } from './context.js';
import { responseOf } from './figures/adapter-response.js';
import { attempt, isBlocking, messageOf, type Outcome, skipped } from './outcome.js';

export type Moment = 'on-run-start' | 'on-run-end';

/** The packages' hooks in the order of their names, and then the root project's. */
export function hooksAt(manifest: Manifest, moment: Moment): BuildNode[] {
  const hooks = [...manifest.nodes.values()].filter(
    (node): node is BuildNode => node.resourceType === 'operation' && node.tags.includes(moment),
  );
  const rank = ({ packageName }: BuildNode): string =>
    packageName === manifest.project.root.name ? '\uffff' : packageName;
  return hooks.sort((a, b) => Number(rank(a) > rank(b)) - Number(rank(a) < rank(b)));
}

/** Whether it is of a run hook whose template failed. That is how a project forbids a run, so the command ends there. */
export function isUnrenderedHook({ node, status, compiledAt }: Outcome): boolean {
  return node.resourceType === 'operation' && status === 'error' && !compiledAt;
}

/** Runs them in order, up to the first that fails. `outcomes` are those of the run that is ending. */
export async function runHooksAt(
  context: RunContext,
  moment: Moment,
  outcomes?: readonly Outcome[],
): Promise<Outcome[]> {
  const { compiler, manifest, pool, listener } = context;
  const hooks = hooksAt(manifest, moment);
  if (!hooks.length) return [];
  const names = outcomes ? endOfRunNames(compiler, outcomes) : {};
  return pool.use(async (session) => {
    const done: Outcome[] = [];
    for (const hook of hooks) {
      const outcome = done.some(isBlocking)
        ? skipped(hook, 'an earlier hook failed')
        : await attempt(hook, async (compiled) => {
            const scope = compiler.scopeFor(hook, session);
            for (const [name, value] of Object.entries(names)) scope.define(name, value);
            const { sql } = await compiler.compile(hook, scope);
            compiled();
            await session.runScript(sql);
            await session.publisher.passOn('commit');
            return { status: 'success' };
          });
      done.push(outcome);
      listener.finished(outcome);
    }
    return done;
  });
}

function endOfRunNames(compiler: Compiler, outcomes: readonly Outcome[]): Record<string, Value> {
  const built = outcomes.flatMap(({ node, status, isUnchanged }) =>
    (status === 'success' || isUnchanged) && makesRelation(node) ? node.relation : [],
  );
  const schemas = [...new Map(built.map((name) => [schemaKey(name), name])).values()];
  return {
    schemas: [...new Set(schemas.map(({ schema }) => schema))],
    database_schemas: schemas.map(({ database, schema }) => new Tuple([database, schema])),
    results: outcomes.map((outcome) => resultValue(compiler, outcome)),
  };
}

function resultValue({ manifest, compiled }: Compiler, outcome: Outcome): Dict {
  const { startedAt, compiledAt, finishedAt } = outcome;
  const span = (name: string, from: Date, to: Date): Dict =>
    record({ name, started_at: utcDateTime(from), completed_at: utcDateTime(to) });
  const node = nodeObject(outcome.node, manifest);
  const code = compiled.get(outcome.node.uniqueId)?.sql.text;
  if (code !== undefined) node.set('compiled', true).set('compiled_code', code);
  return record({
    node,
    status: resultStatus(outcome.node.resourceType, outcome.status),
    message: messageOf(outcome),
    failures: outcome.failures ?? null,
    execution_time: new Float((finishedAt.getTime() - startedAt.getTime()) / 1000),
    thread_id: outcome.thread ?? MAIN_THREAD,
    timing: compiledAt ? [span('compile', startedAt, compiledAt), span('execute', compiledAt, finishedAt)] : [],
    adapter_response: Dict.of(responseOf(outcome)),
    ...(outcome.freshness ? freshnessFields(outcome.freshness) : { agate_table: null, batch_results: null }),
  });
}

function freshnessFields({ loadedAt, checkedAt }: Freshness): Record<string, Value> {
  return {
    max_loaded_at: loadedAt ? utcDateTime(loadedAt) : null,
    snapshotted_at: utcDateTime(checkedAt),
    age: loadedAt ? new Float((checkedAt.getTime() - loadedAt.getTime()) / 1000) : null,
  };
}

/** Its `to_dict()` gives times as text, as dbt's does. */
function record(fields: Record<string, Value>): Dict {
  return new RecordDict(Dict.of(fields), (value) => isoFormat(value)?.replace('+00:00', 'Z') ?? value);
}
