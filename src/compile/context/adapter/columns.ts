import { StarloomError } from '../../../errors/index.js';
import type { Session } from '../../../session/index.js';
import { findColumn } from '../../../sql/index.js';
import { getAttribute, getItem, iterate, toStr, typeName, type Value } from '../../../template/index.js';
import { ColumnValue } from '../column.js';
import { Relation } from '../relation.js';
import type { ScopeAccess } from '../scope-access.js';
import { connected, emptyList, type Given, type Methods, none, plain } from './methods.js';

/** The SQL types, by the type of an agate column. */
const SQL_TYPES: Readonly<Record<string, string>> = {
  Text: 'text',
  Integer: 'integer',
  Boolean: 'boolean',
  Date: 'date',
  DateTime: 'timestamp without time zone',
};

/** None for a relation that does not exist. */
export async function storedColumns(relation: Value | undefined, session: Session): Promise<ColumnValue[]> {
  const known = Relation.expect(relation, 'get_columns_in_relation');
  const { type, external, suffix } = known.fields;
  const isAbsent = type === 'cte' || !(external || suffix || (await session.find(known.name)));
  const columns = isAbsent ? [] : await session.describe(`select * from ${known.render()}`);
  return columns.map((column) => ColumnValue.of(session.dialect, column));
}

/** As in dbt, a template gets whatever the project's own macro returns. */
async function columnsForTemplate([relation = null]: Given, session: Session, scope: ScopeAccess): Promise<Value> {
  if (!scope.overrides('get_columns_in_relation')) return storedColumns(relation, session);
  return scope.callMacro('get_columns_in_relation', relation);
}

async function columnsOf(given: Given, session: Session, scope: ScopeAccess): Promise<ColumnValue[]> {
  const columns = iterate(await columnsForTemplate(given, session, scope));
  if (columns.every((column) => column instanceof ColumnValue)) return columns;
  const message = "the project's get_columns_in_relation must return columns";
  throw new StarloomError({ message, hint: 'make them with api.Column(name, type)' });
}

async function columnsOfSelect([sql = '']: Given, session: Session, scope: ScopeAccess): Promise<ColumnValue[]> {
  const columns: ColumnValue[] = [];
  for (const { name, type } of await session.describe(toStr(sql))) {
    const label = toStr(await scope.callMacro('_result_type', type));
    columns.push(...new ColumnValue(session.dialect, name, label).flatten());
  }
  return columns;
}

function convertType([table = null, index = 0]: Given): Value {
  const column = getItem(getAttribute(table, 'columns'), index);
  const type = typeName(getAttribute(column, 'data_type'));
  if (type !== 'Number') return SQL_TYPES[type] ?? null;
  return iterate(column).some((value) => value !== null && !Number.isInteger(Number(toStr(value))))
    ? 'float8'
    : 'integer';
}

export const COLUMN_METHODS: Methods = {
  ...connected('get_columns_in_relation', ['relation'], emptyList, columnsForTemplate),
  ...connected(
    'get_columns_in_table',
    ['schema', 'identifier'],
    emptyList,
    ([schema = '', name = ''], session, scope) => {
      const fields = { database: null, schema: toStr(schema), identifier: toStr(name) };
      return columnsOf([new Relation(session.dialect, fields)], session, scope);
    },
  ),
  ...connected(
    'get_missing_columns',
    ['from_relation', 'to_relation'],
    emptyList,
    async ([from, to], session, scope) => {
      const present = (await columnsOf([to], session, scope)).map(({ name, dtype }) => ({ name, type: dtype }));
      return (await columnsOf([from], session, scope)).filter(({ name }) => !findColumn(present, name));
    },
  ),
  ...connected('get_column_schema_from_query', ['sql'], emptyList, columnsOfSelect),
  ...connected(
    'expand_target_column_types',
    ['from_relation', 'to_relation'],
    none,
    async ([from, to = null], session, scope) => {
      const stored = await columnsOf([to], session, scope);
      for (const wider of await columnsOf([from], session, scope)) {
        if (!stored.some((column) => column.name === wider.name && column.canExpandTo(wider))) continue;
        await scope.callMacro('alter_column_type', to, wider.name, wider.dataType);
      }
      return null;
    },
  ),
  ...plain('get_pseudocolumns_for_relation', ['relation'], emptyList),
  ...plain('convert_type', ['agate_table', 'col_idx'], convertType),
  // Dates are bound as text in any case.
  ...plain('convert_datetimes_to_strs', ['table'], ([table = null]) => table),
};
