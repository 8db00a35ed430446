import type { Privileges } from '../driver.js';
import { idOf } from './catalog.js';

const GRANTEE = "case grantee when 0 then 'public' else quote_ident(pg_get_userbyid(grantee)) end";

/** An expression for the statements that give `target`, a text, the privileges of the `pg_class` row `c`. */
export function grantsOf(target: string): string {
  const grant = (columns: string): string =>
    `format('grant %s%s on %s to %s%s;', privilege_type, ${columns}, ${target}, ${GRANTEE}, case when is_grantable then ' with grant option' end)`;
  return `concat(
    (select string_agg(${grant("''")}, '') from aclexplode(c.relacl) where grantee <> c.relowner),
    (select string_agg(${grant("format(' (%I)', attname)")}, '')
     from pg_attribute as a, aclexplode(a.attacl)
     where attrelid = c.oid and not attisdropped
       and attname in (select attname from pg_attribute where attrelid = to_regclass(${target})))
  )`;
}

export const privileges: Privileges = {
  async granted(query, name) {
    const { rows } = await query(`
      select lower(privilege_type), ${GRANTEE} from pg_class as c, aclexplode(c.relacl)
      where c.oid = ${idOf(name)} and grantee <> c.relowner and pg_get_userbyid(grantee) <> current_user`);
    return rows.map(([privilege, grantee]) => ({ privilege: String(privilege), grantee: String(grantee) }));
  },
};
