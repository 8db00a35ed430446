import type { RelationName } from '../../sql/index.js';
import type { Query } from '../driver.js';
import { RETIRED_MARK } from '../staged-names.js';
import { is } from './catalog.js';
import { idOf } from './dependents.js';
import { dialect } from './dialect.js';

/**
 * Refreshes a materialized view, which may be incremental, if `statement` made it and its inputs are the tables that
 * they were. In doubt it does nothing, and the view is made again.
 */
export async function refresh(query: Query, name: RelationName, statement: string): Promise<boolean> {
  const id = await idOf(query, name);
  if (id === undefined) return false;
  const { rows } = await query(`
    select pg_get_viewdef(${id}), count(*)
    from pg_depend as d left join pg_rewrite as r on r.oid = d.objid join pg_class as c on c.oid = d.refobjid
    where coalesce(r.ev_class, d.objid) = ${id} and c.relname like '%${RETIRED_MARK}%'`);
  const [definition, retiredInputs] = rows[0] ?? [];
  if (retiredInputs || !String(definition).includes(statement)) return false;
  // From 101 on, the state names the change of an input after which it cannot be refreshed.
  const sound = `select 1 from svv_mv_info where database_name = current_database() and ${is('schema_name', name.schema)} and ${is('name', name.identifier)} and state < 100`;
  if (!(await query(sound)).rows.length) return false;
  await query(`refresh materialized view ${dialect.qualified(name)}`);
  return true;
}
