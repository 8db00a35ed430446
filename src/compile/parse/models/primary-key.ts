import type { BuildNode } from '../../nodes.js';

const UNIQUENESS_TESTS = ['unique', 'unique_combination_of_columns'];

/** What dbt takes for a model's key: its constraint's columns, else those that its tests hold unique. */
export function inferPrimaryKey({ model, columns }: BuildNode, tests: readonly BuildNode[]): string[] {
  const declared = model?.constraints.find(({ type }) => type === 'primary_key');
  if (declared) return declared.columns.toSorted();
  const column = columns.find(({ constraints }) => constraints.some(({ type }) => type === 'primary_key'));
  if (column) return [column.name];
  if (!tests.length) return [];
  const uniqueness = tests.filter(({ genericTest }) => UNIQUENESS_TESTS.includes(genericTest?.name ?? ''));
  const unique = uniqueness.flatMap(testedColumns);
  const filled = tests.filter(({ genericTest }) => genericTest?.name === 'not_null').flatMap(testedColumns);
  const candidates = [
    unique.filter((name) => filled.includes(name)),
    uniqueness.filter(({ config }) => config.values.enabled).flatMap(testedColumns),
    unique,
  ];
  return [...new Set(candidates.find((names) => names.length))].sort();
}

function testedColumns({ genericTest }: BuildNode): string[] {
  const named = genericTest?.arguments.get('column_name') ?? genericTest?.arguments.get('combination_of_columns');
  return (Array.isArray(named) ? named : [named]).filter((name) => typeof name === 'string');
}
