import { isBuildNode } from '../../compile/index.js';
import type { Outcome } from '../outcome.js';

type Response = Record<string, string | number>;

/** dbt's `adapter_response`. For a server that tags its answers, as in `SELECT 3`, that is the tag of dbt's main statement. */
export function responseOf(outcome: Outcome): Response {
  const { status, compiledAt, rows, hasCommandTags } = outcome;
  if (!compiledAt || status === 'error') return {};
  return (
    (hasCommandTags && taggedResponse(outcome)) || {
      _message: 'OK',
      ...(rows !== undefined && { rows_affected: rows }),
    }
  );
}

/** Starloom may take several statements where dbt takes one, so the tag follows from what was built. */
function taggedResponse({ node, rows, isNew, freshness }: Outcome): Response | undefined {
  const counted = (code: string, count: number, tag = code): Response => ({
    _message: `${tag} ${count}`,
    code,
    rows_affected: count,
  });
  if (freshness || node.resourceType === 'test') return counted('SELECT', 1);
  if (!isBuildNode(node)) return undefined;
  const materialized = node.resourceType === 'model' ? node.config.values.materialized : undefined;
  if (materialized === 'view') return { _message: 'CREATE VIEW', code: 'CREATE VIEW', rows_affected: -1 };
  if (rows === undefined) return undefined;
  if (node.resourceType === 'seed') return counted('INSERT', rows);
  return isNew || materialized === 'table' ? counted('SELECT', rows) : counted('INSERT', rows, 'INSERT 0');
}
