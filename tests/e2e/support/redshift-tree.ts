// The limits of Redshift that show only in a statement's structure.

// biome-ignore lint/suspicious/noExplicitAny: the parser's nodes have hundreds of shapes
type Tree = Record<string, any>;

const CATALOG = /^(pg_|information_schema$)/;
const LEADER_ONLY =
  /\b(?:current_schemas?|current_timestamp|localtime(?:stamp)?)\b|\b(?:now|age|isfinite|has_\w+_privilege|format_type|(?:obj|col)_description|pg_get_\w+) ?\(/;
const FRAMED = /^(sum|count|avg|min|max|first_value|last_value|nth_value|stddev\w*|var\w*)$/;
const SET_OPERATIONS = ['union', 'intersect', 'except'];

/** Calls `visit` for each member, which says whether to go into it. */
function walk(tree: unknown, visit: (key: string, node: Tree) => boolean | undefined): void {
  if (typeof tree !== 'object' || tree === null) return;
  for (const [key, node] of Object.entries(tree)) {
    if (typeof node === 'object' && node !== null && key !== 'span' && visit(key, node) !== false) walk(node, visit);
  }
}

function all(tree: unknown, wanted: string, entersSelects = true): Tree[] {
  const found: Tree[] = [];
  walk(tree, (key, node) => {
    if (key === wanted) found.push(node);
    return entersSelects || key !== 'select';
  });
  return found;
}

/** The names by which a select's own tables go. */
function ownersIn(select: Tree): string[] {
  const sources = [...(select.from?.expressions ?? []), ...(select.joins ?? []).map((join: Tree) => join.this)];
  return sources.map((source) => {
    const [node] = Object.values<Tree>(source);
    return node?.alias?.name ?? node?.name?.name;
  });
}

/** The tables of further out that a select names. A bare column's table is not known. */
function outerOwners(select: Tree): string[] {
  const own = ownersIn(select);
  const named = all(select, 'column', false).flatMap((column) => column.table?.name ?? []);
  return [...named, ...all(select, 'select', false).flatMap(outerOwners)].filter((name) => !own.includes(name));
}

function correlationFaults(select: Tree): string[] {
  const faults: string[] = [];
  const own = ownersIn(select);
  const reaches = (tree: unknown) => all(tree, 'select', false).flatMap(outerOwners);
  if (reaches(select).some((name) => !own.includes(name))) faults.push('a correlated subquery that skips a level');
  if (select.joins?.some((join: Tree) => /left|right|full/i.test(join.kind) && reaches(join.on).length)) {
    faults.push('a correlated subquery in the ON of an outer join');
  }
  if (outerOwners(select).length && all(select, 'window_function', false).length) {
    faults.push('a correlated subquery with a window function');
  }
  // The manual leaves this out. Redshift answers that the pattern "is not supported yet".
  if (all(select.expressions, 'exists', false).some((exists) => reaches(exists).length)) {
    faults.push('a correlated EXISTS in a select list');
  }
  return faults;
}

function windowFaults({ this: call, over }: Tree): string[] {
  const order: Tree[] = over?.order_by ?? [];
  const [kind = '', node] = Object.entries<Tree>(call)[0] ?? [];
  const isFramed = FRAMED.test(kind) || (kind.endsWith('function') && FRAMED.test(String(node?.name).toLowerCase()));
  return isFramed && order.length && !over.frame ? ['an ordered window aggregate with no frame'] : [];
}

function recursionFaults(statement: Tree): string[] {
  const { create_table: table, create_view: view, insert } = statement;
  let top = table?.as_select ?? view?.query ?? insert?.query ?? statement;
  while (top.subquery ?? top.paren) top = (top.subquery ?? top.paren).this;
  const allowed = [statement, top].flatMap((tree) => {
    const [kind = '', node] = Object.entries<Tree>(tree)[0] ?? [];
    return [node?.with, SET_OPERATIONS.includes(kind) ? all(node?.left, 'with')[0] : undefined];
  });
  return all(statement, 'with')
    .filter((clause) => clause.recursive)
    .flatMap((clause) => {
      if (!allowed.includes(clause)) return 'a recursive CTE in a subquery';
      const recurs = (cte: Tree) => all(cte.this, 'table').some(({ name }) => name?.name === cte.alias.name);
      return clause.ctes.some((cte: Tree) => recurs(cte) && !cte.columns?.length)
        ? 'a recursive CTE with no column list'
        : [];
    });
}

function conjunctsOf(condition: Tree | undefined): Tree[] {
  if (condition?.paren) return conjunctsOf(condition.paren.this);
  return condition?.and ? [condition.and.left, condition.and.right].flatMap(conjunctsOf) : condition ? [condition] : [];
}

/** `a = b or a is null and b is null`, also inside `coalesce`. */
function isNullSafeEquality({ or, coalesce }: Tree): boolean {
  const [equal = [], nulls = []] = (or ? [or.left, or.right] : (coalesce?.expressions ?? [])).map(conjunctsOf);
  return equal.length === 1 && Boolean(equal[0].eq) && nulls.length === 2 && nulls.every((each: Tree) => each.is_null);
}

/** Redshift hashes only a plain equality. Without one it refuses an UPDATE, and runs any other join as a nested loop. */
function joinFaults(statement: Tree): string[] {
  const { update, delete: removal } = statement;
  const joinsTarget = (update?.from_clause ?? removal?.using?.length) ? (update ?? removal).where_clause?.this : null;
  const joins = all(statement, 'joins').flatMap((list) => list.map((join: Tree) => join.on));
  const correlated = all(statement, 'exists').map((exists) => exists.this?.select?.where_clause?.this);
  const hasEquality = (condition: Tree) => conjunctsOf(condition).some(({ eq }) => eq && !eq.right.literal);
  const isNestedLoop = (condition: Tree) =>
    conjunctsOf(condition).some((each) => isNullSafeEquality(each) && (each.or || !hasEquality(condition)));
  return [
    ...(joinsTarget !== null && !hasEquality(joinsTarget) ? ['a target that is not part of an equijoin'] : []),
    ...([joinsTarget, ...joins, ...correlated].some(isNestedLoop) ? ['a null-safe join that is no equijoin'] : []),
  ];
}

function touchesUserTable(statement: Tree): boolean {
  const ctes = all(statement, 'ctes').flatMap((list) => list.map((cte: Tree) => cte.alias.name));
  const isStored = ({ name, schema }: Tree) =>
    name?.name && !ctes.includes(name.name) && !CATALOG.test(schema?.name ?? '') && !CATALOG.test(name.name);
  return Boolean(statement.create_table ?? statement.insert) || all(statement, 'table').some(isStored);
}

export function faultsInTree(statement: Tree, code: string): string[] {
  const selects = all(statement, 'select');
  return [
    ...(selects.length > 1 || !statement.select ? selects.flatMap(correlationFaults) : []),
    ...(/^(update|delete)\b| is null/.test(code) ? joinFaults(statement) : []),
    ...(code.includes('over') ? all(statement, 'window_function').flatMap(windowFaults) : []),
    ...(code.includes('with recursive') ? recursionFaults(statement) : []),
    ...(LEADER_ONLY.test(code) && touchesUserTable(statement) ? ['a function of the leader node on stored rows'] : []),
    ...(code.includes('concat') &&
    all(statement, 'function').some(({ name, args }) => name === 'concat' && args.length !== 2)
      ? ['concat of other than two values']
      : []),
  ];
}
