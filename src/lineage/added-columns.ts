import type { BuildNode, Lookup } from '../compile/index.js';
import { toStr } from '../template/index.js';

/** A column that a node's relation has and its select does not. */
export interface AddedColumn {
  readonly name: string;
  /** What it is, in words. */
  readonly origin: string;
  /** The node's own columns that it follows from. */
  readonly from: readonly string[];
  readonly lookup?: Lookup;
}

/** The added columns that stand before the select's columns, and those that stand after. */
export function addedColumns(node: BuildNode): { before: AddedColumn[]; after: AddedColumn[] } {
  const { star, config } = node;
  const before: AddedColumn[] = [];
  const after: AddedColumn[] = [];
  const add = (list: AddedColumn[], names: readonly string[], origin: string, from: readonly string[] = []): void => {
    list.push(...names.map((name) => ({ name, origin, from })));
  };
  if (star && star.kind !== 'bridge' && star.key) {
    add(before, [star.key.name], 'a generated key', namesOf(star.kind === 'fact' ? star.grain : star.naturalKey));
  }
  for (const lookup of star?.lookups ?? []) {
    const from = namesOf([...lookup.match.map(({ own }) => own), lookup.at, lookup.range?.value]);
    before.push({ name: lookup.as.name, origin: `looked up in ${lookup.to.name}`, from, lookup });
  }
  if (star?.kind === 'dimension' && star.history) {
    const { validFrom, validTo, isCurrent } = star.history;
    add(after, [validFrom, validTo, isCurrent], "the dimension's history", namesOf([star.effectiveAt]));
  }
  if (star?.kind === 'bridge' && star.weightBy) add(after, ['weight'], "the bridge's weight", [star.weightBy.name]);
  if (node.resourceType === 'snapshot') {
    const named = (key: string): string => toStr(config.values.snapshotMetaColumnNames.get(key) ?? key);
    const [origin, time] = ["the snapshot's history", config.texts('updated_at')];
    add(after, [named('dbt_scd_id')], origin, [...config.values.uniqueKey, ...time]);
    add(after, ['dbt_updated_at', 'dbt_valid_from', 'dbt_valid_to'].map(named), origin, time);
    if (config.values.hardDeletes === 'new_record') add(after, [named('dbt_is_deleted')], origin);
  }
  if (config.values.adjustmentColumns) add(after, ['adjustment_flag', 'adjustment_ids'], 'set by the rules');
  if (config.values.auditColumns && (star || ['table', 'incremental'].includes(config.values.materialized ?? ''))) {
    add(after, ['created_at', 'updated_at', 'batch_id'], 'an audit column');
  }
  return { before, after };
}

function namesOf(columns: readonly ({ readonly name: string } | undefined)[]): string[] {
  return columns.flatMap((column) => column?.name ?? []);
}
