import type { BuildNode, RunScope } from '../compile/index.js';
import { enclosed, type Sql, sql, textOf, writtenAt } from '../sql/index.js';
import { toStr } from '../template/index.js';
import type { Cell, QueryResult } from '../warehouse/index.js';

const SAMPLE_ROWS = 5;

/** A compiled test, on the connection whose view of the warehouse it is to judge. */
export interface DataTest {
  readonly node: BuildNode;
  readonly scope: RunScope;
  /** Gives the failing rows. */
  readonly select: Sql;
}

export interface Verdict {
  readonly status: 'pass' | 'warn' | 'fail';
  readonly failures: number;
  /** What was measured. Unlike `failures`, it is kept when the test passes. */
  readonly figure: number | undefined;
  readonly message: string | undefined;
}

/** The failing rows, as far as the test's `limit` goes. */
export function failingRows({ node, select }: Omit<DataTest, 'scope'>): Sql {
  const limit = node.config.values.limit;
  return limit === undefined ? select : sql`select * from ${enclosed(select)} as failing limit ${String(limit)}`;
}

/** The same columns, for a test that is known to select nothing. */
export function noRows({ select }: DataTest): Sql {
  return sql`select * from ${enclosed(select)} as failing where false`;
}

/** One row: the test's figure, and whether it calls for a warning and for an error. */
export async function measure(
  { node, scope, select }: DataTest,
  rows: Sql = failingRows({ node, select }),
): Promise<QueryResult> {
  const { config } = node;
  if (scope.overrides('get_test_sql')) {
    const parts = ['fail_calc', 'warn_if', 'error_if'].map((key) => config.get(key) ?? null);
    return scope.session.runScript(toStr(await scope.callMacro('get_test_sql', textOf(rows), ...parts, null)));
  }
  const given = (key: string): Sql => writtenAt(config.text(key) ?? '', config.placeOf(key));
  const figure = given('fail_calc');
  return scope.session.query(sql`
    select ${figure} as failures, ${figure} ${given('warn_if')} as should_warn, ${figure} ${given('error_if')} as should_error
    from ${enclosed(rows)} as dbt_internal_test`);
}

export function judge({ node: { config }, scope }: DataTest, rows: readonly (readonly Cell[])[]): Verdict {
  const [figure = null, warns, errs] = rows[0] ?? [];
  if (rows.length !== 1 || figure === null || Number.isNaN(Number(figure))) {
    const found = rows.length === 1 ? String(figure) : `${rows.length} rows`;
    const hint = 'use an aggregate that is never null, such as coalesce(sum(…), 0)';
    throw config.error('fail_calc', `a test's fail_calc must give one number, and gave ${found}`, hint);
  }
  const failures = Number(figure);
  const verdict = (status: 'warn' | 'fail', key: string): Verdict => ({
    status,
    failures,
    figure: failures,
    message: `Got ${failures} result${failures === 1 ? '' : 's'}, configured to ${status} if ${config.text(key)}`,
  });
  if (errs && config.values.severity?.toLowerCase() !== 'warn') return verdict('fail', 'error_if');
  if (warns) return verdict(scope.basis.invocation.isError('LogTestResult') ? 'fail' : 'warn', 'warn_if');
  return { status: 'pass', failures: 0, figure: failures, message: undefined };
}

export function sample(test: DataTest): Promise<QueryResult> {
  return test.scope.session.query(
    sql`select * from ${enclosed(failingRows(test))} as failing limit ${String(SAMPLE_ROWS)}`,
  );
}
