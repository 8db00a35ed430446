import type { RelationName } from '../../sql/index.js';
import { type ExpressionNode, type QueryNode, sameName, Unanalysable } from './syntax.js';

/** A select with every name resolved. Column lineage, slices and traces are all read from this. */
export type Relation = BoundTable | Select | Combination | Derived;

/** One use of a relation: an entry of a `from`, or a branch of a union. */
export interface Source {
  readonly alias: string | undefined;
  readonly relation: Relation;
  /** For the first columns, as in `as t(a, b)`. */
  readonly names: readonly string[];
  /** The columns to its left that a lateral source reads. */
  readonly captured: readonly Ref[];
}

export interface Ref {
  readonly source: Source;
  readonly index: number;
}

export interface Subquery {
  readonly relation: Relation;
  readonly node: ExpressionNode;
  /** What is compared with its rows, as `x` in `x in (…)`. */
  readonly operand: Expression | undefined;
  /** The columns of enclosing selects that it reads. */
  readonly captured: readonly Ref[];
}

export interface Expression {
  readonly refs: readonly Ref[];
  /** Set where the expression is that column and no more. */
  readonly plain?: Ref | undefined;
  /** The partition keys of each window in it. */
  readonly windows: readonly (readonly Expression[])[];
  readonly subqueries: readonly Subquery[];
  readonly isAggregate: boolean;
  readonly isVolatile: boolean;
  readonly node?: ExpressionNode | undefined;
}

export interface Output {
  readonly name: string;
  readonly value: Expression;
  readonly type?: string | undefined;
  /** Which item of the select list gave it. */
  readonly item?: number | undefined;
  /** The warehouse makes up a name, and `name` is only near it. */
  readonly isUnnamed?: boolean | undefined;
}

interface Shape {
  readonly columns: Output[];
  readonly sources: readonly Source[];
  /** All that is worked out beside the columns: conditions, groups, order. */
  readonly clauses: readonly Expression[];
  /** Set where there may be more columns than are known. It adds the one of that name. */
  readonly discover?: ((name: string) => Output) | undefined;
}

export interface BoundTable extends Shape {
  readonly kind: 'table';
  readonly name: RelationName;
}

export interface Join {
  readonly type: 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';
  readonly pairing: 'condition' | 'asof' | 'positional';
  readonly left: Join | Source;
  readonly right: Join | Source;
  readonly condition: Expression;
  readonly equalities: readonly Equality[];
  /** Whether the condition asks nothing else. */
  readonly isOnEqualities: boolean;
}

export interface Equality {
  readonly sides: readonly [Ref, Ref];
  readonly matchesNulls: boolean;
}

export interface Select extends Shape {
  readonly kind: 'select';
  readonly node: QueryNode;
  readonly from: Join | Source | undefined;
  readonly where: Expression;
  /** Undefined where rows are not aggregated, and empty where all make one group. */
  readonly groups: readonly Expression[] | undefined;
  readonly hasGroupingSets: boolean;
  /** The partition keys of each window, and the keys of `distinct on`. */
  readonly partitions: readonly (readonly Expression[])[];
  readonly isLimited: boolean;
}

/** Each column's value refers to the branches that have it. */
export interface Combination extends Shape {
  readonly kind: 'union' | 'intersect' | 'except';
  readonly isLimited: boolean;
}

/** Its columns have a lineage, and its rows have none that can be followed. */
export interface Derived extends Shape {
  readonly kind: 'derived';
  /** Such as `a pivot`. */
  readonly what: string;
}

export const CONSTANT: Expression = { refs: [], windows: [], subqueries: [], isAggregate: false, isVolatile: false };

export function columnValue(ref: Ref): Expression {
  return { ...CONSTANT, refs: [ref], plain: ref };
}

/** An expression that is worked out from these. */
export function combined(parts: readonly Expression[]): Expression {
  return {
    refs: [...new Set(parts.flatMap((part) => part.refs))],
    windows: [...new Set(parts.flatMap((part) => part.windows))],
    subqueries: [...new Set(parts.flatMap((part) => part.subqueries))],
    isAggregate: parts.some((part) => part.isAggregate),
    isVolatile: parts.some((part) => part.isVolatile),
  };
}

export function sameRef(first: Ref | undefined, second: Ref | undefined): boolean {
  return first !== undefined && first.source === second?.source && first.index === second.index;
}

export function outputOf({ source, index }: Ref): Output {
  return source.relation.columns[index] as Output;
}

export function namesOf({ relation, names }: Source): string[] {
  return relation.columns.map(({ name }, index) => names[index] ?? name);
}

export function isJoin(from: Join | Source): from is Join {
  return 'pairing' in from;
}

export function sourcesIn(from: Join | Source | undefined): Source[] {
  if (!from) return [];
  return isJoin(from) ? [...sourcesIn(from.left), ...sourcesIn(from.right)] : [from];
}

export function subqueriesOf({ columns, clauses }: Relation): readonly Subquery[] {
  return [...new Set([...columns.map(({ value }) => value), ...clauses].flatMap((each) => each.subqueries))];
}

/** Where the name is, or -1. The parser does not say which names were quoted, so two spellings cannot be told apart. */
export function indexOfName(names: readonly string[], name: string): number {
  const index = names.findIndex((each) => sameName(each, name));
  if (index !== -1 && names.some((each) => each !== names[index] && sameName(each, name))) {
    throw new Unanalysable(`two columns are called '${name}', in different cases`);
  }
  return index;
}

/** The source's column of that name, which is taken on trust where not all its columns are known. */
export function refTo(source: Source, name: string): Ref | undefined {
  const index = indexOfName(namesOf(source), name);
  if (index !== -1) return { source, index };
  const { columns, discover } = source.relation;
  return discover && { source, index: columns.push(discover(name)) - 1 };
}

export function sourceOf(relation: Relation, alias?: string, names: readonly string[] = []): Source {
  return { alias, relation, names, captured: [] };
}
