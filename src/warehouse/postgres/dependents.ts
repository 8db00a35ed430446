import type { ExistingRelation, RelationName } from '../../sql/index.js';
import type { Query } from '../driver.js';
import { idOf, kindOfRelation } from './catalog.js';
import { grantsOf } from './privileges.js';

/** A view or materialized view that reads a relation, at first hand or through others. */
export interface Dependent extends ExistingRelation {
  readonly id: number;
  /** Quoted, with its schema. */
  readonly name: string;
  readonly owner: string;
  /** Whether this user may change it. */
  readonly isOurs: boolean;
  /** The ids of the relations that it reads. */
  readonly reads: readonly number[];
  /** Whether it reads the relation itself. */
  readonly isDirect: boolean;
}

/** Each comes after those that it reads. */
export async function dependentsOf(query: Query, name: RelationName): Promise<Dependent[]> {
  const readers = `pg_depend as d join pg_rewrite as r on r.oid = d.objid and r.rulename = '_RETURN'
    and d.classid = 'pg_rewrite'::regclass and d.refclassid = 'pg_class'::regclass and r.ev_class <> d.refobjid`;
  const { rows } = await query(`
    with recursive reached (id, steps) as (
      select ${idOf(name)}::oid, 0
      union
      select r.ev_class, steps + 1 from reached, ${readers} where d.refobjid = reached.id and steps < 1000
    )
    select c.oid, current_database(), n.nspname, c.relname, c.relkind, format('%I.%I', n.nspname, c.relname),
      quote_ident(pg_get_userbyid(c.relowner)), pg_has_role(c.relowner, 'usage'), is_direct,
      (select json_agg(distinct d.refobjid::bigint) from ${readers} where r.ev_class = c.oid)
    from (select id, max(steps) as steps, min(steps) = 1 as is_direct from reached where steps > 0 group by id) as found
    join pg_class as c on c.oid = found.id join pg_namespace as n on n.oid = c.relnamespace
    where c.relpersistence <> 't'
    order by steps, 6`);
  return rows.map(([id, database, schema, identifier, relkind, name, owner, isOurs, isDirect, reads]) => ({
    id: Number(id),
    database: String(database),
    schema: String(schema),
    identifier: String(identifier),
    kind: kindOfRelation(relkind),
    name: String(name),
    owner: String(owner),
    isOurs: isOurs === true,
    isDirect: isDirect === true,
    reads: JSON.parse(String(reads)),
  }));
}

export interface Definition {
  /** Follows `create` or `create or replace`. */
  readonly body: string;
  /** Gives a new view the old one's owner, privileges, comments and indexes. Undefined if it has more than those. */
  readonly trimmings: string | undefined;
}

/** To be read before the rename, after which it would name the old relation. */
export async function definitionOf(query: Query, { id, kind, name, owner }: Dependent): Promise<Definition> {
  const what = kind.replace('_', ' ');
  const target = `c.oid::regclass::text`;
  const { rows } = await query(`
    select
      ' with (' || array_to_string(c.reloptions, ', ') || ')',
      rtrim(pg_get_viewdef(c.oid), ';'),
      c.relkind = 'm' and not c.relispopulated,
      concat(
        ${grantsOf(target)},
        (select string_agg(pg_get_indexdef(indexrelid) || ';', '') from pg_index where indrelid = c.oid),
        (select string_agg(format(
           'comment on %s is %L;',
           case objsubid when 0 then '${what} ' || ${target} else format('column %s.%I', ${target}, attname) end, description
         ), '')
         from pg_description left join pg_attribute on attrelid = objoid and attnum = objsubid
         where objoid = c.oid and classoid = 'pg_class'::regclass)
      ),
      exists (select from pg_trigger where tgrelid = c.oid)
        or exists (select from pg_rewrite where ev_class = c.oid and rulename <> '_RETURN')
    from pg_class as c where c.oid = ${id}`);
  const [options, select, isEmpty, trimmings, hasMore] = rows[0] ?? [];
  return {
    body: `${what} ${name}${options ?? ''} as ${select}${isEmpty ? ' with no data' : ''}`,
    trimmings: hasMore ? undefined : `${trimmings} alter table ${name} owner to ${owner}`,
  };
}
