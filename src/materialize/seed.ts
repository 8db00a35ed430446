import { tableOf } from '../compile/index.js';
import { didYouMean, type Line, StarloomError, type Warning } from '../errors/index.js';
import type { CsvTable } from '../files/index.js';
import { loadRows, type Staged } from '../session/index.js';
import { type Column, joinSql, writtenAt } from '../sql/index.js';
import { toStr, type Value } from '../template/index.js';
import { type Cell, roundedBy, type TextRow } from '../warehouse/index.js';
import { type Build, type Materialization, type Written, warn } from './build.js';
import { encodingOf, layoutOf } from './relation/design.js';

const EMPTY_TEXT_BYTES = 64;
const NUMBER_OR_TIME = /int|numeric|decimal|float|double|real|date|time/i;

export const seed: Materialization = (build) => withSeed(build, (csv) => loadSeed(build, csv));

async function loadSeed(build: Build, csv: CsvTable): Promise<Written> {
  const { node, session, dialect } = build;
  const { config } = node;
  const declared = declaredTypes(build);

  // Types that are set for a whole folder name columns that only some of its seeds have.
  const names = csv.columns.map(({ name }) => name);
  for (const name of declared.keys()) {
    if (names.includes(name) || config.placeOf('column_types')?.file !== node.properties?.place.file) continue;
    const message = `column_types names '${name}', which ${node.place.file.path} does not have`;
    warn(build, 'UnknownSeedColumn', { message, place: config.placeOf('column_types'), hint: didYouMean(name, names) });
  }
  const typed = await typedColumns(build, csv, declared);
  const layout = await layoutOf(build, 'table', async () => typed);
  const definitions = typed.map(({ name, type }) => {
    const column = config.values.quoteColumns === false ? name : dialect.identifier(name);
    const place = declared.has(name) ? config.placeOf('column_types') : undefined;
    return writtenAt(`${column} ${type}${encodingOf(layout, name)}`, place);
  });
  await session.replace('table', node.relation, (target) =>
    session.query(dialect.defineTable(target, joinSql(definitions, ', '), { ...layout, isUnlogged: false })),
  );

  const table = dialect.qualified(node.relation);
  const columns = await session.describe(`select * from ${table}`);
  const isDeclared = csv.columns.map(({ name }) => declared.has(name));
  const checked = new Set<string>();
  const inspect = async (staged: Staged): Promise<void> => {
    for (const [index, column] of columns.entries()) {
      if (isDeclared[index]) await checkCells(build, csv, staged, index, column, staged.cell(columns.length), checked);
    }
  };
  const options = {
    extraCells: 1,
    inspect,
    warn: ({ event, ...diagnostic }: Warning) => warn(build, event, diagnostic),
  };
  return { rows: await loadRows(session, table, columns, rowsWithLines(csv), options), isNew: true };
}

/** Where a text has a size, a column gets that of its longest value, as in dbt. */
async function typedColumns(
  { dialect }: Build,
  csv: CsvTable,
  declared: ReadonlyMap<string, string>,
): Promise<Column[]> {
  const texts = csv.columns.flatMap(({ name, type }, index) =>
    type.kind === 'text' && !declared.has(name) ? index : [],
  );
  const longest = new Map<number, number>();
  for await (const { rows } of dialect.sizedText && texts.length ? csv.batches() : []) {
    for (const index of texts)
      longest.set(
        index,
        rows.reduce((most, row) => Math.max(most, Buffer.byteLength(row[index] ?? '')), longest.get(index) ?? 0),
      );
  }
  return csv.columns.map(({ name, type }, index) => {
    const own = declared.get(name);
    const sized = texts.includes(index) ? dialect.sizedText?.(longest.get(index) || EMPTY_TEXT_BYTES) : undefined;
    return { name, type: own ? dialect.columnType(own) : (sized ?? dialect.typeName(type)) };
  });
}

function declaredTypes({ node }: Build): Map<string, string> {
  const given = node.config.values.columnTypes.entries();
  return new Map(given.map(([name, type]) => [toStr(name), toStr(type)]));
}

/** `load_agate_table()`: the rows, for a project's own seed materialization. */
export function seedTable(build: Build): Promise<Value> {
  return withSeed(build, (csv) => agateTable(build, csv));
}

async function agateTable(build: Build, csv: CsvTable): Promise<Value> {
  const columns = csv.columns.map(({ name, type: { kind } }) => ({
    name,
    kind: kind === 'integer' || kind === 'bigint' ? ('decimal' as const) : kind,
  }));
  const toCell = (text: string | null, index: number): Cell =>
    text !== null && columns[index]?.kind === 'boolean' ? text === 'true' : text;
  const rows: Cell[][] = [];
  for await (const batch of csv.batches()) for (const row of batch.rows) rows.push(row.map(toCell));
  return tableOf({ columns, rows }, build.scope.projectContext.project);
}

/** Lends the seed's file as a table, once its warnings are given. */
async function withSeed<T>(build: Build, work: (csv: CsvTable) => Promise<T>): Promise<T> {
  const { node, scope } = build;
  const { config, file } = node;
  if (!file) throw config.error('materialized', "only a CSV file can be materialized as a 'seed'");
  const declared = declaredTypes(build);
  const options = {
    dbtTypes: !scope.projectContext.project.packages.get(node.packageName)?.file.policy.keepsExactTypes,
    isForServer: !scope.projectContext.warehouse.driver.capabilities.readsFiles,
    declaredColumns: new Set(declared.keys()),
    convertedColumns: new Set([...declared].flatMap(([name, type]) => (NUMBER_OR_TIME.test(type) ? name : []))),
  };
  const { withSeedFile } = await import('../files/index.js');
  return withSeedFile(file, config, options, (csv) => {
    for (const { event, ...diagnostic } of csv.warnings) warn(build, event, diagnostic);
    return work(csv);
  });
}

async function* rowsWithLines(csv: CsvTable): AsyncIterable<readonly TextRow[]> {
  for await (const { rows, lines } of csv.batches()) yield rows.map((row, index) => [...row, String(lines[index])]);
}

/** Refuses a cell that its declared type cannot hold, and warns once a column of one that it would round. */
async function checkCells(
  build: Build,
  { placeOf }: CsvTable,
  { table, cell }: Staged,
  index: number,
  { name, type }: Column,
  lineCell: string,
  warned: Set<string>,
): Promise<void> {
  const { session, dialect, node } = build;
  const text = cell(index);
  const first = async (condition: string): Promise<{ value: string; place: Line } | undefined> => {
    const line = `cast(${lineCell} as bigint)`;
    const { rows } = await session.query(`select ${text}, ${line} from ${table} where ${condition} order by 2 limit 1`);
    return (
      rows[0] && {
        value: String(rows[0][0]),
        place: placeOf?.(Number(rows[0][1])) ?? { path: node.place.file.path, line: Number(rows[0][1]), text: '' },
      }
    );
  };
  const unfit = await first(`${text} is not null and ${dialect.tryCast(text, type)} is null`);
  if (unfit) {
    throw new StarloomError({
      message: `'${unfit.value.slice(0, 80)}' in the column '${name}' is not of its type, ${type}`,
      place: unfit.place,
      hint: "mend the cell, or the column's entry in 'column_types'",
    });
  }
  const isRounded = roundedBy(dialect, text, type);
  const rounded = isRounded && !warned.has(name) && (await first(isRounded));
  if (!rounded) return;
  warned.add(name);
  const message = `${rounded.value} in the column '${name}' is rounded to fit its type, ${type}`;
  warn(build, 'CsvValueChanged', { message, place: rounded.place, hint: "give it more digits in 'column_types'" });
}
