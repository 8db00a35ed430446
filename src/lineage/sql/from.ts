import { bindExpression } from './expressions.js';
import { bindPivot } from './pivot.js';
import {
  CONSTANT,
  combined,
  type Derived,
  type Equality,
  type Expression,
  type Join,
  type Output,
  type Ref,
  type Source,
} from './relations.js';
import { bindWithin, type Environment, knownColumn, presumedColumn, Scope, type Visible, visibleOf } from './scope.js';
import { relationNameOf } from './survey.js';
import { conjuncts, type ExpressionNode, type FromNode, sameName, Unanalysable } from './syntax.js';

export interface From extends Visible {
  readonly tree: Join | Source;
  /** The conditions of all its joins. */
  readonly conditions: readonly Expression[];
}

export const NOTHING: Visible = { sources: [], columns: [] };

/** The columns of the table functions that do not give one, called as they are. */
const FUNCTION_COLUMNS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^jsonb?_each(?:_text)?$|^json_tree$/, ['key', 'value']],
  [/^jsonb?_array_elements(?:_text)?$/, ['value']],
];
const ONE_COLUMN = /^(?:range|generate_series|generate_subscripts|unnest|jsonb?_object_keys|\w+_to_table)$/;

/** `before` is what stands to the left, which a lateral subquery or a function may read. */
export function bindFrom(node: FromNode, environment: Environment, before: Visible = NOTHING): From {
  if (node.left && node.right) {
    const left = bindFrom(node.left, environment, before);
    return bindJoin(node, left, bindFrom(node.right, environment, beside(before, left)), environment);
  }
  const source = bindSource(node, new Scope(environment, before));
  return { ...visibleOf(source), tree: source, conditions: [] };
}

function beside(left: Visible, right: Visible): Visible {
  return { sources: [...left.sources, ...right.sources], columns: [...left.columns, ...right.columns] };
}

function bindSource(node: FromNode, scope: Scope): Source {
  const { environment } = scope;
  const { alias, column_name_alias: names = [] } = node;
  if (node.subquery) return { alias, names, ...bindWithin(scope, node.subquery.node) };
  if (node.type === 'BASE_TABLE') {
    const name = relationNameOf(node);
    const cte = name.schema === null ? environment.ctes.get(name.identifier.toLowerCase()) : undefined;
    const all = [...names, ...(cte?.names.slice(names.length) ?? [])];
    return {
      alias: alias ?? name.identifier,
      relation: cte?.relation ?? environment.table(name),
      names: all,
      captured: [],
    };
  }
  if (node.source)
    return { alias, names, relation: bindPivot(node, bindFrom(node.source, environment), environment), captured: [] };
  if (!node.function && !node.values) throw new Unanalysable('it reads a description of a table');
  const captured: Ref[] = [];
  const inner = new Scope({ ...environment, outer: { scope, captured } }, NOTHING);
  const relation = node.function ? bindCall(node, node.function, inner) : bindValues(node.values ?? [], inner);
  return { alias: alias ?? node.function?.function_name, names, relation, captured };
}

function bindValues(rows: readonly (readonly ExpressionNode[])[], scope: Scope): Derived {
  const columns = (rows[0] ?? []).map((_, index) => ({
    name: `col${index}`,
    value: combined(rows.map((row) => bindExpression(row[index], scope))),
  }));
  return { kind: 'derived', what: 'a list of values', columns, sources: [], clauses: [] };
}

function bindCall(node: FromNode, call: ExpressionNode, scope: Scope): Derived {
  const name = call.function_name ?? '';
  const listed = FUNCTION_COLUMNS.find(([pattern]) => pattern.test(name))?.[1];
  const own = listed ?? (ONE_COLUMN.test(name) ? [name] : undefined);
  // A function that reads files takes bare words for texts, and `name = value` for its options.
  const given = (call.children ?? []).filter((each) => own || (each.class !== 'COMPARISON' && !each.column_names));
  const value = combined(given.map((each) => bindExpression(each, scope)));
  const columns: Output[] = (own ?? []).map((each) => ({ name: each, value }));
  if (node.with_ordinality === 'WITH_ORDINALITY') columns.push({ name: 'ordinality', value });
  for (const each of node.column_name_alias?.slice(columns.length) ?? []) columns.push({ name: each, value });
  const discover = own ? undefined : (each: string): Output => ({ name: each, value });
  return { kind: 'derived', what: `${name}()`, columns, sources: [], clauses: [value], discover };
}

function bindJoin(node: FromNode, left: From, right: From, environment: Environment): From {
  const type = (node.join_type === 'OUTER' ? 'full' : node.join_type?.toLowerCase()) as Join['type'];
  const both = beside(left, right);
  const scope = new Scope(environment, both);
  const shared = sharedNames(node, left, right).map((name) => ({
    name,
    left: side(left, name),
    right: side(right, name),
  }));
  const equalities = [
    ...equalitiesIn(node.condition, scope),
    // The last column of `asof join … using` is compared by order.
    ...(node.ref_type === 'ASOF' ? shared.slice(0, -1) : shared).flatMap((each) =>
      equality(each.left, each.right, false),
    ),
  ];
  const condition = combined([
    bindExpression(node.condition, scope),
    ...shared.flatMap((each) => [each.left, each.right]),
  ]);
  const pairing = node.ref_type === 'ASOF' ? 'asof' : node.ref_type === 'POSITIONAL' ? 'positional' : 'condition';
  const isOnEqualities = equalities.length === conjuncts(node.condition).length + shared.length;
  const tree: Join = { type, pairing, left: left.tree, right: right.tree, condition, equalities, isOnEqualities };
  const conditions = [...left.conditions, ...right.conditions, condition];
  if (type === 'semi' || type === 'anti') return { ...left, tree, conditions };

  const merged = shared.map((each) => ({
    name: each.name,
    value: type === 'full' ? combined([each.left, each.right]) : type === 'right' ? each.right : each.left,
  }));
  const mergedAs = (column: Output): Output | undefined => merged.find(({ name }) => sameName(name, column.name));
  const kept = left.columns.map((column) => ({ ...column, value: (mergedAs(column) ?? column).value }));
  const presumed = merged.filter(({ name }) => !kept.some((column) => sameName(column.name, name)));
  const all = [...presumed, ...kept, ...right.columns.filter((column) => !mergedAs(column))];
  const columns = environment.putsSharedFirst ? [...merged, ...all.filter((column) => !mergedAs(column))] : all;
  return { sources: both.sources, columns, tree, conditions };
}

function sharedNames(node: FromNode, left: From, right: From): readonly string[] {
  if (node.ref_type !== 'NATURAL') return node.using_columns ?? [];
  if ([...left.sources, ...right.sources].some(({ relation }) => relation.discover)) {
    throw new Unanalysable('the columns of a side of its natural join are not known');
  }
  return left.columns.map(({ name }) => name).filter((name) => knownColumn(right, name));
}

function side(from: From, name: string): Expression {
  const value = knownColumn(from, name) ?? presumedColumn(from.sources, name);
  if (!value) throw new Unanalysable(`a side of its join has no column '${name}'`);
  return value;
}

function equality({ plain: left }: Expression, { plain: right }: Expression, matchesNulls: boolean): Equality[] {
  return left && right ? [{ sides: [left, right], matchesNulls }] : [];
}

/** The pairs of columns that are equal wherever the condition holds. */
function equalitiesIn(condition: ExpressionNode | undefined, scope: Scope): Equality[] {
  const column = (node?: ExpressionNode): Expression => (node?.column_names ? bindExpression(node, scope) : CONSTANT);
  return conjuncts(condition)
    .filter(({ type }) => type === 'COMPARE_EQUAL' || type === 'COMPARE_NOT_DISTINCT_FROM')
    .flatMap(({ type, left, right }) => equality(column(left), column(right), type !== 'COMPARE_EQUAL'));
}
