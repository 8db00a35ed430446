import { Float, isTruthy, iterate, Tuple, toStr, type Value } from '../../../template/index.js';
import { type Cell, NO_RESULT, type QueryResult } from '../../../warehouse/index.js';
import { Response, tableOf } from '../query-result.js';
import type { ScopeAccess } from '../scope-access.js';
import { connected, type Methods, none } from './methods.js';

function outcome(result: QueryResult, fetch: boolean, scope: ScopeAccess): Tuple {
  const [, code = null, count] = /^(\D+)(?: .*?(\d+))?$/.exec(result.status ?? '') ?? [];
  const rowsAffected = count ? Number(count) : (result.rowsAffected ?? null);
  const response = new Response({ message: result.status ?? 'OK', code, rowsAffected });
  return new Tuple([response, tableOf(fetch ? result : NO_RESULT, scope.projectContext.project)]);
}

function toCell(value: Value): Cell {
  if (value instanceof Float) return value.value;
  return typeof value === 'object' && value !== null ? toStr(value) : value;
}

const noOutcome = (scope: ScopeAccess): Value => outcome(NO_RESULT, false, scope);

export const QUERY_METHODS: Methods = {
  ...connected(
    'execute',
    ['sql', 'auto_begin?', 'fetch?', 'limit?'],
    noOutcome,
    async ([sql = '', begin = false, fetch = false, limit], session, scope) => {
      if (isTruthy(begin)) await session.publisher.passOn('begin');
      const most = typeof limit === 'number' && limit > 0 ? limit : undefined;
      const result = await session.runScript(toStr(sql), { limit: isTruthy(fetch) ? most : 1 });
      return outcome(result, isTruthy(fetch), scope);
    },
  ),
  ...connected(
    'add_query',
    ['sql', 'auto_begin?', 'bindings?', 'abridge_sql_log?'],
    noOutcome,
    async ([sql = '', begin = true, bindings = null], session, scope) => {
      if (isTruthy(begin)) await session.publisher.passOn('begin');
      const cells = bindings === null ? undefined : iterate(bindings).map(toCell);
      return outcome(await session.runScript(toStr(sql), { bindings: cells }), true, scope);
    },
  ),
  ...connected('commit', [], none, (_, session) => session.publisher.passOn('commit').then(none)),
  ...connected('ensure_transaction', [], none, (_, session) => session.publisher.passOn('begin').then(none)),
};
