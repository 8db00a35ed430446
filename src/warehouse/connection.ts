import { type Diagnostic, StarloomError } from '../errors/index.js';

export type CellKind =
  'text' | 'boolean' | 'integer' | 'float' | 'decimal' | 'date' | 'time' | 'timestamp' | 'interval' | 'nested';

/** Decimals and times come as text, so that no digit is lost, and nested values as JSON. */
export type Cell = null | boolean | number | bigint | string;

export interface ResultColumn {
  readonly name: string;
  readonly kind: CellKind;
  /** For its own driver's catalog to read. */
  readonly nativeType?: string;
}

export interface QueryResult {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly (readonly Cell[])[];
  /** The count of rows of an insert, update, delete or `create table as`. */
  readonly rowsAffected: number | undefined;
  /** What a server says that it did, such as `UPDATE 3`. */
  readonly status?: string;
}

export const NO_RESULT: QueryResult = { columns: [], rows: [], rowsAffected: undefined };

export interface QueryOptions {
  /** The most rows to read. */
  readonly limit?: number | undefined;
  readonly bindings?: readonly Cell[] | undefined;
}

export type TextRow = readonly (string | null)[];

/** One connection to a warehouse. It sends what it is given, and throws `WarehouseError`. */
export interface Connection {
  /** Whether it is known to be gone, even if no statement has failed yet. */
  readonly isBroken?: boolean;
  query(text: string, options?: QueryOptions): Promise<QueryResult>;
  /** Throws a lost connection only when the transaction is known to be undone. */
  commit(): Promise<void>;
  /** The rows of a select whose columns are all text, in batches. */
  stream(text: string): AsyncIterable<readonly TextRow[]>;
  /** Adds rows to a temporary table whose columns are all text, by the warehouse's quickest road. */
  appendText(table: string, rows: readonly TextRow[]): Promise<void>;
  /** Cancels the running statement. */
  interrupt(): void;
  close(): Promise<void>;
}

export interface RefusalDetails {
  /** Where in the statement's text, if the warehouse says. */
  readonly offset?: number | undefined;
  /** Whether another transaction was in the way, so that a second try may pass. */
  readonly isConflict?: boolean | undefined;
  /** Whether the connection is gone, and its transaction with it. */
  readonly isLost?: boolean;
  /** Whether the user lacks a permission. */
  readonly isDenied?: boolean;
  /** The warehouse's own. */
  readonly code?: string;
  /** The bare name of the relation that does not exist, if that is the cause. */
  readonly missing?: string | undefined;
}

/** The warehouse refused a statement or a connection. */
export class WarehouseError extends StarloomError {
  static override readonly code = 'WarehouseError';
  override readonly name: string = 'WarehouseError';

  constructor(
    readonly diagnostic: Diagnostic,
    readonly details: RefusalDetails = {},
  ) {
    super(diagnostic);
  }
}
