import { type BuildNode, type Rule, ruleFromJson, rulesNotIn, ruleToJson } from '../../compile/index.js';
import type { ScopeBasis } from '../../project/index.js';
import type { MakeScratch, Session } from '../../session/index.js';
import { type RelationName, type SchemaName, type Sql, sql } from '../../sql/index.js';
import { adjustmentTable, ownSchemaOf } from '../../state/index.js';
import { EFFECT_COLUMNS, noEffects } from '../rules/evaluate.js';
import { stageName } from '../stages.js';
import { replaceRows } from './originals.js';

/** Appends to the audit trail of one stage. That is published with its rows. */
export class Trail {
  readonly #schema: SchemaName;
  /** The values of `run_id`, `data_date`, `stage` and `applied_at`. */
  readonly #stamp: string;

  readonly #session: Session;

  constructor({ session, node, basis }: { session: Session; node: BuildNode; basis: ScopeBasis }) {
    const { dialect } = session;
    const { invocation, dataDate = '' } = basis;
    this.#session = session;
    this.#schema = ownSchemaOf(session, node.relation);
    this.#stamp = [
      dialect.literal(invocation.id),
      `cast(${dialect.literal(dataDate)} as date)`,
      dialect.literal(stageName(node)),
      this.#time(new Date().toISOString()),
    ].join(', ');
  }

  /**
   * Puts `given` in place of those of the effects in force that meet `inScope`. Gives a table of the difference, in which `side` is 1
   * for a change that is made, -1 for one that is undone and 0 for one that stays.
   */
  async settle(inForce: RelationName, given: string | undefined, inScope: Sql, scratch: MakeScratch): Promise<string> {
    const session = this.#session;
    const { dialect } = session;
    const effects = given ?? `(${noEffects(session)}) as none`;
    const earlier = (await session.find(inForce))
      ? sql`union all select ${EFFECT_COLUMNS}, step, -1 from ${dialect.qualified(inForce)} where ${inScope}`
      : '';
    const difference = await scratch(sql`
      select ${EFFECT_COLUMNS}, max(step) as step, sum(side) as side
      from (select ${EFFECT_COLUMNS}, step, 1 as side from ${effects} ${earlier}) as sides group by ${EFFECT_COLUMNS}`);
    await replaceRows(session, inForce, inScope, `select * from ${effects}`);
    return difference;
  }

  /** With `isRenewed`, the changes that stay are told again, for a date that the stage was built anew for. */
  async append(difference: string, isRenewed: boolean): Promise<void> {
    const session = this.#session;
    const ifUndone = (undone: string, made: string): string => `case when side < 0 then ${undone} else ${made} end`;
    await session.query(`
      insert into ${adjustmentTable(session, this.#schema, 'adjustment_audit')} (
        run_id, data_date, stage, applied_at, rule_id, rule_version, approved_by, row_key, field, old_value, new_value, action, step)
      select ${this.#stamp}, rule_id, rule_version, approved_by, row_key, field,
        ${ifUndone('new_value', 'old_value')}, ${ifUndone('old_value', 'new_value')},
        ${ifUndone("'reverted'", "'applied'")}, ${ifUndone('-step', 'step')}
      from ${difference}${isRenewed ? '' : ' where side <> 0'}`);
  }

  /** Keeps a copy of each rule that comes into force on the stage, or goes out of it. One that is not of the base is only `tried`. */
  async appendRules(before: readonly Rule[], now: readonly Rule[], isBase: boolean): Promise<void> {
    const session = this.#session;
    const { dialect } = session;
    const text = (value: string | null | undefined): string => (value ? dialect.literal(value) : 'null');
    const only = (rules: readonly Rule[], others: readonly Rule[], action: string): string[] =>
      rulesNotIn(rules, others).map((rule) => {
        const texts = [rule.id, rule.version, rule.reason, rule.approval?.user, action, ruleToJson(rule)].map(text);
        return `(${this.#stamp}, ${this.#time(rule.approval?.timestamp)}, ${texts.join(', ')})`;
      });
    const rows = isBase
      ? [...only(before, now, 'withdrawn'), ...only(now, before, 'applied')]
      : only(now, before, 'tried');
    if (!rows.length) return;
    await session.query(`
      insert into ${adjustmentTable(session, this.#schema, 'adjustment_rules')} (
        run_id, data_date, stage, applied_at, approved_at, rule_id, rule_version, reason, approved_by, action, definition)
      values ${rows.join(', ')}`);
  }

  #time(iso: string | null | undefined): string {
    const { dialect } = this.#session;
    const text = iso ? dialect.literal(iso.replace('T', ' ').slice(0, -1)) : 'null';
    return `cast(${text} as ${dialect.typeName({ kind: 'timestamp' })})`;
  }
}

/** Rules as they were applied, in the order of `versions`. One whose copy is gone is left out. */
export async function storedRules(session: Session, node: BuildNode, versions: readonly string[]): Promise<Rule[]> {
  if (!versions.length) return [];
  const { rows } = await session.query(`
    select distinct rule_version, definition from ${adjustmentTable(session, ownSchemaOf(session, node.relation), 'adjustment_rules')}
    where rule_version in (${versions.map((each) => session.dialect.literal(each)).join(', ')})`);
  const copies = new Map(rows.map(([version, json]) => [version, ruleFromJson(String(json))]));
  return versions.flatMap((version) => copies.get(version) ?? []);
}
