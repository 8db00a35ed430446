import { folded, type RelationName } from '../../sql/index.js';
import type { Query, ViewConfigs } from '../driver.js';
import { is } from './catalog.js';
import { idOf } from './dependents.js';

/** The clauses between a materialized view's name and its select. */
const CLAUSES = /create\s+materialized\s+view\s+(?:"[^"]*"|[^\s"])+(\s(?:"[^"]*"|\([^)]*\)|[^"(])*?)\bas\b/is;

/** The columns in the brackets after `keyword`. */
function keysAfter(keyword: string, clauses: string): string[] {
  const [, list = ''] = new RegExp(String.raw`\b${keyword}\s*\(((?:"[^"]*"|[^")])*)\)`, 'i').exec(clauses) ?? [];
  return (list.match(/"(?:[^"]|"")*"|[^\s,]+/g) ?? []).map((each) =>
    folded(each.replace(/^"|"$/g, '').replaceAll('""', '"')),
  );
}

/** The keys are read from the statement that made the view, since `svv_table_info` is for superusers. */
export async function changedConfigs(query: Query, name: RelationName, { design }: ViewConfigs): Promise<string[]> {
  const id = await idOf(query, name);
  if (id === undefined) return [];
  const definition = (await query(`select pg_get_viewdef(${id})`)).rows[0]?.[0];
  const [, clauses = ''] = CLAUSES.exec(String(definition)) ?? [];
  // dbt changes this one in place, which leaves the statement as it was.
  const { rows } = await query(`
    select autorefresh from svv_mv_info
    where database_name = current_database() and ${is('schema_name', name.schema)} and ${is('name', name.identifier)}`);
  const [distKey] = keysAfter('distkey', clauses);
  // A materialized view that is given no style is distributed evenly.
  const { distribution = 'even', sortKeys = [], isInterleaved = false, refreshesItself = false } = design;
  const isSame = {
    dist:
      typeof distribution === 'object'
        ? distKey === folded(distribution.key)
        : !distKey && /\bdiststyle\s+all\b/i.test(clauses) === (distribution === 'all'),
    sort:
      keysAfter('sortkey', clauses).join() === sortKeys.map((each) => folded(each)).join() &&
      /\binterleaved\s+sortkey\b/i.test(clauses) === isInterleaved,
    auto_refresh: /^t/i.test(String(rows[0]?.[0])) === refreshesItself,
  };
  return Object.entries(isSame).flatMap(([key, same]) => (same ? [] : key));
}
