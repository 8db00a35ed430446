import type { DuckDBConnection, DuckDBMaterializedResult, DuckDBResult } from '@duckdb/node-api';
import {
  type Cell,
  type Connection,
  NO_RESULT,
  type QueryOptions,
  type QueryResult,
  type TextRow,
} from '../connection.js';
import type { DuckDbApi } from './api.js';
import { kindOf, toCell } from './cells.js';
import { toWarehouseError } from './errors.js';

const INTERRUPT_EVERY_MS = 20;

/** Later errors quote this one, so it counts only at the start of a message. */
const DURABLE_COMMIT =
  /^(?:[\w ]+ Error: )?(?:Failed to commit: )?Transaction COMMIT succeeded and is durable.*?(Failed to create checkpoint.*|)$/s;

/** What a connection needs of its database. */
export interface Database {
  /** In which zoned times are written. Default: the machine's. */
  readonly timeZone: string | undefined;
  /** Set when a commit has reached the write-ahead log, and could not then be moved into the file. */
  checkpointFailure: string | undefined;
}

export class DuckDbConnection implements Connection {
  #running: Promise<unknown> | undefined;

  constructor(
    private readonly api: DuckDbApi,
    private readonly connection: DuckDBConnection,
    private readonly database: Database,
  ) {}

  async query(text: string, { limit, bindings }: QueryOptions = {}): Promise<QueryResult> {
    const { api } = this;
    try {
      const result = await this.#run(text, bindings?.length ? [...bindings] : undefined);
      const types = result.columnTypes();
      const rows: Cell[][] = [];
      for (let index = 0; index < result.chunkCount && rows.length < (limit ?? Infinity); index++) {
        for (const row of result.getChunk(index).getRows())
          rows.push(types.map((type, i) => toCell(api, row[i] ?? null, type, this.database.timeZone)));
      }
      const columns = types.map((type, i) => ({ name: result.columnName(i), kind: kindOf(api, type) }));
      return { columns, rows: rows.slice(0, limit), rowsAffected: this.#rowsAffected(result, rows) };
    } catch (error) {
      const refusal = toWarehouseError(error, text);
      const [isDurable, cause] = DURABLE_COMMIT.exec(refusal.diagnostic.message) ?? [];
      if (!isDurable) throw refusal;
      // The change stands. Were it reported as an error, `retry` would make it again.
      this.database.checkpointFailure = cause || refusal.diagnostic.message;
      return NO_RESULT;
    }
  }

  async *stream(text: string): AsyncIterable<readonly TextRow[]> {
    try {
      // Not `connection.stream`: that ends quietly, with rows missing, when the query fails half-way.
      const result = await this.#run(text);
      for (let index = 0; index < result.chunkCount; index++) yield result.getChunk(index).getRows() as TextRow[];
    } catch (error) {
      throw toWarehouseError(error, text);
    }
  }

  async appendText(table: string, rows: readonly TextRow[]): Promise<void> {
    try {
      const appender = await this.connection.createAppender(table, 'main', 'temp');
      for (const row of rows) {
        for (const cell of row) {
          if (cell === null) appender.appendNull();
          else appender.appendVarchar(cell);
        }
        appender.endRow();
      }
      appender.closeSync();
    } catch (error) {
      throw toWarehouseError(error);
    }
  }

  async commit(): Promise<void> {
    await this.query('commit');
  }

  /** Again and again, since an interrupt that comes before its statement has started does nothing. */
  interrupt(): void {
    if (!this.#running) return;
    this.connection.interrupt();
    const repeating = setInterval(() => this.connection.interrupt(), INTERRUPT_EVERY_MS);
    const stop = (): void => clearInterval(repeating);
    this.#running.then(stop, stop);
  }

  async close(): Promise<void> {
    this.connection.closeSync();
  }

  async #run(text: string, values?: Cell[]): Promise<DuckDBMaterializedResult> {
    const running = this.connection.run(text, values);
    this.#running = running;
    try {
      return await running;
    } finally {
      this.#running = undefined;
    }
  }

  #rowsAffected(result: DuckDBResult, rows: readonly Cell[][]): number | undefined {
    if (result.returnType === this.api.ResultReturnType.CHANGED_ROWS) return result.rowsChanged;
    const count = result.statementType === this.api.StatementType.CREATE ? rows[0]?.[0] : undefined;
    return typeof count === 'number' ? count : undefined;
  }
}
