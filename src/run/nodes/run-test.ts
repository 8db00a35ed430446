import type { BuildNode } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import {
  type DataTest,
  Finding,
  judge,
  measure,
  noRows,
  sample,
  storedRows,
  storeFailures,
  storesFailures,
} from '../../quality/index.js';
import type { Session } from '../../session/index.js';
import { textOf } from '../../sql/index.js';
import { callValue, toStr } from '../../template/index.js';
import type { Cell, QueryResult } from '../../warehouse/index.js';
import type { RunContext } from '../context.js';
import { attempt, type Ending, type Outcome } from '../outcome.js';
import { isTransient, withRetries } from '../retries.js';
import { supplyTestMaterialization } from './materialization-macros.js';

export interface TestRun {
  readonly outcome: Outcome;
  /** Present when the test was measured and its failing rows are still to be stored. */
  readonly toStore: DataTest | undefined;
}

/** A test of published relations. */
export function runTest(context: RunContext, node: BuildNode): Promise<Outcome> {
  const once = async (session: Session): Promise<Outcome> => {
    const { outcome } = await runTestOn(context, node, session, 'now');
    if (isTransient(outcome.cause)) throw outcome.cause;
    return outcome;
  };
  return context.pool
    .use((session) => withRetries(context, session, () => once(session)))
    .catch((error: unknown) => attempt(node, () => Promise.reject(error)));
}

/** In an audit the rows are stored `later`, since where they go depends on whether the node is published. */
export async function runTestOn(
  context: RunContext,
  node: BuildNode,
  session: Session,
  storing: 'now' | 'later',
): Promise<TestRun> {
  const { compiler, manifest } = context;
  const isStored = storesFailures(node, manifest.project.basis.invocation.flags);
  let toStore: DataTest | undefined;

  const outcome = await attempt(node, async (compiled): Promise<Ending> => {
    const scope = compiler.scopeFor(node, session);
    const code = await compiler.compile(node, scope);
    const test: DataTest = { node, scope, select: code.sql };
    const finding = Finding.of(test, code);
    compiled();
    const measureAndStore = async (): Promise<QueryResult> => {
      const current = withCurrentSql(test);
      if (isStored && storing === 'now') {
        await storeFailures(current);
        return measure(current, `select * from ${session.dialect.qualified(node.relation)}`);
      }
      const isClean = current === test && (await finding?.isClean());
      const result = await measure(current, isClean ? noRows(test) : undefined);
      if (isStored) toStore = current;
      return result;
    };
    const judged = judge(test, await measured(context, test, measureAndStore));
    const verdict = (await finding?.explain(judged)) ?? judged;
    // dbt never prints rows, and a project that is used to that may hold some that must not reach a log.
    const showsRows = verdict.status !== 'pass' && (storing === 'later' || context.publishOf(node) === 'audited');
    return { ...verdict, isStored: isStored && storing === 'now', sample: showsRows ? await sample(test) : undefined };
  });
  return { outcome, toStore };
}

/** A materialization that hands over to the built-in one may first have replaced `sql`, by `context.update`. */
function withCurrentSql(test: DataTest): DataTest {
  const text = toStr(test.scope.lookup('sql') ?? '');
  return text === textOf(test.select) ? test : { ...test, select: text };
}

/** Through the project's own `test` materialization, if it has one. */
async function measured(
  { manifest }: RunContext,
  { scope }: DataTest,
  builtIn: () => Promise<QueryResult>,
): Promise<readonly (readonly Cell[])[]> {
  const own = manifest.macros.materialization('test', true);
  if (!own) return (await builtIn()).rows;
  supplyTestMaterialization(scope, builtIn);
  await callValue(scope.bind(own), []);
  await scope.session.publisher.passOn('commit');
  const main = scope.results.get('main');
  if (!main)
    throw new StarloomError({ message: "this materialization ran no statement named 'main'", place: own.place });
  return storedRows(main);
}
