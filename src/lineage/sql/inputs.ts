import type { BoundTable, Expression, Output, Relation } from './relations.js';

export interface TableColumn {
  readonly table: BoundTable;
  readonly column: Output;
  /** Whether its values pass unchanged, through nothing but selects and unions. */
  readonly isCopy: boolean;
}

/** The tables' columns that the values of one column are worked out from. Those that only choose rows are not among them. */
export function inputsOf(relation: Relation, index: number): TableColumn[] {
  const found = new Map<Output, TableColumn>();
  const seen = [new Set<Output>(), new Set<Output>()];

  function visit(owner: Relation, column: Output | undefined, isCopy: boolean): void {
    const visited = seen[Number(isCopy)];
    if (!column || visited?.has(column)) return;
    visited?.add(column);
    if (owner.kind === 'table')
      found.set(column, { table: owner, column, isCopy: isCopy && found.get(column)?.isCopy !== false });
    else
      follow(column.value, isCopy && (column.value.plain !== undefined || !['select', 'derived'].includes(owner.kind)));
  }

  function follow({ refs, subqueries }: Expression, isCopy: boolean): void {
    for (const { source, index } of refs) visit(source.relation, source.relation.columns[index], isCopy);
    for (const { relation: inner, node } of subqueries) {
      if (node.subquery_type === 'EXISTS') for (const clause of inner.clauses) follow(clause, false);
      else for (const column of inner.columns) visit(inner, column, false);
    }
  }

  visit(relation, relation.columns[index], true);
  return [...found.values()];
}
