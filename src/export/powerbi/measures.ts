import { isNumberType } from '../../sql/index.js';
import { distinctNames } from '../names.js';
import type { Measure, ModelTable } from './model.js';
import { findField, requireField } from './tables.js';
import { daxField } from './text.js';

/** Each leaves nulls out, as in SQL. */
const ROLL_UPS: Readonly<Record<string, { readonly label: string; readonly dax: string }>> = {
  sum: { label: 'Sum of', dax: 'SUM' },
  avg: { label: 'Average of', dax: 'AVERAGE' },
  min: { label: 'Minimum of', dax: 'MIN' },
  max: { label: 'Maximum of', dax: 'MAX' },
  count: { label: 'Count of', dax: 'COUNTA' },
  count_distinct: { label: 'Distinct count of', dax: 'DISTINCTCOUNTNOBLANK' },
};

/** Names are unique in the whole model, so one that two facts share takes its table's name too. */
export function measuresOf(tables: readonly ModelTable[]): Measure[] {
  const wanted = tables
    .flatMap(rollUpsOf)
    .map((each) => ({ ...each, name: `${ROLL_UPS[each.rollUp]?.label} ${each.field.name}` }));
  const distinct = distinctNames(
    ' ',
    tables.flatMap(({ fields }) => fields.map(({ name }) => name)),
  );
  return wanted.map((measure) => {
    const isShared = wanted.some(
      (other) => other !== measure && other.name.toLowerCase() === measure.name.toLowerCase(),
    );
    return { ...measure, name: distinct(isShared ? `${measure.name} (${measure.table.name})` : measure.name) };
  });
}

/** A fact that declares none has the sums of its numbers that are no keys. */
function rollUpsOf(table: ModelTable): Omit<Measure, 'name'>[] {
  const { star, config } = table.node;
  if (star?.kind !== 'fact') return [];
  if (star.measures.length)
    return star.measures.map((each) => ({ table, field: requireField(table, each), rollUp: each.rollUp }));
  const matched = star.lookups.flatMap(({ match }) => match.map(({ own }) => own));
  const keys = [...[...star.grain, ...matched].map(({ name }) => name), ...config.partitions()].map((name) =>
    findField(table, name),
  );
  return table.fields
    .filter((field) => isNumberType(field.source.type) && !field.isKey && !keys.includes(field))
    .filter(({ name }) => !/(^|_)(id|key)$/i.test(name))
    .map((field) => ({ table, field, rollUp: 'sum' }));
}

/** `table` is the measure's own, or a copy of it. */
export function rollUpDax({ field, rollUp }: Measure, table: ModelTable): string {
  return `${ROLL_UPS[rollUp]?.dax}(${daxField(field.name, table.name)})`;
}
