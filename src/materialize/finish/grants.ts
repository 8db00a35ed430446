import type { BuildNode } from '../../compile/index.js';
import type { Diagnostic } from '../../errors/index.js';
import type { ReplaceObserver, Session } from '../../session/index.js';
import { type ExistingRelation, type RelationName, writtenAt } from '../../sql/index.js';
import { isTruthy, iterate, toStr } from '../../template/index.js';
import type { Dialect, Grant } from '../../warehouse/index.js';
import { type Build, policyOf, type Written, warn } from '../build.js';
import { relationOf } from './relation-value.js';

/** The built-in macros through which a project can change how privileges are given. */
const GRANTING_MACROS = [
  'apply_grants',
  'get_grant_sql',
  'get_revoke_sql',
  'get_show_grant_sql',
  'call_dcl_statements',
];
const EXTENDED_FLAG = 'redshift_grants_extended';
/** The privileges that dbt-redshift looks for without that flag. */
const BASIC_PRIVILEGES = ['select', 'insert', 'update', 'delete', 'references'];

type Wanted = Pick<Grant, 'privilege' | 'grantee'>;

/**
 * Follows the privileges of a node's relation through one write.
 *
 * dbt revokes nothing from a relation that it has just made, which starts with the default privileges alone. Here a
 * replacement is also given the old relation's, so those are revoked in dbt's stead, and the defaults are left.
 */
export class Access implements ReplaceObserver {
  #before: ExistingRelation | undefined;
  /** What the server gave the replacement by itself. */
  #defaults: readonly Grant[] | undefined;
  /** The datashares that held the old relation. */
  #shares: readonly string[] = [];

  private constructor(private readonly build: Build) {}

  /** Call before the relation is written. */
  static async of(build: Build): Promise<Access> {
    const access = new Access(build);
    const { node, session, scope } = build;
    if (node.config.values.grants.size || scope.overrides('apply_grants'))
      access.#before = await session.find(node.relation);
    return access;
  }

  async replacing(old: ExistingRelation): Promise<void> {
    const { session, dialect, node, scope } = this.build;
    const { privileges } = session.warehouse.driver;
    const unreadable = await privileges?.unreadable?.(session.query, session.warehouse);
    // With no place, it is said once in a run.
    if (unreadable) scope.basis.invocation.notice({ event: 'GrantsNotVisible', ...unreadable });
    if (privileges?.shares && dialect.denotes(node.relation, old))
      this.#shares = await privileges.shares(session.query, old);
  }

  async created(name: RelationName, actual: RelationName): Promise<void> {
    const { session, node } = this.build;
    if (this.#before && node.config.values.grants.size && name.identifier === node.relation.identifier)
      this.#defaults = await session.warehouse.driver.privileges?.granted(session.query, actual);
  }

  /** Gives the relation its `grants`. Without that config its privileges are left as they are. */
  async applyGrants({ isNew = false }: Written): Promise<void> {
    const { build } = this;
    const { node, session, scope } = build;
    const grants = node.config.values.grants;
    const { privileges } = session.warehouse.driver;
    // dbt empties a seed's table and fills it again.
    const isReloaded = node.resourceType === 'seed' && (await this.#wasKeptAs('table'));
    const isInPlace = this.#before !== undefined && (!isNew || isReloaded) && this.#before.kind === 'table';
    const usesMacros = GRANTING_MACROS.some((name) => scope.overrides(name));
    const mayHoldOthers = grants.size > 0 && this.#before !== undefined && !(usesMacros && isInPlace);
    const held =
      (mayHoldOthers && (await privileges?.granted(session.query, session.publisher.physicalName(node.relation)))) ||
      [];
    if (held.length) await this.#revoke(held, isInPlace);
    if (usesMacros) await scope.callMacro('apply_grants', await relationOf(build), grants, isInPlace);
    else if (privileges) await grant(session, node, held);
    else if (grants.size) {
      const message = "this warehouse has no privileges, so 'grants' has no effect";
      warn(build, 'GrantsNotSupported', { message, place: node.config.placeOf('grants') });
    }
  }

  /** Call after the hooks, which may have put it back. */
  async reportLostShares(): Promise<void> {
    const { build } = this;
    const { session, dialect, node } = build;
    if (!this.#shares.length) return;
    const kept = await session.warehouse.driver.privileges?.shares?.(
      session.query,
      session.publisher.physicalName(node.relation),
    );
    const table = dialect.qualified({ ...node.relation, database: null });
    for (const share of this.#shares.filter((each) => !kept?.includes(each))) {
      notice(build, 'DatashareLost', {
        message: `the old ${table} was in the datashare '${share}', and the new one is not`,
        hint: `add it in a post-hook, or have the datashare take in its schema's new tables ('set includenew')`,
      });
    }
  }

  /** Whether dbt would have kept the relation that was there, if it is of that kind. */
  async #wasKeptAs(kind: ExistingRelation['kind']): Promise<boolean> {
    return this.#before?.kind === kind && !isTruthy(await this.build.scope.callMacro('should_full_refresh'));
  }

  async #revoke(held: readonly Grant[], isInPlace: boolean): Promise<void> {
    const { build } = this;
    const { node, session, dialect } = build;
    const allowed = [...wantedGrants(session, node), ...((!isInPlace && this.#defaults) || [])];
    const unwanted = held.filter((each) => !allowed.some((other) => covers(other, each)));
    const place = node.config.placeOf('grants');
    const report = (kept: readonly Grant[], hint: string): void => {
      const list = kept.map(({ privilege, grantee }) => `${privilege} for ${grantee}`).join(', ');
      const message = `'${node.name}' keeps privileges that its 'grants' do not name: ${list}`;
      if (list) notice(build, 'GrantsKept', { message, place, hint });
    };
    const isRefreshed =
      node.config.values.materialized === 'materialized_view' && (await this.#wasKeptAs('materialized_view'));
    if (isRefreshed && !policyOf(build).managesAllGrants)
      return report(unwanted, 'as in dbt, only --full-refresh takes them from a materialized view');
    const revoked = unwanted.filter((each) => isManaged(build, each, isInPlace));
    // dbt's new relation would lack these, and whether the config once gave them cannot be known.
    if (!isInPlace && extendedFlag(build) === undefined) {
      const kept = unwanted.filter((each) => !revoked.includes(each));
      report(kept, `set the project's flag '${EXTENDED_FLAG}' to true to revoke them, or to false to keep them`);
    }
    for (const { privilege, grantee } of revoked)
      await session.query(
        writtenAt(`revoke ${privilege} on ${dialect.qualified(node.relation)} from ${grantee}`, place),
      );
  }
}

/** Gives what the node's `grants` name, but for those `held` already. It revokes nothing. */
export async function grant(session: Session, node: BuildNode, held: readonly Grant[] = []): Promise<void> {
  if (!session.warehouse.driver.privileges) return;
  const table = session.dialect.qualified(node.relation);
  const lacking = wantedGrants(session, node).filter((wanted) => !held.some((each) => covers(each, wanted)));
  for (const { privilege, grantee } of lacking)
    await session.query(writtenAt(`grant ${privilege} on ${table} to ${grantee}`, node.config.placeOf('grants')));
}

/** Warns of something that dbt passes in silence, so `--warn-error` must not fail for it. */
function notice({ scope, node }: Build, event: string, diagnostic: Diagnostic): void {
  scope.basis.invocation.notice({ event, place: node.place, ...diagnostic });
}

function wantedGrants({ warehouse, dialect }: Session, { config }: BuildNode): Wanted[] {
  return config
    .mapping('grants')
    .entries()
    .flatMap(([name, grantees]) => {
      const privilege = toStr(name).toLowerCase();
      if (!/^[a-z ]+$/.test(privilege)) throw config.error('grants', `'${privilege}' is not a privilege`);
      return iterate(grantees).map((each) => ({
        privilege,
        grantee: warehouse.driver.privileges?.grantee?.(toStr(each)) ?? roleName(dialect, toStr(each)),
      }));
    });
}

function covers(allowed: Wanted, held: Wanted): boolean {
  const bare = (grantee: string): string => grantee.replace(/^"([a-z_][a-z0-9_]*)"$/, '$1');
  const isSamePrivilege = allowed.privilege === held.privilege || /^all\b/.test(allowed.privilege);
  return isSamePrivilege && bare(allowed.grantee) === bare(held.grantee);
}

function extendedFlag({ scope }: Build): boolean | undefined {
  return scope.projectContext.project.root.settings.get('flags')?.get(EXTENDED_FLAG)?.boolean();
}

/** Whether `grants` has a say over it. dbt-redshift sees no group or role without its flag, and never `public`. */
function isManaged(build: Build, { kind, privilege }: Grant, isInPlace: boolean): boolean {
  if (!kind) return true;
  const isExtended = extendedFlag(build) ?? policyOf(build).managesAllGrants;
  if (kind === 'public') return !isInPlace || policyOf(build).managesAllGrants;
  return isExtended || (kind === 'user' && (!isInPlace || BASIC_PRIVILEGES.includes(privilege)));
}

/** As dbt sends it: a plain name is folded to lower case, and one in quotes is kept. */
function roleName(dialect: Dialect, given: string): string {
  if (/^\w+$/.test(given)) return given.toLowerCase();
  return /^"(?:[^"]|"")+"$/.test(given) ? given : dialect.identifier(given);
}
