import { expect, test } from 'vitest';
import { Dag } from '../../graph/index.js';
import { criticalPath } from './critical-path.js';

const pathOf = (parents: Record<string, string[]>, times: Record<string, number>) =>
  criticalPath(
    new Dag(new Map(Object.entries(parents).map(([id, parents]) => [id, { parents }]))),
    new Map(Object.entries(times)),
  );

test('the critical path is the longest chain, and need not hold the slowest node', () => {
  const parents = { a: [], b: ['a'], inlined: ['b'], c: ['a'], d: ['inlined', 'c'], slow: [] };
  expect(pathOf(parents, { a: 2, b: 3, c: 1, d: 2, slow: 6 })).toEqual(['a', 'b', 'd']);
  expect(pathOf(parents, { a: 2, b: 3, c: 1, d: 2, slow: 8 })).toEqual(['slow']);
  expect(pathOf(parents, {})).toEqual([]);
});
