import { StarloomError } from '../../../errors/index.js';
import { type Bound, callValue, NativeFunction } from '../../values/functions.js';
import { asSequence, isTruthy } from '../../values/inspect.js';
import { toStr } from '../../values/text.js';
import type { Value } from '../../values/value.js';
import { type Member, Members, method } from '../members.js';
import type { Heading } from './column.js';
import { DataType } from './data-type.js';
import { type Keys, MappedSequence, sequenceMembers } from './mapped-sequence.js';
import { optionalLimit, printLines } from './output.js';
import { twoColumnText } from './print-table.js';
import { Table } from './table.js';

const PASSED_ON = ['distinct', 'exclude', 'group_by', 'join', 'limit', 'order_by', 'select', 'where'];
const TABLES_SHOWN = 20;

/** What `group_by` gives: tables with the same columns, each under its key. It always has at least one. */
export class TableSet extends MappedSequence<Table | TableSet> {
  constructor(
    tables: readonly (Table | TableSet)[],
    keys: Keys | null,
    readonly key: Heading,
  ) {
    super('TableSet', tables, keys);
  }

  get sample(): Table {
    const first = this.values[0] as Table | TableSet;
    return first instanceof Table ? first : first.sample;
  }

  protected override members(): Members<TableSet> {
    return MEMBERS;
  }

  structure(maxRows: number | null): string {
    const entries = this.entries().slice(0, maxRows ?? undefined);
    const sizes = entries.map(([key, table]) => [key === null ? '' : toStr(key), String(table.asSequence().length)]);
    return twoColumnText(['table', 'rows'], sizes, TABLES_SHOWN);
  }

  override toStr(): string {
    return this.structure(TABLES_SHOWN);
  }

  override toRepr(): string {
    return this.toStr();
  }
}

function merge(set: TableSet, [groups = null, name = null, type]: Bound): Table {
  const labels = asSequence(groups);
  if (labels && labels.length !== set.values.length) throw new StarloomError('merge() needs one group for each table');
  const heading = {
    name: isTruthy(name) ? toStr(name) : set.key.name,
    type: type instanceof DataType ? type : set.key.type,
  };
  const cells = set.entries().flatMap(([key, table], index) => {
    if (!(table instanceof Table)) throw new StarloomError('merge() cannot join groups that are themselves grouped');
    const label = heading.type.cast(labels ? (labels[index] ?? null) : key);
    return table.rows.values.map((row): Value[] => [label, ...row.values]);
  });
  return new Table([heading, ...set.sample.headings], cells, set.sample.output);
}

const onEachTable: Member<TableSet> = (self, name) =>
  new NativeFunction(name, ({ positional, keywords }) => {
    const tables = self.values.map((table) => callValue(table.getAttribute(name) ?? null, positional, keywords));
    return new TableSet(tables as (Table | TableSet)[], self.keys, self.key);
  });

const MEMBERS: Members<TableSet> = new Members(() => {
  const ofSample: Member<TableSet> = (self, name) => self.sample.getAttribute(name) ?? null;
  return {
    ...sequenceMembers(),
    ...Object.fromEntries(PASSED_ON.map((name) => [name, onEachTable])),
    key_name: (self) => self.key.name,
    key_type: (self) => self.key.type,
    column_names: ofSample,
    column_types: ofSample,
    merge: method(['groups?', 'group_name?', 'group_type?'], merge),
    print_structure: method(['max_rows?'], (self, [maxRows = TABLES_SHOWN]) =>
      printLines(self.sample, self.structure(optionalLimit(maxRows, 'max_rows'))),
    ),
  };
});
