import type { Dimension } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { type Column, findColumn, isNumberType } from '../../sql/index.js';
import type { Build } from '../build.js';
import { declaredColumn } from '../star/checks.js';

/** The part that each column of a dimension's select plays. */
export class ColumnRoles {
  readonly member: readonly Column[];
  readonly effectiveAt: Column | undefined;
  /** A change in one of these starts a version. */
  readonly tracked: readonly Column[];
  /** These hold their newest value in every version. */
  readonly overwritten: readonly Column[];
  readonly tolerances: ReadonlyMap<Column, string>;

  constructor(
    private readonly build: Build,
    dimension: Dimension,
    readonly given: readonly Column[],
  ) {
    const { name } = build.node;
    this.member = dimension.naturalKey.map((each) => declaredColumn(given, each, name));
    this.effectiveAt = dimension.effectiveAt && declaredColumn(given, dimension.effectiveAt, name);
    const attributes = given.filter((column) => !this.member.includes(column) && column !== this.effectiveAt);
    const listed = dimension.track?.map((each) => declaredColumn(given, each, name)) ?? attributes;
    this.tracked = attributes.filter((column) => listed.includes(column));
    this.overwritten = attributes.filter((column) => !listed.includes(column));
    this.tolerances = new Map(
      dimension.tolerances.flatMap((tolerance): [Column, string][] => {
        const column = declaredColumn(given, tolerance, name);
        // An overwritten number starts no version, however far it moves.
        if (isNumberType(column.type) && this.overwritten.includes(column)) return [];
        if (isNumberType(column.type) && this.tracked.includes(column)) return [[column, tolerance.amount]];
        const what = attributes.includes(column) ? column.type : 'not tracked';
        const message = `a tolerance is for a tracked number, and '${column.name}' is ${what}`;
        throw new StarloomError({ message, place: tolerance.place });
      }),
    );
  }

  /** The natural key's columns, for a select list. */
  members(owner?: string): string {
    return this.build.dialect.columnList(this.member, owner);
  }

  sameMember(left: string, right: string): string {
    return this.member.map((column) => `${this.cell(left)(column)} = ${this.cell(right)(column)}`).join(' and ');
  }

  cell(owner?: string): (column: Column) => string {
    return (column) => this.build.dialect.columnList([column], owner);
  }

  /** The value in the row before. `over` is the window. */
  previous(over: string): CellOf {
    return (column) => `lag(${this.cell()(column)}) ${over}`;
  }

  /** Whether any of `columns` is not the very same on both sides. */
  differ(columns: readonly Column[], left: CellOf, right: CellOf): string {
    const { dialect } = this.build;
    const side = (cell: CellOf, column: Column): string => dialect.comparable(cell(column), column.type);
    return anyOf(columns.map((column) => `not (${dialect.same(side(left, column), side(right, column))})`));
  }

  /** A change that no tolerance can excuse. */
  changedOutright(left: CellOf, right: CellOf): string {
    const exact = this.tracked.filter((column) => !this.tolerances.has(column));
    const nulls = [...this.tolerances.keys()].map(
      (column) => `(${left(column)} is null) <> (${right(column)} is null)`,
    );
    return anyOf([this.differ(exact, left, right), ...nulls]);
  }

  /** The first test is for NaN and infinity, whose difference from themselves is NaN, which exceeds any number. */
  movedPastTolerance(left: CellOf, right: CellOf): string {
    const moves = [...this.tolerances].map(([column, amount]) => {
      const [a, b] = [left(column), right(column)];
      return `coalesce(${a} <> ${b} and greatest(${a}, ${b}) - least(${a}, ${b}) > ${amount}, false)`;
    });
    return anyOf(moves);
  }

  changed(left: CellOf, right: CellOf): string {
    return anyOf([this.changedOutright(left, right), this.movedPastTolerance(left, right)]);
  }

  /** The columns of a stored table that the select no longer gives. */
  retired(stored: readonly Column[]): Column[] {
    return stored.filter(({ name }) => !findColumn(this.given, name));
  }
}

/** Gives the SQL for one side's value of a column. */
export type CellOf = (column: Column) => string;

function anyOf(conditions: readonly string[]): string {
  return conditions.length ? `(${conditions.join(' or ')})` : 'false';
}
