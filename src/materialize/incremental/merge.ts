import { didYouMean } from '../../errors/index.js';
import { type Column, findColumn, joinSql, sql, writtenAt } from '../../sql/index.js';
import { Dict, iterate, toRepr, toStr, type Value } from '../../template/index.js';
import type { IncrementalLoad } from '../build.js';
import { AUDIT_COLUMNS, hasAuditColumns } from '../columns/audit-columns.js';
import { isTrial } from '../trial.js';
import { insertAll, predicatesOf, type Strategy } from './load.js';
import { type Action, CLAUSES, type Clause, INCOMING, STORED, sendMerge } from './merge-statement.js';

export const merge: Omit<Strategy, 'replaces'> = {
  needsUniqueKeys: true,
  updates({ build: { node }, columns }) {
    const [only, excluded] = ['merge_update_columns', 'merge_exclude_columns'].map((key) =>
      node.config.texts(key).map((name) => findColumn(columns, name)),
    );
    return columns.filter((column) => (only?.length ? only.includes(column) : !excluded?.includes(column)));
  },
  async write(load) {
    const { build, batch, keys } = load;
    const { config } = build.node;
    if (keys.isEmpty && !config.isGiven(CLAUSES) && !config.isGiven('merge_insert_condition')) return insertAll(load);
    if (keys.names.length < keys.texts.length) {
      const hint = "select the expression as a column, or use the strategy 'delete+insert'";
      throw config.error('unique_key', "the strategy 'merge' takes columns as its unique_key", hint);
    }
    const matches = (await keys.joinWith(batch)).on((name) => [`${STORED}.${name}`, `${INCOMING}.${name}`]);
    const given = (key: string): Value => config.get(key) ?? null;
    const update = Dict.of({
      include: given('merge_update_columns'),
      exclude: given('merge_exclude_columns'),
      set_expressions: given('merge_update_set_expressions'),
    });
    const clauses = (key: string, usual: Record<string, Value>): Clause[] =>
      iterate(config.mapping(CLAUSES).get(key) ?? [Dict.of(usual)]).map((each) => clause(load, key, each));
    const all = [
      ...clauses('when_matched', { action: 'update', condition: given('merge_update_condition'), update }),
      ...clauses('when_not_matched', { action: 'insert', condition: given('merge_insert_condition') }),
    ];
    // A row that a sample lacks is not gone from the source.
    const isAboutAbsence = ({ side }: Clause): boolean => /source/i.test(side ?? '');
    const sent = isTrial(build) ? all.filter((each) => !isAboutAbsence(each)).map(withoutDelete) : all;
    return sent.length ? sendMerge(load, sql`${matches.text || 'false'}${predicatesOf(build)}`, sent) : 0;
  },
};

function withoutDelete(clause: Clause): Clause {
  return clause.action.verb === 'delete' ? { ...clause, action: { verb: 'do nothing' } } : clause;
}

function textsAt(dict: Value | undefined, key: string): string[] {
  const value = dict instanceof Dict ? (dict.get(key) ?? []) : [];
  return [value].flat().map((each) => toStr(each));
}

/** One `when … then …`, from an entry of dbt-duckdb's `merge_clauses`. */
function clause(load: IncrementalLoad, key: string, spec: Value): Clause {
  const { config } = load.build.node;
  const action = spec instanceof Dict ? actionOf(load, spec) : undefined;
  if (action === undefined) {
    const hint = "its 'action' is one of update, insert, delete, do_nothing and error";
    throw config.error(CLAUSES, `${toRepr(spec)} is no merge clause`, hint);
  }
  const conditions = textsAt(spec, 'condition').map((text) => writtenAt(` and (${text}\n)`, config.placeOf(CLAUSES)));
  return { isMatched: key === 'when_matched', side: textsAt(spec, 'by')[0], conditions: joinSql(conditions), action };
}

function actionOf(load: IncrementalLoad, spec: Dict): Action | undefined {
  const { dialect } = load.build;
  switch (spec.get('action')) {
    case 'update': {
      // A row that only the table has is set from expressions alone.
      const changes = spec.has('by') ? assignments(load, spec, false) : assignments(load, spec.get('update'), true);
      return changes ? { verb: 'update', changes } : { verb: 'do nothing' };
    }
    case 'insert': {
      const [columns, values] = ['columns', 'values'].map((key) => textsAt(spec.get('insert'), key).join(', '));
      return {
        verb: 'insert',
        columns: columns || dialect.columnList(load.columns),
        values: values || dialect.columnList(load.columns, INCOMING),
      };
    }
    case 'error':
      return { verb: 'error', message: textsAt(spec, 'error_message')[0] };
    case 'delete':
      return { verb: 'delete' };
    case 'do_nothing':
      return { verb: 'do nothing' };
    default:
      return undefined;
  }
}

function assignments(
  { build: { node, dialect }, columns }: IncrementalLoad,
  spec: Value | undefined,
  copies: boolean,
): string {
  const { config } = node;
  const named = (name: string): Column => {
    const column = findColumn(columns, name);
    if (column) return column;
    const hint = didYouMean(
      name,
      columns.map((each) => each.name),
    );
    throw config.error(
      'merge_update_columns',
      `the merge is to update '${name}', which '${node.name}' does not have`,
      hint,
    );
  };
  const included = textsAt(spec, 'include');
  const only = [...included, ...(included.length && hasAuditColumns(node) ? AUDIT_COLUMNS : [])].map(named);
  // An excluded column that is not there is excluded all the same, so one setting can serve a whole folder.
  const excluded = textsAt(spec, 'exclude').map((name) => findColumn(columns, name));
  if (only.length && excluded.length) {
    throw config.error('merge_exclude_columns', 'give merge_update_columns or merge_exclude_columns, not both');
  }
  const copied = only.length || !copies ? only : columns.filter((column) => !excluded.includes(column));
  const values = new Map(copied.map((column) => [column, dialect.columnList([column], INCOMING)]));
  const expressions = spec instanceof Dict ? spec.get('set_expressions') : undefined;
  for (const [name, value] of expressions instanceof Dict ? expressions : [])
    values.set(named(toStr(name)), toStr(value));
  return [...values].map(([column, value]) => `${dialect.identifier(column.name)} = ${value}`).join(', ');
}
