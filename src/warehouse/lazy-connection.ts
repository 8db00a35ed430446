import { StarloomError } from '../errors/index.js';
import { commented, locate, type QueryComment, type Sql, textOf } from '../sql/index.js';
import { type Connection, type QueryOptions, type QueryResult, type TextRow, WarehouseError } from './connection.js';
import type { Query, Warehouse } from './driver.js';

/** A connection with the state of its transaction. It connects when it is first used, and again after a loss. */
export class LazyConnection {
  comment: QueryComment | undefined;
  #connecting: Promise<Connection> | undefined;
  #connection: Connection | undefined;
  #transaction: 'none' | 'open' | 'failed' = 'none';
  #isLost = false;
  readonly #cancellation = new AbortController();

  constructor(readonly warehouse: Warehouse) {}

  get transaction(): 'none' | 'open' | 'failed' {
    return this.#transaction;
  }

  get signal(): AbortSignal {
    return this.#cancellation.signal;
  }

  get isLost(): boolean {
    return this.#isLost || Boolean(this.#connection?.isBroken);
  }

  get isConnected(): boolean {
    return this.#connection !== undefined && !this.isLost;
  }

  /** Uses the connection. An error points into `statement`, and fails the open transaction. */
  async use<T>(statement: Sql, work: (connection: Connection) => Promise<T>): Promise<T> {
    try {
      return await work(await this.#connect());
    } catch (error) {
      throw this.#failure(error, statement);
    }
  }

  query(statement: Sql, options?: QueryOptions): Promise<QueryResult> {
    // A driver that looks for placeholders would find those in a comment too.
    const sent = this.comment && !options?.bindings?.length ? commented(statement, this.comment) : statement;
    return this.use(sent, (connection) => connection.query(textOf(sent), options));
  }

  /** The rows of a select whose columns are all text, in batches. */
  async *stream(select: Sql): AsyncIterable<readonly TextRow[]> {
    try {
      yield* await this.use(select, async (connection) => connection.stream(textOf(select)));
    } catch (error) {
      throw this.#failure(error, select);
    }
  }

  /** For work that recovers from its own errors by savepoints: only what it throws fails the transaction. */
  recovering<T>(work: (query: Query) => Promise<T>): Promise<T> {
    return this.use('', () => work(async (statement) => (await this.#connect()).query(textOf(statement))));
  }

  #failure(error: unknown, statement: Sql): unknown {
    if (this.#transaction === 'open') this.#transaction = 'failed';
    if (!(error instanceof WarehouseError)) return error;
    const { diagnostic, details } = error;
    this.#isLost ||= details.isLost ?? false;
    return diagnostic.place
      ? error
      : new WarehouseError({ ...diagnostic, ...locate(statement, details.offset) }, details);
  }

  async begin(): Promise<void> {
    await this.query('begin');
    this.#transaction = 'open';
  }

  async commit(): Promise<void> {
    // A warehouse answers `commit` in a failed transaction by rolling back, and reports success.
    if (this.#transaction === 'failed') throw new StarloomError('cannot commit: an earlier statement failed');
    await this.use('', (connection) => connection.commit());
    this.#transaction = 'none';
  }

  async savepoint(): Promise<void> {
    await this.query('savepoint starloom_aside');
  }

  async returnToSavepoint(): Promise<void> {
    await this.query('rollback to savepoint starloom_aside; release savepoint starloom_aside');
    this.#transaction = 'open';
  }

  async rollback(): Promise<void> {
    const wasOpen = this.#transaction !== 'none';
    this.#transaction = 'none';
    // Closing a connection ends its transaction, whatever state that is in.
    if (this.isLost) await this.#abandon();
    else if (wasOpen) await this.#connection?.query('rollback').catch(() => this.#abandon());
  }

  /** Stops the running statement and refuses all later ones, so that only `rollback` is left. */
  cancel(): void {
    this.#cancellation.abort();
    this.#connection?.interrupt();
  }

  async close(): Promise<void> {
    const connection = await this.#connecting?.catch(() => undefined);
    this.#connecting = undefined;
    this.#connection = undefined;
    this.#isLost = false;
    await connection?.close();
  }

  async #abandon(): Promise<void> {
    await this.close();
    this.#isLost = true;
  }

  async #connect(): Promise<Connection> {
    if (!this.signal.aborted) {
      this.#connecting ??= this.warehouse.connect(this.signal);
      this.#connection = await this.#connecting;
    }
    if (this.signal.aborted || !this.#connection) throw new StarloomError('cancelled');
    return this.#connection;
  }
}
