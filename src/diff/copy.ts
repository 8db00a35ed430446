import { join } from 'node:path';
import { loadRows, type Session } from '../session/index.js';
import { isOfFamily, isTimeType, parseType, type RelationName } from '../sql/index.js';
import type { Dialect, TextRow } from '../warehouse/index.js';
import { canonicalJson } from './json-text.js';
import type { Kind } from './kinds.js';
import { type Operand, type OperandColumn, operandOf, textOf, trimmedNumber } from './operand.js';

type Batches = AsyncIterable<readonly TextRow[]>;

/** One row group of DuckDB's. */
const PAGE_ROWS = 122_880;

const ENGINE_TYPES: Partial<Record<Kind, string>> = {
  float: 'double',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'timestamp',
  time: 'time',
};

/** Where copies go: an embedded DuckDB, and a folder that is removed afterwards. */
export interface Scratch {
  readonly engine: Session;
  readonly folder: string;
}

/** Copies a relation as text, a part at a time, and reads each value back whichever warehouse has printed it. */
export async function copyOperand(
  session: Session,
  relation: RelationName,
  { engine, folder }: Scratch,
  name: string,
): Promise<Operand> {
  const { dialect } = session;
  const { table, columns } = await operandOf(session, relation);
  const cells = columns.map((_, index) => ({ name: `cell_${index}`, type: 'varchar' }));
  const texts = columns.map((column, index) => `${textOf(dialect, printable(dialect, column))} as cell_${index}`);
  const select = `select ${texts.join(', ')} from ${table}`;

  const copy = {
    table: name,
    dialect,
    columns: columns.map((column, index) => ({ ...readBack(column, `cell_${index}`), printed: `cell_${index}` })),
  };

  let batches: Batches;
  if (session.warehouse.driver.capabilities.readsFiles) {
    // An embedded warehouse would hold the whole of a streamed result in memory.
    const file = dialect.literal(join(folder, `${name}.parquet`));
    const { rowsAffected = 0 } = await session.query(`copy (${select}) to ${file} (format parquet)`);
    if (!columns.some(({ kind }) => kind === 'nested')) {
      await engine.query(`create view ${name} as from read_parquet(${file})`);
      return copy;
    }
    batches = pagesOf(session, file, rowsAffected);
  } else {
    batches = session.stream(select);
  }
  await engine.query(`create table ${name} (${cells.map((cell) => `${cell.name} ${cell.type}`).join(', ')})`);
  await session.publisher.sandbox(() => loadRows(engine, name, cells, withCanonicalJson(batches, columns)));
  return copy;
}

async function* pagesOf(session: Session, file: string, rows: number): Batches {
  for (let start = 0; start < rows; start += PAGE_ROWS) {
    yield* session.stream(`
      select * exclude (file_row_number) from read_parquet(${file}, file_row_number = true)
      where file_row_number >= ${start} and file_row_number < ${start + PAGE_ROWS}`);
  }
}

async function* withCanonicalJson(batches: Batches, columns: readonly OperandColumn[]): Batches {
  const holdsTimes = columns.map(({ type }) => (parseType(type).element ?? parseType(type)).family === 'timestamp');
  const rewrite = (cell: string | null, index: number): string | null =>
    cell !== null && columns[index]?.kind === 'nested' ? canonicalJson(cell, holdsTimes[index] ?? false) : cell;
  for await (const rows of batches) yield rows.map((row) => row.map(rewrite));
}

/** In a form that every warehouse prints in full, whatever its session's zone. */
function printable(dialect: Dialect, column: OperandColumn): OperandColumn {
  const { kind, type, value } = column;
  if (kind === 'zoned') return { ...column, value: dialect.toUtc(value) };
  return kind === 'nested' && !isOfFamily(type, 'json') ? { ...column, value: `to_json(${value})` } : column;
}

function readBack(column: OperandColumn, cell: string): OperandColumn {
  const { kind, type } = column;
  if (kind === 'zoned') return readBack({ ...column, kind: 'timestamp' }, cell);
  if (kind === 'exact') return { ...column, value: trimmedNumber(cell) };
  if (kind === 'binary')
    return { ...column, value: /^bytea$/i.test(type) ? `unhex(${cell}[3:])` : `cast(${cell} as blob)` };
  // PostgreSQL writes `1 mon -2 days +03:00:00`.
  if (kind === 'interval') return { ...column, value: `cast(replace(${cell}, '+', '') as interval)` };
  const target = /^timestamp_ns$/i.test(type) ? type : ENGINE_TYPES[kind];
  // It also writes `0044-03-15 BC`.
  const text = isTimeType(type) ? `regexp_replace(${cell}, '^(\\S+)(.*) BC$', '\\1 (BC)\\2')` : cell;
  return { ...column, value: target ? `cast(${text} as ${target})` : cell };
}
