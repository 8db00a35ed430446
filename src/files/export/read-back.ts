import type { Column } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { DOUBLE_DIGITS } from '../csv/readings/numeral.js';
import { NULL_FOLDER } from '../partitions.js';
import { type ExportTarget, isOn } from './target.js';

export interface ReadBack {
  readonly dialect: Dialect;
  readonly target: ExportTarget;
  /** The model's. */
  readonly columns: readonly Column[];
  /** Whether the types of CSV and JSON are detected anew, and the partition columns come last. */
  readonly likeDbt: boolean;
  /** The user's own options for the reader, as SQL. They take the place of all others. */
  readonly given: readonly string[] | undefined;
}

const FILE = 'starloom_file';
/** The reader's name for each of the writer's options. */
const SHARED_OPTIONS = Object.entries({
  delimiter: 'delim',
  delim: 'delim',
  sep: 'delim',
  quote: 'quote',
  escape: 'escape',
  null: 'nullstr',
  nullstr: 'nullstr',
  dateformat: 'dateformat',
  timestampformat: 'timestampformat',
  compression: 'compression',
});

/** DuckDB writes a decimal to JSON in full, but reads it through a double. An escaped text is not the model's. */
export function viewIsExact({ target, columns, likeDbt, given }: ReadBack): boolean {
  const isWide = ({ type }: Column): boolean =>
    [...type.matchAll(/DECIMAL\((\d+),/g)].some(([, precision]) => Number(precision) > DOUBLE_DIGITS);
  if (target.escapesFormulas) return false;
  return likeDbt || given !== undefined || target.format !== 'json' || !columns.some(isWide);
}

/** Selects a model's rows from its files, which `patterns` match. */
export function selectFromFiles(readBack: ReadBack, patterns: readonly string[]): string {
  const { dialect, target, columns, likeDbt, given } = readBack;
  const quoted = (name: string): string => dialect.identifier(name);
  if (!patterns.length) {
    return `select ${columns.map(({ name, type }) => `cast(null as ${type}) as ${quoted(name)}`).join(', ')} where false`;
  }
  const from = (options: readonly string[]): string =>
    `read_${target.format}(${[`[${patterns.map((each) => dialect.literal(each)).join(', ')}]`, ...options].join(', ')})`;
  if (given) return `select * from ${from(given)}`;

  const inPaths = isOn(target, 'write_partition_columns') ? [] : target.partitions;
  const options = readerOptions(
    readBack,
    columns.filter(({ name }) => !inPaths.includes(name)),
  );
  if (!inPaths.length) return `select * from ${from(options)}`;
  // Not by `hive_partitioning`, which guesses at types and also takes columns from the folders above the location.
  const cell = ({ name, type }: Column): string => {
    if (!inPaths.includes(name)) return quoted(name);
    const folder = `parse_path(${FILE})[${inPaths.indexOf(name) - inPaths.length - 1}]`;
    const wanted = likeDbt && /^(TINYINT|SMALLINT|INTEGER)$/.test(type) ? 'BIGINT' : type;
    return `cast(url_decode(nullif(split_part(${folder}, '=', 2), '${NULL_FOLDER}')) as ${wanted}) as ${quoted(name)}`;
  };
  const last = inPaths.toSorted().flatMap((name) => columns.filter((column) => column.name === name));
  const cells = likeDbt ? [`* exclude (${FILE})`, ...last.map(cell)] : columns.map(cell);
  return `select ${cells.join(', ')} from ${from([...options, `filename = '${FILE}'`])}`;
}

function readerOptions({ dialect, target, likeDbt }: ReadBack, stored: readonly Column[]): string[] {
  const { format, options } = target;
  if (format === 'parquet') return ['hive_partitioning = false'];
  const shared = SHARED_OPTIONS.flatMap(([written, read]) => {
    const value = options.get(written);
    return value === undefined ? [] : `${read} = ${value.startsWith("'") ? value : dialect.literal(value)}`;
  });
  const types = stored.map(({ name, type }) => `${dialect.literal(name)}: ${dialect.literal(type)}`);
  const typed = [
    `columns = {${types.join(', ')}}`,
    format === 'csv' ? 'auto_detect = false, allow_quoted_nulls = false' : "format = 'auto'",
  ];
  const header = format === 'csv' ? [`header = ${!options.has('header') || isOn(target, 'header')}`] : [];
  return ['hive_partitioning = false', ...shared, ...header, ...(likeDbt ? [] : typed)];
}
