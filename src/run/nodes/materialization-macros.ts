import { Relation, Response, type RunScope, storedResult, tableOf } from '../../compile/index.js';
import { type Build, MATERIALIZATIONS, runHooks, seedTable, write } from '../../materialize/index.js';
import { Dict, NativeFunction, type Value } from '../../template/index.js';
import type { QueryResult } from '../../warehouse/index.js';

// A project's own materialization may hand over to a built-in one, as in `dbt.materialization_table_default()`.

function supply(scope: RunScope, name: string, body: () => Promise<QueryResult>, relations: Value[]): void {
  const call = async (): Promise<Value> => {
    const result = await body();
    const response = new Response({ message: 'OK', code: null, rowsAffected: result.rowsAffected ?? null });
    scope.results.set('main', storedResult(response, tableOf(result, scope.projectContext.project)));
    return Dict.of({ relations });
  };
  for (const prefix of [...scope.projectContext.warehouse.driver.macroPrefixes, 'default']) {
    const fullName = `materialization_${name}_${prefix}`;
    scope.supplyBuiltIn(fullName, new NativeFunction(fullName, call));
  }
}

export function supplyMaterializations(build: Build): void {
  const { scope, session, dialect, node } = build;
  scope.supplyBuiltIn('load_agate_table', new NativeFunction('load_agate_table', () => seedTable(build)));
  for (const [name, materialization] of MATERIALIZATIONS) {
    const run = async (): Promise<QueryResult> => {
      await runHooks(build, 'pre-hook', false);
      await session.publisher.passOn('begin');
      const { rows } = await write(build, materialization);
      await session.publisher.passOn('commit');
      await runHooks(build, 'post-hook', false);
      return { columns: [], rows: [], rowsAffected: rows };
    };
    supply(scope, name, run, [new Relation(dialect, { ...node.relation, type: name === 'view' ? 'view' : 'table' })]);
  }
}

export function supplyTestMaterialization(scope: RunScope, measure: () => Promise<QueryResult>): void {
  supply(scope, 'test', measure, []);
}
