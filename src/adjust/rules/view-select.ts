import type { Rule } from '../../compile/index.js';
import type { Build } from '../../materialize/index.js';
import { type Column, enclosed, findColumn, joinSql, type MappedSql, type Sql, sql } from '../../sql/index.js';
import { allOf, Binder } from './bind.js';
import { markColumns, marked, unmarked } from './marks.js';
import { differs } from './row-text.js';
import { RuleError } from './values.js';

/** Each rule is a subquery around the one before, and warehouses limit their nesting. */
const MOST_RULES = 50;
/** A planner that folds the subqueries into one expression multiplies its size with each. */
const FOLDED_RULES = 3;

/** The select with the marks that it lacks, as they are before any rule. */
export async function withMarks({ session, dialect, node, select }: Build): Promise<MappedSql> {
  const marks = markColumns(dialect, node);
  const columns = marks.length ? await session.describe(select) : [];
  const added = marks
    .filter(({ name }) => !findColumn(columns, name))
    .map((mark) => `${unmarked(mark)} as ${mark.name}`);
  return added.length ? sql`select *, ${added.join(', ')} from ${enclosed(select)} as unmarked` : select;
}

/** For a view, which stores no rows: a select that adjusts them as they are read. */
export function adjustingSelect(build: Build, columns: readonly Column[], rules: readonly Rule[]): MappedSql {
  const { dialect, node } = build;
  if (rules.length > MOST_RULES) {
    const message = `a view may have at most ${MOST_RULES} rules in force`;
    throw new RuleError({ message, place: rules[MOST_RULES]?.place, hint: `make '${node.name}' a table` });
  }
  const marks = markColumns(dialect, node);
  return new Binder(dialect, node, columns).all(rules).reduce((rows, { rule, conditions, assignments }, index) => {
    const matches = allOf(conditions);
    const from = sql`${enclosed(rows)} as before_${String(index + 1)}`;
    if (rule.excludes) return sql`select * from ${from} where case when ${matches} then false else true end`;
    const changes = assignments.map(({ column, sql: value }) =>
      differs(dialect, column, dialect.identifier(column.name), value.text),
    );
    const cells = columns.map((column): Sql => {
      const name = dialect.identifier(column.name);
      const mark = findColumn(marks, column.name);
      const value = mark
        ? `case when ${changes.join(' or ')} then ${marked(dialect, mark, rule.id)} else ${name} end`
        : assignments.find((each) => each.column === column)?.sql;
      return value ? sql`cast(case when ${matches} then ${value} else ${name} end as ${column.type}) as ${name}` : name;
    });
    const isFenced = index % FOLDED_RULES === FOLDED_RULES - 1 && index < rules.length - 1;
    return sql`select ${joinSql(cells, ', ')} from ${from}${isFenced ? ' offset 0' : ''}`;
  }, build.select);
}
