import type { BuildNode } from '../../compile/index.js';
import type { Session } from '../../session/index.js';
import { type SchemaName, type Sql, sql } from '../../sql/index.js';
import {
  ADJUSTMENT_TABLES,
  adjustmentTable,
  hasAdjustmentTables,
  ownTable,
  renamed,
  selectRows,
} from '../../state/index.js';
import { Binder } from '../rules/bind.js';
import { rowKeyText } from '../rules/row-text.js';
import { Originals } from './originals.js';

/** A row of `adjustment_audit`. For a row that was dropped or brought back, `field` is null. */
export interface AuditEntry {
  readonly runId: string;
  readonly dataDate: string;
  readonly ruleId: string;
  readonly stage: string;
  readonly rowKey: string;
  readonly field: string | null;
  readonly oldValue: string | null;
  readonly newValue: string | null;
  readonly approvedBy: string | null;
  /** In ISO form, in UTC. */
  readonly appliedAt: string;
  readonly action: 'applied' | 'reverted';
  readonly ruleVersion: string;
}

/** A row of `adjustment_rules`: a rule as it was when it came into force on its stage, or went out of it. */
export interface AuditedRule
  extends Pick<AuditEntry, 'runId' | 'dataDate' | 'ruleId' | 'stage' | 'approvedBy' | 'appliedAt' | 'ruleVersion'> {
  readonly action: 'applied' | 'withdrawn';
  readonly reason: string | null;
  readonly approvedAt: string | null;
  /** All its terms. */
  readonly definition: Readonly<Record<string, unknown>>;
}

/** What `adjustLog` gives: the changes that rules have made, and the rules themselves. */
export interface AuditTrail {
  /** The oldest first. */
  readonly entries: readonly AuditEntry[];
  /** How many entries there are, shown or not. */
  readonly total: number;
  readonly rules: readonly AuditedRule[];
}

export interface TrailFilter {
  readonly rule?: string | undefined;
  readonly stage?: string | undefined;
  /** Only so many of the newest entries. */
  readonly limit?: number | undefined;
}

export async function readTrail(
  session: Session,
  schema: SchemaName,
  { rule, stage, limit }: TrailFilter,
): Promise<AuditTrail> {
  if (!(await hasAdjustmentTables(session, schema))) return { entries: [], total: 0, rules: [] };
  const is = (column: string, value: string | undefined): string =>
    value === undefined ? '' : ` and ${column} = ${session.dialect.literal(value)}`;
  const where = `where action <> 'tried'${is('rule_id', rule)}${is('stage', stage)}`;
  const newestFirst = ['applied_at', 'stage', 'step', 'length(row_key)', 'row_key', 'field'].map(
    (each) => `${each} desc`,
  );
  const entries = await selectRows(
    session,
    ownTable(schema, 'adjustment_audit'),
    ADJUSTMENT_TABLES.adjustment_audit,
    `${where} order by ${newestFirst.join(', ')}${limit === undefined ? '' : ` limit ${limit}`}`,
  );
  const rules = await selectRows(
    session,
    ownTable(schema, 'adjustment_rules'),
    ADJUSTMENT_TABLES.adjustment_rules,
    `${where} order by applied_at, action desc, rule_id`,
  );
  const counted = await session.query(
    `select count(*) from ${adjustmentTable(session, schema, 'adjustment_audit')} ${where}`,
  );
  return {
    entries: entries.reverse().map(({ step, ...row }) => renamed<AuditEntry>(row)),
    total: Number(counted.rows[0]?.[0]),
    rules: rules.map((row) => renamed<AuditedRule>({ ...row, definition: JSON.parse(row.definition ?? '{}') })),
  };
}

/** What one rule in force has done to some rows. */
export interface RuleMet {
  readonly ruleId: string;
  readonly approvedBy: string | null;
  readonly rows: number;
  /** The fields that the rule has changed in those rows. */
  readonly fields: readonly string[];
}

/** The rules whose changes stand in these rows of a stage, in order. `rows` follows `from`, and has the stage's row key. */
export async function rulesThatChanged(session: Session, node: BuildNode, rows: Sql): Promise<RuleMet[]> {
  const { dialect } = session;
  const { effects } = new Originals(session, node);
  if (!(await session.find(effects))) return [];
  const keyText = rowKeyText(
    dialect,
    new Binder(dialect, node, await session.describe(sql`select * from ${rows}`)).key(),
  );
  const met = sql`${dialect.qualified(effects)} where field is not null and row_key in (select ${keyText} from ${rows})`;
  const byRule = await session.query(
    sql`select rule_id, approved_by, count(distinct row_key) from ${met} group by 1, 2 order by min(step)`,
  );
  const fields = byRule.rows.length
    ? (await session.query(sql`select distinct rule_id, field from ${met} order by 2`)).rows
    : [];
  return byRule.rows.map(([id, user, count]) => ({
    ruleId: String(id),
    approvedBy: user === null ? null : String(user),
    rows: Number(count),
    fields: fields.flatMap(([owner, field]) => (owner === id ? String(field) : [])),
  }));
}
