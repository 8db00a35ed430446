import { kindOf } from '../adjust/index.js';
import { StarloomError } from '../errors/index.js';
import { type Column, isOfFamily } from '../sql/index.js';
import { columnOf, type Input, type Surroundings } from './model-text.js';

const isNested = (type: string): boolean => isOfFamily(type, 'struct', 'list', 'json') || type === 'super';

/** Some cells of a row, as they were shown, by their columns' names. */
export type ShownCells = readonly (readonly [column: string, cell: string | null])[];

/**
 * Conditions that find the row again, the shortest first: by `key`, which may be that of a batch and not of a row, and
 * then by more cells. The last digits of a float may differ from one reading of a view to the next, so floats come last.
 */
export function rowConditions(
  cells: ShownCells,
  key: readonly string[],
  input: Input,
  { dialect, spelled }: Surroundings,
): string[] {
  const equal = ({ name, type }: Column, cell: string | null): string => {
    if (cell === null) return `${spelled(name)} is null`;
    if (dialect.isText(type)) return `${spelled(name)} = ${dialect.literal(cell)}`;
    const isBare = kindOf(dialect, { name, type }) === 'exact' && /^-?\d+(\.\d+)?$/.test(cell);
    return `${spelled(name)} = ${isBare ? cell : `cast(${dialect.literal(cell)} as ${type})`}`;
  };
  const all = cells
    .map(([name, cell]) => ({ column: columnOf(input, name), cell }))
    .filter(({ column }) => !isNested(column.type));
  if (!all.length) throw new StarloomError(`no column of '${input.node.name}' can tell its rows apart`);
  const steady = all.filter(({ column }) => kindOf(dialect, column) !== 'float');
  const keyed = all.filter(({ column }) => key.some((name) => name.toLowerCase() === column.name.toLowerCase()));
  const choices = [keyed.length === key.length ? keyed : [], steady, all].filter(({ length }) => length);
  return [...new Set(choices.map((some) => some.map(({ column, cell }) => equal(column, cell)).join(' and ')))];
}
