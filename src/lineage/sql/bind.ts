import type { Column, RelationName } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import type { Parsed } from './parser.js';
import {
  type BoundTable,
  CONSTANT,
  type Combination,
  type Derived,
  namesOf,
  type Output,
  type Ref,
  type Relation,
  refTo,
  type Source,
  sourceOf,
} from './relations.js';
import type { Environment } from './scope.js';
import { bindSelect, isLimited } from './select.js';
import { type QueryNode, sameName, Unanalysable } from './syntax.js';

export interface Catalog {
  readonly dialect: Dialect;
  table(name: RelationName): BoundTable;
  /** The table that stands for a CTE of that name, whose own SQL is then not read. */
  standIn?(cte: string): BoundTable | undefined;
}

/** `isPartial` where the table may have more columns than these. */
export function tableOf(name: RelationName, known: readonly (string | Column)[], isPartial: boolean): BoundTable {
  const column = (each: string | Column): Output => ({
    ...(typeof each === 'string' ? { name: each } : each),
    value: CONSTANT,
  });
  const discover = isPartial ? column : undefined;
  return { kind: 'table', name, columns: known.map(column), sources: [], clauses: [], discover };
}

/** Resolves every name in a select. */
export function bind({ query, functions }: Parsed, catalog: Catalog): Relation {
  function bindQuery(node: QueryNode, outer: Environment): Relation {
    let environment = outer;
    for (const { key, value } of node.cte_map?.map ?? []) {
      const relation = catalog.standIn?.(key) ?? bindQuery(value.query.node, environment);
      environment = withCte(environment, key, relation, value.aliases);
    }
    if (node.select_list) return bindSelect(node, environment);
    if (!node.left || !node.right) throw new Unanalysable('its SQL is not one select');
    const first = bindQuery(node.left, environment);
    if (node.cte_name === undefined)
      return combination(node, [sourceOf(first), sourceOf(bindQuery(node.right, environment))]);
    const sources = [sourceOf(first)];
    const columns = [...first.columns];
    const whole: Derived = { kind: 'derived', what: 'a recursive CTE', columns, sources, clauses: [] };
    sources.push(sourceOf(bindQuery(node.right, withCte(environment, node.cte_name, whole, node.aliases))));
    columns.splice(0, columns.length, ...byPosition(sources));
    return whole;
  }
  const { putsSharedFirst } = catalog.dialect;
  return bindQuery(query, { functions, putsSharedFirst, table: catalog.table, ctes: new Map(), bind: bindQuery });
}

function withCte(
  environment: Environment,
  name: string,
  relation: Relation,
  names: readonly string[] = [],
): Environment {
  return { ...environment, ctes: new Map(environment.ctes).set(name.toLowerCase(), { relation, names }) };
}

function combination(node: QueryNode, sources: readonly Source[]): Combination {
  const kind = node.setop_type === 'EXCEPT' ? 'except' : node.setop_type === 'INTERSECT' ? 'intersect' : 'union';
  const isOpen = sources.some(({ relation }) => relation.discover);
  const byName = (name: string): Output =>
    gathered(
      name,
      sources.flatMap((source) => refTo(source, name) ?? []),
    );
  const shape = { kind, sources, clauses: [], isLimited: isLimited(node) } as const;
  if (node.setop_type !== 'UNION_BY_NAME') return { ...shape, columns: byPosition(sources) };
  const names = sources.flatMap(namesOf);
  const columns = names.filter((name, index) => names.findIndex((each) => sameName(each, name)) === index).map(byName);
  return { ...shape, columns, discover: isOpen ? byName : undefined };
}

function byPosition(sources: readonly Source[]): Output[] {
  const first = sources[0]?.relation.columns ?? [];
  if (sources.some(({ relation }) => relation.discover)) {
    throw new Unanalysable("a branch of its union selects '*' from a table whose columns are not known");
  }
  if (sources.some(({ relation }) => relation.columns.length !== first.length)) {
    throw new Unanalysable('the branches of its union have different numbers of columns');
  }
  return first.map(({ name, isUnnamed }, index) => ({
    ...gathered(
      name,
      sources.map((source) => ({ source, index })),
    ),
    isUnnamed,
  }));
}

function gathered(name: string, refs: readonly Ref[]): Output {
  return { name, value: { ...CONSTANT, refs } };
}
