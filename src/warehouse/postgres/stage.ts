import { type RelationName, splitStatements } from '../../sql/index.js';
import type { Query } from '../driver.js';
import { markedName, RETIRED_MARK, type Trace } from '../staged-names.js';
import { idOf } from './catalog.js';
import { dialect } from './dialect.js';
import { grantsOf } from './privileges.js';

const asText = (name: RelationName): string => dialect.literal(dialect.qualified({ ...name, database: null }));

/** Renaming an index, which renames its key too, takes no lock that a reader or a writer would wait for. */
export async function makeRoom(query: Query, published: RelationName): Promise<void> {
  const { rows } = await query(`
    select c.oid::regclass::text, relname from pg_index join pg_class as c on c.oid = indexrelid
    where indrelid = ${idOf(published)} and pg_has_role(relowner, 'usage')`);
  const renames = rows.map(
    ([index, name]) => `alter index ${index} rename to ${dialect.identifier(markedName(String(name), RETIRED_MARK))}`,
  );
  if (renames.length) await query(renames.join('; '));
}

export async function inherit(query: Query, published: RelationName, staged: RelationName): Promise<Trace> {
  const trace = await traceOf(query, published, staged);
  if (trace.grants.length) await query(trace.grants.join('; '));
  return trace;
}

/** What this transaction has done to the published relation, and the grants that would give its readers the staged one. */
export async function traceOf(query: Query, published: RelationName, staged: RelationName): Promise<Trace> {
  const target = asText(staged);
  // Dropping another table's foreign key takes the strongest lock on this one, and changes nothing in it.
  const { rows } = await query(`
    select
      concat(
        (select string_agg(mode, ' ' order by mode) from pg_locks
         where pid = pg_backend_pid() and relation = c.oid
           and (mode in ('RowExclusiveLock', 'ShareLock') or mode = 'AccessExclusiveLock' and not relhastriggers)),
        pg_stat_get_xact_tuples_inserted(c.oid) + pg_stat_get_xact_tuples_updated(c.oid) + pg_stat_get_xact_tuples_deleted(c.oid)
      ),
      concat(
        ${grantsOf(target)},
        case when pg_get_userbyid(relowner) <> current_user then format('grant all on %s to %I', ${target}, pg_get_userbyid(relowner)) end
      ),
      relrowsecurity
    from pg_class as c where c.oid = ${idOf(published)}`);
  const [writes = '', grants = '', hasPolicies] = rows[0] ?? [];
  // The replacement has none of the policies, so the same grants would show each reader every row.
  return { writes: String(writes), grants: hasPolicies ? [] : splitStatements(String(grants)).map(({ text }) => text) };
}

export async function canCopy(query: Query, table: RelationName): Promise<boolean> {
  const { rows } = await query(`
    select relkind = 'r' and not (relrowsecurity or relhasrules or relhassubclass or relispartition) and relreplident = 'd'
      and not exists (select from pg_trigger where tgrelid = c.oid and not tgisinternal)
      and not exists (select from pg_constraint where confrelid = c.oid)
      and not exists (select from pg_publication_rel where prrelid = c.oid)
      and not exists (select from pg_attribute where attrelid = c.oid and attgenerated <> '')
      and not exists (select from pg_depend join pg_sequence on seqrelid = objid where refobjid = c.oid)
    from pg_class as c where c.oid = ${idOf(table)}`);
  return rows[0]?.[0] === true;
}

export async function copy(query: Query, from: RelationName, to: RelationName): Promise<void> {
  const [original, duplicate] = [from, to].map((name) => dialect.qualified(name));
  // A row that someone else wrote from here on would be lost with the original.
  await query(`lock table ${original} in exclusive mode`);
  const target = asText(to);
  const { rows } = await query(`
    select relpersistence = 'u', concat(
      (select string_agg(format('alter table %s add constraint %I %s;', ${target}, conname, pg_get_constraintdef(oid)), '')
       from pg_constraint where conrelid = c.oid and contype in ('p', 'u', 'x', 'f')),
      (select string_agg(format(
         'create %s index %I on %s %s;',
         case when indisunique then 'unique' end, i.relname, ${target}, substring(pg_get_indexdef(i.oid) from ' USING .*')
       ), '')
       from pg_index join pg_class as i on i.oid = indexrelid
       where indrelid = c.oid and not exists (select from pg_constraint where conindid = i.oid)),
      format('comment on table %s is %L', ${target}, obj_description(c.oid, 'pg_class'))
    )
    from pg_class as c where c.oid = ${idOf(from)}`);
  const [isUnlogged, trimmings] = rows[0] ?? [];
  await makeRoom(query, from);
  await query(`
    create ${isUnlogged ? 'unlogged ' : ''}table ${duplicate} (like ${original} including all excluding indexes);
    insert into ${duplicate} select * from ${original};
    ${trimmings};
    analyze ${duplicate}`);
}
