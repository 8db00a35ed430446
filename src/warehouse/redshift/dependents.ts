import type { ExistingRelation, RelationName } from '../../sql/index.js';
import type { Query } from '../driver.js';
import { isRelation, isStorage, RELATIONS } from './catalog.js';
import { dialect } from './dialect.js';

/** A bound view or a materialized view that reads a relation, at first hand or through others. */
export interface Dependent extends ExistingRelation {
  readonly id: number;
  readonly owner: string;
  /** Whether this user may change it. */
  readonly isOurs: boolean;
  /** Whether it reads the relation itself. */
  readonly isDirect: boolean;
  /** The ids of those of the others that it reads. */
  readonly reads: readonly number[];
}

export async function idOf(query: Query, name: RelationName): Promise<number | undefined> {
  const { rows } = await query(`select c.oid from ${RELATIONS} where ${isRelation(name)}`);
  return rows[0] && Number(rows[0][0]);
}

/** Each comes after those that it reads. A step at a time, since the leader node cannot recurse. */
export async function dependentsOf(query: Query, root: number): Promise<Dependent[]> {
  const found = new Map<number, Dependent>();
  /** A materialized view may read its input through the table that holds its rows. */
  const inputs = new Map<number, number[]>();
  for (let step = [root], steps = 0; step.length && steps < 1000; steps++) {
    const { rows } = await query(`
      select distinct c.oid, d.refobjid, n.nspname, c.relname, c.relkind, pg_get_userbyid(c.relowner),
        pg_get_userbyid(c.relowner) = current_user or current_user in (select usename from pg_user where usesuper),
        c.relnamespace in (select s.relnamespace from pg_class as s where s.relname like 'mv_tbl__' || c.relname || '__%')
      from pg_depend as d left join pg_rewrite as r on r.oid = d.objid
      join pg_class as c on c.oid = coalesce(r.ev_class, d.objid) join pg_namespace as n on n.oid = c.relnamespace
      where d.refobjid in (${step.join(', ')}) and c.oid <> d.refobjid and (c.relkind = 'v' or c.relname like 'mv_tbl__%')
        and n.nspname not like 'pg_temp_%'
      order by 3, 4`);
    for (const [oid, input, schema, identifier, relkind, owner, isOurs, hasStorage] of rows) {
      const id = Number(oid);
      const read = inputs.get(Number(input)) ?? [Number(input)];
      if (relkind !== 'v' && isStorage(String(identifier))) {
        inputs.set(id, [...(inputs.get(id) ?? []), ...read]);
        continue;
      }
      const reads = [...(found.get(id)?.reads ?? []), ...read];
      found.delete(id);
      found.set(id, {
        ...{ id, database: null, schema: String(schema), identifier: String(identifier), reads },
        kind: hasStorage ? 'materialized_view' : 'view',
        owner: String(owner),
        isOurs: isOurs === true,
        isDirect: reads.includes(root),
      });
    }
    step = [...new Set(rows.map(([oid]) => Number(oid)))];
  }
  return [...found.values()];
}

/** The statement that makes it. To be read before a rename, after which it would name the old relation. */
export async function definitionOf(query: Query, view: Dependent): Promise<string> {
  const text = String((await query(`select pg_get_viewdef(${view.id})`)).rows[0]?.[0]).replace(/;\s*$/, '');
  // That of a materialized view is a whole statement already.
  return view.kind === 'view' ? `create or replace view ${dialect.qualified(view)} as ${text}` : text;
}

/** The statements that give a new view the comments and the owner of this one. */
export async function trimmingsOf(query: Query, view: Dependent): Promise<string[]> {
  const name = dialect.qualified(view);
  const { rows } = await query(`
    select d.description, a.attname
    from pg_description as d left join pg_attribute as a on a.attrelid = d.objoid and a.attnum = d.objsubid
    where d.objoid = ${view.id}`);
  const comments = rows.map(([text, column]) =>
    column === null
      ? dialect.comment('view', name, String(text))
      : dialect.comment('column', `${name}.${dialect.identifier(String(column))}`, String(text)),
  );
  const isOwnedByOther = (await query('select current_user')).rows[0]?.[0] !== view.owner;
  return isOwnedByOther ? [...comments, `alter table ${name} owner to ${dialect.identifier(view.owner)}`] : comments;
}
