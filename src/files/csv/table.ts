import type { Line, Warning } from '../../errors/index.js';
import type { PortableType } from '../../warehouse/index.js';

export type Family = 'text' | 'number' | 'time' | 'other';

export interface CsvOptions {
  /** The file as messages name it. */
  readonly displayPath: string;
  /** True in a dbt project: dbt's inference wins where it is merely surprising, with a warning. */
  readonly dbtTypes: boolean;
  /** For a server dbt parses the file itself, with other quirks than DuckDB's reader has. */
  readonly isForServer?: boolean;
  /** Named in `column_types`: not inferred, but handed on as text for the warehouse to cast. */
  readonly declaredColumns?: ReadonlySet<string>;
  /** The declared columns whose type is a number, date or timestamp: `dateFormat` and `decimalSeparator` reach these. */
  readonly convertedColumns?: ReadonlySet<string>;
  /**
   * For a column whose type is settled elsewhere. Its cells are handed on as text: a number's or a time's with the
   * local spelling undone, and trimmed unless it is `text`.
   */
  readonly familyOf?: (name: string) => Family | undefined;
  /** `delimiter`; detected when absent. */
  readonly delimiter?: string | undefined;
  /** `encoding`; detected when absent. */
  readonly encoding?: string | undefined;
  /** `null_values`: exactly these unquoted cells are null. */
  readonly nullValues?: readonly string[] | undefined;
  /** `date_format`, in the style of strftime: `%d/%m/%Y`. */
  readonly dateFormat?: string | undefined;
  /** `decimal_separator`: `.` or `,`. */
  readonly decimalSeparator?: string | undefined;
  /** `skip_rows`: lines above the header; detected when absent. */
  readonly skipRows?: number | undefined;
  /** `quoted_cells`: whether a quote at the start of a cell encloses it. When absent it does, with a warning if that swallows rows. */
  readonly quotedCells?: boolean | undefined;
  /** `sheet`, of a workbook. */
  readonly sheet?: string | undefined;
}

export interface CsvColumn {
  readonly name: string;
  readonly type: PortableType;
}

export interface CsvBatch {
  readonly rows: readonly (readonly (string | null)[])[];
  /** The line on which each row starts. */
  readonly lines: readonly number[];
}

export interface CsvTable {
  readonly columns: readonly CsvColumn[];
  readonly header: Line;
  /** Present where a row's number alone does not say where it is, as in a workbook. */
  readonly placeOf?: (line: number) => Line;
  /** The names of those that hold no value, and so give no sign of their type. */
  readonly emptyColumns: ReadonlySet<string>;
  readonly rowCount: number;
  readonly warnings: readonly Warning[];
  /** Cells as canonical text that any SQL warehouse casts to the column's type without loss. */
  batches(): AsyncIterable<CsvBatch>;
}
