import type { YamlNode } from '../../../project/index.js';
import type { Dict } from '../../../template/index.js';
import type { ColumnSpec } from '../../nodes.js';
import { list, optional, record, required, text } from '../declared/fields.js';

/** A model's `time_spine`, as dbt's manifest has it. `columns` are those that it must name, where it is checked. */
export function readTimeSpine(entry: YamlNode | undefined, columns: readonly ColumnSpec[] | undefined): Dict | null {
  const spine = entry?.get('time_spine');
  if (!spine) return null;
  const columnAt = (node: YamlNode): ColumnSpec => {
    const column = columns?.find(({ name }) => name === node.text());
    if (!column) throw node.error(`this model's 'columns' have no '${node.text()}'`);
    return column;
  };
  if (columns) {
    const { name, yaml } = columnAt(spine.require('standard_granularity_column'));
    if (!yaml.get('granularity'))
      throw yaml.error(`'${name}' has no 'granularity'`, "add one, such as 'granularity: day'");
    for (const each of spine.get('custom_granularities')?.items() ?? [])
      columnAt(each.get('column_name') ?? each.require('name'));
  }
  return record({
    standard_granularity_column: required(text),
    custom_granularities: optional(list(record({ name: required(text), column_name: optional(text) })), []),
  })(spine);
}
