import { type BuildNode, type Condition, type Rule, rowKeyOf, statusOf } from '../../compile/index.js';
import { didYouMean, type Place, Problems } from '../../errors/index.js';
import { AUDIT_COLUMNS, hasAuditColumns } from '../../materialize/index.js';
import { type Column, findColumn, joinSql, type MappedSql, writtenAt } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { conditionOn } from './conditions.js';
import { markColumns } from './marks.js';
import { operated } from './operations.js';
import { RuleError } from './values.js';

/** SQL about one column of a row. */
export interface Term {
  readonly column: Column;
  readonly sql: MappedSql;
}

/** A rule as SQL on its stage's columns. */
export interface BoundRule {
  readonly rule: Rule;
  readonly conditions: readonly Term[];
  /** The new value of each field that it adjusts. */
  readonly assignments: readonly Term[];
}

export function allOf(conditions: readonly Term[]): MappedSql {
  return joinSql(conditions.length ? conditions.map((each) => each.sql) : ['true'], ' and ');
}

/** Throws for any rule that has not expired and does not fit these columns: a draft's mistake is told before its approval. */
export function checkRules(dialect: Dialect, node: BuildNode, columns: readonly Column[], dataDate: string): void {
  const pending = (node.rules ?? []).filter((rule) => statusOf(rule, dataDate) !== 'expired');
  if (!pending.length) return;
  const binder = new Binder(dialect, node, columns);
  binder.key();
  binder.all(pending);
}

/** Binds rules to the columns of one stage. */
export class Binder {
  constructor(
    private readonly dialect: Dialect,
    private readonly node: BuildNode,
    readonly columns: readonly Column[],
  ) {}

  /** The columns that name a row in the audit trail. */
  key(): Column[] {
    const place = this.node.config.placeOf('row_key') ?? this.node.rules?.[0]?.place;
    return rowKeyOf(this.node).map((name) => this.#column(name, place, 'for its row key'));
  }

  /** Throws every mistake at once. */
  all(rules: readonly Rule[]): BoundRule[] {
    const problems = new Problems();
    const bound = rules.map((rule) => ({
      rule,
      conditions: rule.conditions.flatMap((each) => problems.attempt(() => this.condition(each)) ?? []),
      assignments: this.#assignments(rule, problems),
    }));
    problems.throwIfAny(RuleError);
    return bound;
  }

  condition(condition: Condition): Term {
    const column = this.#column(condition.field, condition.place);
    return { column, sql: writtenAt(`(${conditionOn(this.dialect, column, condition)})`, condition.place) };
  }

  #assignments(rule: Rule, problems: Problems): Term[] {
    const values = new Map<Column, MappedSql>();
    for (const adjustment of rule.adjustments) {
      problems.attempt(() => {
        const { field, place } = adjustment;
        const column = this.#column(field, place);
        this.#refuseFixed(column, place);
        const earlier = values.get(column)?.text ?? this.dialect.identifier(column.name);
        values.set(column, writtenAt(operated(this.dialect, column, earlier, adjustment), place));
      });
    }
    return [...values].map(([column, sql]) => ({ column, sql }));
  }

  #refuseFixed(column: Column, place: Place | undefined): void {
    const { node, dialect } = this;
    const isAmong = (names: readonly string[]): boolean => names.some((name) => findColumn([column], name));
    const refuse = (what: string, hint: string): never => {
      throw new RuleError({ message: `'${column.name}' ${what} '${node.name}', and cannot be adjusted`, place, hint });
    };
    const inParent = 'adjust it in a parent of this stage';
    const { star } = node;
    const ownKey =
      star?.kind === 'fact' ? [star.key ?? [], star.grain].flat() : star?.kind === 'dimension' ? star.naturalKey : [];
    if (isAmong([...rowKeyOf(node), ...ownKey.map(({ name }) => name)])) refuse('is a key of', inParent);
    // A fact is adjusted once its keys have been looked up.
    const lookups = star?.kind === 'fact' ? star.lookups : [];
    const probes = lookups.flatMap(({ as, match, at, range }) => [
      as,
      ...match.map(({ own }) => own),
      at,
      range?.value,
    ]);
    if (isAmong(probes.flatMap((each) => each?.name ?? []))) refuse('leads to a dimension of', inParent);
    const stamps = [
      ...(hasAuditColumns(node) ? AUDIT_COLUMNS : []),
      ...markColumns(dialect, node).map(({ name }) => name),
    ];
    if (isAmong(stamps)) refuse('is written by Starloom in', 'choose another field');
  }

  #column(name: string, place: Place | undefined, use = ''): Column {
    const column = findColumn(this.columns, name);
    if (column) return column;
    const names = this.columns.map((each) => each.name);
    const hint = didYouMean(name, names) ?? `it has: ${names.join(', ')}`;
    throw new RuleError({ message: `'${this.node.name}' has no column '${name}' ${use}`.trim(), place, hint });
  }
}
