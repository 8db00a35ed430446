import type { Format } from '../formats.js';

/** Where and how a model's rows are written. */
export interface ExportTarget {
  /** Absolute, or a URL on S3. A file, or a folder of them. */
  readonly path: string;
  readonly shownPath: string;
  readonly format: Format;
  readonly partitions: readonly string[];
  /** The options of DuckDB's `copy`, by their names in lower case, and as SQL. */
  readonly options: ReadonlyMap<string, string>;
  /** Whether files that Starloom did not write may be overwritten by ones of the same name. */
  readonly overwrites: boolean;
  /** Whether a text that a spreadsheet would run as a formula gets an apostrophe before it. Only for CSV. */
  readonly escapesFormulas: boolean;
}

export function isOn({ options }: Pick<ExportTarget, 'options'>, key: string): boolean {
  return /^'?(true|1|)'?$/i.test(options.get(key) ?? 'false');
}

export function isFolder(target: Pick<ExportTarget, 'options' | 'partitions'>): boolean {
  const isSplit = ['file_size_bytes', 'row_groups_per_file'].some((key) => target.options.has(key));
  return target.partitions.length > 0 || isSplit || isOn(target, 'per_thread_output');
}
