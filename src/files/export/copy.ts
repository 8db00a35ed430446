import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import type { Session } from '../../session/index.js';
import type { Column } from '../../sql/index.js';
import { renameFile } from '../../system/index.js';
import { NULL_FOLDER } from '../partitions.js';
import { escapedCell } from './formulas.js';
import { type ExportTarget, isOn } from './target.js';

/** A table in a DuckDB. */
export interface Rows {
  readonly engine: Session;
  readonly table: string;
  readonly columns: readonly Column[];
}

const COMPRESSED: Readonly<Record<string, string>> = { gzip: '.gz', zstd: '.zst' };

/** Writes the rows to `path`, in the target's format, and counts them. */
export async function copyRows(rows: Rows, target: ExportTarget, path: string, likeDbt: boolean): Promise<number> {
  const { engine, table } = rows;
  const { dialect } = engine;
  const { format, partitions } = target;
  const options = new Map([['format', format], ...target.options]);
  if (format === 'parquet' && !options.has('compression') && !options.has('codec')) options.set('compression', 'zstd');
  if (format === 'csv' && !options.has('header')) options.set('header', 'true');
  // A partition's value is in a folder's name, unless it is written too.
  const isInFile = ({ name }: Column): boolean => !partitions.includes(name) || isOn(target, 'write_partition_columns');
  let cells = target.escapesFormulas
    ? rows.columns.map((column) => (isInFile(column) ? escapedCell(dialect, column) : dialect.identifier(column.name)))
    : await exactCells(rows, target, likeDbt);
  if (partitions.length) {
    await checkPartitions(rows, partitions);
    const keys = partitions.map((name) => dialect.identifier(name));
    options.set('partition_by', `(${keys.join(', ')})`);
    if (format === 'json') cells = [jsonLine(rows, target, options), ...keys];
  }
  const settings = [...options].map(([key, value]) => `${key} ${value}`).join(', ');
  const { rowsAffected } = await engine.query(
    `copy (select ${cells.join(', ')} from ${table}) to ${dialect.literal(path)} (${settings})`,
  );
  if (partitions.length && !engine.isDry) escapeNulls(path);
  return rowsAffected ?? 0;
}

/** Parquet has no 128-bit integer, which is what a sum is, and DuckDB would write a double in its place. */
async function exactCells(
  { engine, table, columns }: Rows,
  { format }: ExportTarget,
  likeDbt: boolean,
): Promise<string[]> {
  const cells: string[] = [];
  for (const { name, type } of columns) {
    const value = engine.dialect.identifier(name);
    const losesDigits = async (): Promise<boolean> =>
      (await engine.query(`select 1 from ${table} where abs(${value}) > ${Number.MAX_SAFE_INTEGER} limit 1`)).rows
        .length > 0;
    const isWide = format === 'parquet' && /^U?HUGEINT$/.test(type) && (!likeDbt || (await losesDigits()));
    cells.push(isWide ? `cast(${value} as decimal(38, 0)) as ${value}` : value);
  }
  return cells;
}

/** DuckDB cannot split JSON, so each object is written as the one cell of a CSV that has no quoting. */
function jsonLine({ engine: { dialect }, columns }: Rows, target: ExportTarget, options: Map<string, string>): string {
  const kept = isOn(target, 'write_partition_columns')
    ? columns
    : columns.filter(({ name }) => !target.partitions.includes(name));
  const extension = `json${COMPRESSED[options.get('compression')?.replaceAll("'", '') ?? ''] ?? ''}`;
  const asCsv = {
    format: 'csv',
    header: 'false',
    quote: "''",
    escape: "''",
    delimiter: "'\t'",
    file_extension: `'${extension}'`,
  };
  for (const [key, value] of Object.entries(asCsv)) options.set(key, value);
  options.delete('write_partition_columns');
  return `to_json({${kept.map(({ name }) => `${dialect.identifier(name)}: ${dialect.identifier(name)}`).join(', ')}}) as starloom_line`;
}

/** Its rows would overwrite those whose value is null. */
async function checkPartitions({ engine, table }: Rows, partitions: readonly string[]): Promise<void> {
  for (const name of partitions) {
    const isClash = `cast(${engine.dialect.identifier(name)} as varchar) = '${NULL_FOLDER}'`;
    if (!(await engine.query(`select 1 from ${table} where ${isClash} limit 1`)).rows.length) continue;
    throw new StarloomError({
      message: `the partition column '${name}' holds '${NULL_FOLDER}', which names the folder of nulls`,
      hint: 'make that value null',
    });
  }
}

/** Readers take the folder `x=NULL` for null, so the text NULL has its first letter escaped. */
function escapeNulls(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (!entry.isDirectory()) continue;
    escapeNulls(join(folder, entry.name));
    const escaped = entry.name.replace(/(?<==)n(?=ull$)/i, (letter) => (letter === 'N' ? '%4E' : '%6E'));
    if (escaped !== entry.name) renameFile(join(folder, entry.name), join(folder, escaped));
  }
}
