import type { SourceFiles } from '../../compile/index.js';
import type { Line, Warning } from '../../errors/index.js';
import type { Session } from '../../session/index.js';
import type { Dialect } from '../../warehouse/index.js';
import type { LocalFile } from './copies.js';

export interface FileColumn {
  readonly name: string;
  /** In the warehouse's spelling. Undefined when it holds no value to tell by. */
  readonly type: string | undefined;
}

export interface FileBatch {
  /** A cell is undefined where its row leaves the column out, as a JSON object can. */
  readonly rows: readonly (readonly (string | null | undefined)[])[];
  /** The line on which each row starts. In Parquet, its number. */
  readonly lines: readonly number[];
}

/** One file of a source, whatever its format. */
export interface FileTable {
  /** Undefined for JSON without an object, which names no columns and so lacks none. */
  readonly columns: readonly FileColumn[] | undefined;
  /** Where the columns are named. */
  readonly header: Line;
  /** Present where a row's number alone does not say where it is, as in a workbook. */
  readonly placeOf?: (line: number) => Line;
  readonly warnings: readonly Warning[];
  /** What follows `from`, if the warehouse can read the file itself. */
  readonly relation?: string | undefined;
  /** Throws an error that names the file, if reading all of `relation` fails. */
  readonly checkReadable?: () => Promise<void>;
  /** `types` has the type that each column is wanted in. One that has none may be given as null. */
  batches(types: readonly (string | undefined)[]): AsyncIterable<FileBatch>;
}

export interface ReadContext {
  readonly reading: SourceFiles['reading'];
  readonly dialect: Dialect;
  /** A DuckDB: the warehouse itself, or else the embedded one. */
  readonly engine: Session;
  readonly isEngineTheWarehouse: boolean;
  /** The type of a column that has one already, and so is not to be inferred. */
  settledType(name: string): string | undefined;
}

export type FileReader = (file: LocalFile, context: ReadContext) => Promise<FileTable>;
