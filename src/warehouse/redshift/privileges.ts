import type { Diagnostic } from '../../errors/index.js';
import { folded, type RelationName } from '../../sql/index.js';
import type { Grant, Privileges, Query, Warehouse } from '../driver.js';
import { is, isRelation, RELATIONS } from './catalog.js';
import { dialect } from './dialect.js';

interface HeldGrant extends Grant {
  readonly mayPassOn: boolean;
}

/** A datashare shows as a role of this prefix. */
const DATASHARE = 'ds:';
/** Redshift's own roles, which no grant or revoke may name. */
const RESERVED_ROLE = /^(ds|sys):/;

/** The letters of an access list. The others are privileges of PostgreSQL that come with `all` and mean nothing here. */
const LETTERS: Readonly<Record<string, string>> = {
  r: 'select',
  a: 'insert',
  w: 'update',
  d: 'delete',
  x: 'references',
  D: 'drop',
  A: 'alter',
  P: 'truncate',
};
const ENTRY = /^(group )?(?:"((?:[^"]|"")*)"|([^=]*))=([^/]*)\//;

function grantee(kind: string, name: string): string {
  return `${kind === 'user' ? '' : `${kind} `}${dialect.identifier(name)}`;
}

/** Pairs of a privilege and a role. An access list has no roles, and this view shows an ordinary user only some. */
async function roleGrantsOn(query: Query, name: RelationName): Promise<[privilege: string, role: string][]> {
  const { rows } = await query(`
    select lower(privilege_type), identity_name from svv_relation_privileges
    where ${is('namespace_name', name.schema)} and ${is('relation_name', name.identifier)} and identity_type = 'role'`);
  return rows.map(([privilege, role]) => [String(privilege), String(role)]);
}

/** The privileges of others than its owner, and that owner if it is not the session's user. */
async function grantsOn(
  query: Query,
  name: RelationName,
): Promise<{ grants: HeldGrant[]; owner: string | undefined; user: string }> {
  const { rows } = await query(`
    select array_to_string(c.relacl, chr(10)), pg_get_userbyid(c.relowner), current_user from ${RELATIONS} where ${isRelation(name)}`);
  const [list, owner, user] = rows[0] ?? [];
  const grants = String(list ?? '')
    .split('\n')
    .flatMap((entry): HeldGrant[] => {
      const [, group, quoted, bare, letters = ''] = ENTRY.exec(entry) ?? [];
      const who = quoted?.replaceAll('""', '"') ?? bare ?? '';
      if (!group && who === owner) return [];
      const kind = who ? (group ? 'group' : 'user') : 'public';
      return [...letters.matchAll(/(\w)(\*)?/g)].flatMap(([, letter = '', star]) => {
        const privilege = LETTERS[letter];
        return privilege ? { privilege, kind, grantee: who ? grantee(kind, who) : kind, mayPassOn: Boolean(star) } : [];
      });
    });
  for (const [privilege, role] of await roleGrantsOn(query, name)) {
    if (Object.values(LETTERS).includes(privilege) && !RESERVED_ROLE.test(role))
      grants.push({ privilege, kind: 'role', grantee: grantee('role', role), mayPassOn: false });
  }
  return { grants, owner: rows.length && owner !== user ? String(owner) : undefined, user: String(user) };
}

/**
 * Only a superuser, or a user with unrestricted access to the system's logs, sees the grants to every role.
 * `show grants` is no way round that: it too leaves out the roles that the user neither has nor owns.
 */
async function whyUnreadable(query: Query): Promise<Diagnostic | undefined> {
  // A query of a view that an old cluster lacks would fail the transaction.
  const { rows } = await query(`
    select usename, usesuper, (select count(*) from pg_class where relname = 'svv_user_info')
    from pg_user where usename = current_user`);
  const [user, isSuperuser, hasUserInfo] = rows[0] ?? [];
  if (user === undefined || isSuperuser === true) return undefined;
  const access = `select 1 from svv_user_info where user_name = ${dialect.literal(String(user))} and lower(syslog_access) = 'unrestricted'`;
  if (hasUserInfo && (await query(access)).rows.length) return undefined;
  return {
    message: `the user '${user}' cannot see the grants to roles that it neither has nor owns, so a rebuilt table or view loses any such grant`,
    hint: `have a superuser run 'alter user ${dialect.identifier(String(user))} syslog access unrestricted', or give those roles access through 'grants' or default privileges`,
  };
}

/** The warehouses whose user has been looked up. */
const checked = new WeakSet<Warehouse>();

/** The statements that give `to` the privileges that `from` has now. Its owner stays able to do everything. */
export async function grantsLike(query: Query, from: RelationName, to: RelationName): Promise<string[]> {
  const { grants, owner } = await grantsOn(query, from);
  const all = owner ? [...grants, { privilege: 'all', grantee: grantee('user', owner), mayPassOn: false }] : grants;
  return all.map(
    (each) =>
      `grant ${each.privilege} on ${dialect.qualified(to)} to ${each.grantee}${each.mayPassOn ? ' with grant option' : ''}`,
  );
}

export const privileges: Privileges = {
  async granted(query, name) {
    const { grants, user } = await grantsOn(query, name);
    return grants.filter((each) => each.grantee !== grantee('user', user));
  },

  async unreadable(query, warehouse) {
    if (checked.has(warehouse)) return undefined;
    const reason = await whyUnreadable(query);
    checked.add(warehouse);
    return reason;
  },

  async shares(query, name) {
    const roles = new Set((await roleGrantsOn(query, name)).map(([, role]) => role));
    return [...roles].flatMap((role) => (role.startsWith(DATASHARE) ? role.slice(DATASHARE.length) : []));
  },

  /** `group:readers` as dbt-redshift has it, or `group readers` as its users wrote before that. */
  grantee(given) {
    const [, kind = 'user', name = ''] = /^(?:(user|group|role)(?::|\s)\s*)?(.*)$/is.exec(given.trim()) ?? [];
    if (/^public$/i.test(name)) return 'public';
    const [, quoted] = /^"((?:[^"]|"")+)"$/.exec(name) ?? [];
    // A user's name keeps its case in quotes, which one such as `IAM:Ann` needs.
    return grantee(kind.toLowerCase(), quoted?.replaceAll('""', '"') ?? (/^\w+$/.test(name) ? folded(name) : name));
  },
};
