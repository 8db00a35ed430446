import type { BuildNode, SourceNode } from '../compile/index.js';
import { AUDIT_COLUMNS } from '../materialize/index.js';
import type { Session } from '../session/index.js';
import { type Column, findColumn, isNumberType, parseType, type RelationName } from '../sql/index.js';
import { toStr } from '../template/index.js';
import { isPlain, Names, reservedAmong } from './names.js';
import { type DraftTable, type Family, type Field, rowsOf } from './tables.js';
import { entityOf, hasInitials, wordsOf } from './words.js';

const SNAPSHOT_COLUMNS = ['dbt_scd_id', 'dbt_updated_at', 'dbt_valid_from', 'dbt_valid_to', 'dbt_is_deleted'];
const WITHOUT_EQUALITY = /^(json|xml|point|line|lseg|box|path|polygon|circle)(\[\])?$/i;
const COLUMNS_PER_QUERY = 200;

export async function countsOf(session: Session, select: string): Promise<number[]> {
  return (await session.query(select)).rows[0]?.map(Number) ?? [];
}

/** How many different combinations of the values the rows have. */
export async function countDistinct(session: Session, values: readonly string[], rows: string): Promise<number> {
  const list = values.map((value, index) => `${value} as value_${index}`).join(', ');
  const [count = 0] = await countsOf(session, `select count(*) from (select distinct ${list} from ${rows}) as found`);
  return count;
}

export function labelOf(node: BuildNode | SourceNode): string {
  return node.resourceType === 'source' ? `${node.sourceName}.${node.name}` : node.name;
}

/** Reads a table's columns, and counts their values. */
export async function profile(session: Session, node: BuildNode | SourceNode, name: RelationName): Promise<DraftTable> {
  const relation = session.dialect.qualified(name);
  const { columns, filter } = contentOf(session, node, await session.describe(`select * from ${relation}`));
  const from = rowsOf({ relation, filter });
  const named = await namedFields(session, columns);
  const fields: Field[] = [];
  for (let start = 0; start < named.length; start += COLUMNS_PER_QUERY) {
    const some = named.slice(start, start + COLUMNS_PER_QUERY);
    const figures = some.map(({ sql, family }) => {
      const isFar = ['date', 'timestamp', 'zoned'].includes(family)
        ? `${sql} < date '1800-01-01' or ${sql} >= date '2200-01-01'`
        : 'false';
      return `count(${sql}), count(distinct ${sql}), count(case when ${isFar} then 1 end)`;
    });
    const counts = await countsOf(session, `select ${figures.join(', ')} from ${from}`);
    for (const field of some) {
      const [filled = 0, values = 0, far = 0] = counts.splice(0, 3);
      fields.push({ ...field, filled, values, hasFarDates: far > 0 });
    }
  }
  const [rows = 0] = await countsOf(session, `select count(*) from ${from}`);
  const everything = fields.map(({ sql }) => sql);
  const areDistinct = !fields.length || fields.some(({ values }) => values === rows);
  const distinctRows = areDistinct ? rows : await countDistinct(session, everything, from);
  return { node, label: labelOf(node), entity: entityOf(node.name), relation, filter, fields, rows, distinctRows };
}

/** Without the columns that Starloom added, and without a snapshot's past. */
function contentOf(
  { dialect }: Session,
  { resourceType, config }: BuildNode | SourceNode,
  all: readonly Column[],
): { columns: Column[]; filter: string | undefined } {
  const without = (names: readonly string[]): Column[] =>
    all.filter((column) => !names.some((name) => findColumn([column], name)));
  if (resourceType !== 'snapshot') {
    return { columns: without(config.values.auditColumns ? AUDIT_COLUMNS : []), filter: undefined };
  }
  const renamed = (name: string): string => toStr(config.values.snapshotMetaColumnNames.get(name) ?? name);
  const end = dialect.identifier(findColumn(all, renamed('dbt_valid_to'))?.name ?? renamed('dbt_valid_to'));
  const openEnd = config.values.dbtValidToCurrent;
  const deleted = findColumn(all, renamed('dbt_is_deleted'));
  const conditions = [
    openEnd ? `(${end} is null or ${end} = ${openEnd})` : `${end} is null`,
    ...(deleted ? [`coalesce(${dialect.identifier(deleted.name)}, 'False') <> 'True'`] : []),
  ];
  return { columns: without(SNAPSHOT_COLUMNS.map(renamed)), filter: conditions.join(' and ') };
}

async function namedFields(
  session: Session,
  columns: readonly Column[],
): Promise<Omit<Field, 'filled' | 'values' | 'hasFarDates'>[]> {
  const { dialect } = session;
  const wanted = ({ name }: Column): string => {
    const joined = wordsOf(name).join('_');
    return (
      [name, joined, `column_${joined}`].find((each) => isPlain(each) && !/^starloom_|^column_$/.test(each)) ??
      'unnamed'
    );
  };
  const reserved = await reservedAmong(session, [...new Set(columns.map(wanted))]);
  const isKept = (column: Column): boolean => wanted(column) === column.name && !reserved.includes(column.name);
  const names = new Names([...reserved, ...columns.filter(isKept).map(({ name }) => name)]);
  const firstWord = hasInitials(columns.map(({ name }) => name)) ? 1 : 0;
  return columns.map((column) => {
    const { name, type } = column;
    const choices = reserved.includes(wanted(column)) ? [`${wanted(column)}_value`] : [wanted(column)];
    const bare = isKept(column) ? name : dialect.identifier(name);
    return {
      name,
      alias: isKept(column) ? name : names.claim(...choices),
      words: wordsOf(name).slice(firstWord),
      family: dialect.isText(type) ? 'text' : familyOf(type),
      sql: WITHOUT_EQUALITY.test(type) ? `cast(${bare} as text)` : bare,
    };
  });
}

function familyOf(type: string): Family {
  const { family, scale, isZoned } = parseType(type);
  if (isNumberType(type)) return scale === 0 ? 'integer' : 'fraction';
  if (family === 'timestamp') return isZoned ? 'zoned' : family;
  return family === 'uuid' || family === 'date' ? family : 'other';
}
