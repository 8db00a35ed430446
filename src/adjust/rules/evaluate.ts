import type { BuildNode, Rule } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import type { MakeScratch, Session } from '../../session/index.js';
import { type Column, findColumn, joinSql, type Sql, sql } from '../../sql/index.js';
import { type Dialect, WarehouseError } from '../../warehouse/index.js';
import { allOf, Binder, type BoundRule } from './bind.js';
import { markColumns, marked } from './marks.js';
import { differs, rowKeyText, valueText } from './row-text.js';
import { kindOf } from './values.js';

/** What the trail says of a row that a rule has dropped. */
const EXCLUSION = "null, 'included', 'excluded'";

export const EFFECT_COLUMNS = 'rule_id, rule_version, approved_by, row_key, field, old_value, new_value';

/** The rows that rules work on. */
export interface Rows {
  readonly session: Session;
  readonly node: BuildNode;
  /** To follow `from`. */
  readonly rows: Sql;
  /** A condition on columns that no rule adjusts. Other rows are left alone. */
  readonly scope: Sql;
  readonly scratch: MakeScratch;
}

/** What rules make of some rows. */
export interface Evaluation {
  /** The rows that a rule may have changed, as the last left them, with `starloom_key`, `_changed` and `_excluded`. */
  readonly work: string;
  /** A row for each value that a rule changed and each row that one dropped: `EFFECT_COLUMNS` and `step`. */
  readonly effects: string;
  readonly keyText: string;
  /** The columns that have changed in some row. A column store writes the whole of each column that an update names. */
  readonly fields: Set<Column>;
}

export function noEffects({ dialect }: Session): string {
  const text = dialect.typeName({ kind: 'text' });
  const columns = EFFECT_COLUMNS.split(', ').map((name) => `cast('' as ${text}) as ${name}`);
  return `select * from (select ${columns.join(', ')}, 0 as step) as effects where 1 = 0`;
}

/**
 * Runs the rules in turn on a copy of the rows that any of them matches. Nothing else is written.
 * Until a rule changes a row, the row is as it came, so the conditions on those values miss none.
 */
export async function evaluate(
  { session, node, rows, scope, scratch }: Rows,
  rules: readonly Rule[],
  { onMatch, checksKeys = true }: { onMatch?: (rule: Rule, count: number) => void; checksKeys?: boolean } = {},
): Promise<Evaluation> {
  const { dialect } = session;
  const binder = new Binder(dialect, node, await session.describe(sql`select * from ${rows}`));
  const bound = binder.all(rules);
  const keyText = rowKeyText(dialect, binder.key());
  const anyMatch = joinSql(['false', ...bound.map(({ conditions }) => sql`(${allOf(conditions)})`)], ' or ');
  const work = await scratch(sql`
    select *, ${keyText} as starloom_key, false as starloom_changed, false as starloom_excluded
    from ${rows} where (${scope}) and (${anyMatch})`);
  const marks = markColumns(dialect, node).filter(({ name }) => findColumn(binder.columns, name));
  const evaluation = { work, effects: await scratch(noEffects(session)), keyText, fields: new Set(marks) };
  for (const [index, each] of bound.entries()) {
    const matches = sql`not starloom_excluded and ${allOf(each.conditions)}`;
    if (onMatch) {
      const counted = await session.query(sql`select count(*) from ${work} where ${matches}`);
      onMatch(each.rule, Number(counted.rows[0]?.[0]));
    }
    await run(session, evaluation, { ...each, matches, marks, step: index + 1 }).catch((error: unknown) => {
      throw blamed(error, each.rule);
    });
  }
  if (checksKeys) await refuseSharedKeys(session, node, withKeysOf(dialect, rows, binder.key(), work), evaluation);
  return evaluation;
}

/** A warehouse need not say where in a statement a value overflowed. */
function blamed(error: unknown, { id, place }: Rule): unknown {
  if (!(error instanceof WarehouseError)) return error;
  const { diagnostic, details } = error;
  const message = `the rule ${id} could not be applied: ${diagnostic.message}`;
  return new WarehouseError({ ...diagnostic, message, place: diagnostic.place ?? place }, details);
}

interface Step extends BoundRule {
  readonly matches: Sql;
  readonly marks: readonly Column[];
  readonly step: number;
}

async function run(session: Session, { work, effects, fields }: Evaluation, step: Step): Promise<void> {
  const { dialect } = session;
  const { rule, matches, assignments, marks } = step;
  const about = [rule.id, rule.version, rule.approval?.user].map((text) => (text ? dialect.literal(text) : 'null'));
  const record = async (change: Sql, condition: Sql): Promise<number> => {
    const select = sql`select ${about.join(', ')}, starloom_key, ${change}, ${String(step.step)} from ${work}`;
    return (await session.query(sql`insert into ${effects} ${select} where ${condition}`)).rowsAffected ?? 1;
  };
  if (rule.excludes) {
    if (!(await record(EXCLUSION, matches))) return;
    await session.query(sql`update ${work} set starloom_changed = true, starloom_excluded = true where ${matches}`);
    return;
  }
  const changes: Sql[] = [];
  const settings: Sql[] = marks.map((mark) => `${mark.name} = ${marked(dialect, mark, rule.id)}`);
  for (const { column, sql: value } of assignments) {
    const name = dialect.identifier(column.name);
    const isChanged = { ...value, text: differs(dialect, column, name, value.text) };
    const texts = { ...value, text: [name, value.text].map((each) => valueText(dialect, column, each)).join(', ') };
    // In a `case`, so that a row which does not match cannot overflow.
    const condition = sql`case when ${matches} then ${isChanged} else false end`;
    if (!(await record(sql`${dialect.literal(column.name)}, ${texts}`, condition))) continue;
    changes.push(condition);
    fields.add(column);
    settings.push(sql`${name} = ${value}`);
  }
  if (!changes.length) return;
  await session.query(
    sql`update ${work} set starloom_changed = true, ${joinSql(settings, ', ')} where ${joinSql(changes, ' or ')}`,
  );
}

/** At least the rows that share a key with a changed one. Numbers are compared much sooner than they are made text. */
function withKeysOf(dialect: Dialect, rows: Sql, key: readonly Column[], work: string): Sql {
  const number = key.find((column) => kindOf(dialect, column) === 'exact');
  if (!number) return rows;
  const name = dialect.identifier(number.name);
  return sql`${rows} join (select distinct ${name} as starloom_number from ${work} where starloom_changed) as starloom_numbers
    on ${dialect.sameKey(name, 'starloom_number', number.type)}`;
}

/** The trail names a row by its key, and the row is found by it again when its rule is removed. */
async function refuseSharedKeys(
  session: Session,
  node: BuildNode,
  rows: Sql,
  { work, keyText }: Evaluation,
): Promise<void> {
  const { rows: shared } = await session.query(sql`
    select row_key, count(*) from (select ${keyText} as row_key from ${rows}) as keyed
    where row_key in (select starloom_key from ${work} where starloom_changed)
    group by row_key having count(*) > 1 order by row_key limit 3`);
  if (!shared.length) return;
  const examples = shared.map(([key, count]) => `${String(key).slice(0, 80)} (${count} rows)`).join(', ');
  throw new StarloomError({
    message: `rows of '${node.name}' that a rule changes share their key with others: ${examples}`,
    place: node.config.placeOf('row_key') ?? node.rules?.[0]?.place,
    hint: "set 'row_key' to the columns that tell its rows apart",
  });
}

/** Writes the result into the table that the rows came from. */
export async function writeBack({ session, scope }: Rows, table: string, evaluation: Evaluation): Promise<void> {
  const { work, keyText, fields } = evaluation;
  await copyFields(
    session,
    { table, keyText, scope },
    [...fields],
    `${work} where starloom_changed and not starloom_excluded`,
  );
  if (!(await session.query(`select 1 from ${work} where starloom_excluded limit 1`)).rows.length) return;
  await session.query(
    sql`delete from ${table} where (${scope}) and ${keyText} in (select starloom_key from ${work} where starloom_excluded)`,
  );
}

/** Sets these fields of a table's rows to those of `source`, which follows `from` and has `starloom_key`. */
export async function copyFields(
  session: Session,
  { table, keyText, scope }: { readonly table: string; readonly keyText: string; readonly scope: Sql },
  fields: readonly Column[],
  source: Sql,
): Promise<void> {
  if (!fields.length) return;
  const names = fields.map(({ name }) => session.dialect.identifier(name));
  const aliased = names.map((name, index) => `${name} as starloom_${index}`).join(', ');
  const change = {
    table,
    source: sql`(select starloom_key, ${aliased} from ${source}) as starloom_source`,
    on: sql`(${scope}) and ${keyText} = starloom_key`,
  };
  const assignments = names.map((name, index) => `${name} = starloom_${index}`).join(', ');
  await session.query(session.dialect.updateMatching(change, assignments));
}
