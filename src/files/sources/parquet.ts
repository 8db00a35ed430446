import { StarloomError } from '../../errors/index.js';
import { type Column, decimalSize, isOfFamily } from '../../sql/index.js';
import { type Dialect, type PortableType, WarehouseError } from '../../warehouse/index.js';
import { exactPath, withEngine } from '../engine.js';
import type { FileBatch, FileReader } from './table.js';
import { familyOf, isJsonType } from './types.js';

/** DuckDB holds the whole result of a query, so a file is read in several. */
const CELLS_PER_QUERY = 1_000_000;

const PORTABLE: readonly (readonly [RegExp, PortableType])[] = [
  [/^BOOLEAN$/, { kind: 'boolean' }],
  [/^(U?(TINY|SMALL)INT|INTEGER)$/, { kind: 'integer' }],
  [/^(UINTEGER|BIGINT)$/, { kind: 'bigint' }],
  [/^UBIGINT$/, { kind: 'decimal', precision: 20, scale: 0 }],
  [/^(FLOAT|DOUBLE)$/, { kind: 'float' }],
  [/^DATE$/, { kind: 'date' }],
  [/^TIMESTAMP(_\w+)?$/, { kind: 'timestamp' }],
];
const STANDARD = /^(TIME(STAMP)? WITH TIME ZONE|TIME|UUID|INTERVAL)$/;

export const readParquetFile: FileReader = async (file, { engine, dialect, isEngineTheWarehouse }) => {
  const header = { path: file.path, line: 1, text: '' };
  const unreadable = (error: unknown): never => {
    if (!(error instanceof WarehouseError)) throw error;
    const message = `cannot read this as Parquet: ${error.diagnostic.message}`;
    throw new StarloomError({ message, place: header, hint: 'the file may be damaged, or still being written' });
  };
  const relation = `read_parquet(${engine.dialect.literal(exactPath(file.localPath))}, hive_partitioning = false)`;
  const columns = await engine.describe(`select * from ${relation}`).catch(unreadable);

  const asText = ({ name, type }: Column, wanted: string | undefined): string => {
    const value = engine.dialect.identifier(name);
    if (wanted === undefined) return 'cast(null as varchar)';
    if (type === 'BLOB' && !isEngineTheWarehouse) return `'\\x' || hex(${value})`;
    const isJson = isJsonType(wanted)
      ? type !== 'VARCHAR'
      : isOfFamily(type, 'struct', 'list') && familyOf(wanted) === 'text';
    return `cast(${isJson ? `to_json(${value})` : value} as varchar)`;
  };
  return {
    columns: columns.map(({ name, type }) => ({
      name,
      type: isEngineTheWarehouse ? type : typeOnServer(dialect, type),
    })),
    header,
    warnings: [],
    relation: isEngineTheWarehouse ? relation : undefined,
    // A failed statement has ended the warehouse's transaction, so another DuckDB reads the file.
    checkReadable: () =>
      withEngine(undefined, (other) =>
        other.query(`select max(hash(columns(*))) from ${relation}`).then(() => {}, unreadable),
      ),
    async *batches(types): AsyncGenerator<FileBatch> {
      const cells = columns.map((column, index) => asText(column, types[index])).join(', ');
      const step = Math.ceil(CELLS_PER_QUERY / columns.length);
      // The row number lets DuckDB skip what is before it, unless a column of the file hides it.
      const isNumbered = !columns.some(({ name }) => name.toLowerCase() === 'file_row_number');
      for (let start = 0, read = 0; read === start; start += step) {
        const window = isNumbered
          ? `where file_row_number >= ${start} and file_row_number < ${start + step}`
          : `limit ${step} offset ${start}`;
        try {
          for await (const rows of engine.stream(`select ${cells} from ${relation} ${window}`)) {
            yield { rows, lines: rows.map(() => ++read) };
          }
        } catch (error) {
          unreadable(error);
        }
      }
    },
  };
};

/** What a server has no type for comes as text, and a nested value as JSON in it. */
function typeOnServer(dialect: Dialect, type: string): string {
  const size = decimalSize(type);
  if (size) return dialect.typeName({ kind: 'decimal', ...size });
  if (STANDARD.test(type)) return type.toLowerCase();
  return dialect.typeName(PORTABLE.find(([pattern]) => pattern.test(type))?.[1] ?? { kind: 'text' });
}
