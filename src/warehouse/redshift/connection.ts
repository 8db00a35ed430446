import type { Client } from 'pg';
import { codeStart, splitStatements, transactionControl } from '../../sql/index.js';
import { type QueryOptions, type QueryResult, type TextRow, WarehouseError } from '../connection.js';
import { type Fate, ProtocolConnection } from '../postgres-protocol/connection.js';
import { dialect } from './dialect.js';
import { toRefusal } from './errors.js';
import { insertsOf } from './inserts.js';

/** The most that a cluster of one node gives at once. */
const ROWS_PER_FETCH = 1000;
/** A statement in a transaction may not heed a cancel. After this many, its session is ended. */
const GENTLE_CANCELS = 4;
const TRUNCATE = /^truncate\s+(?:table\s+)?/i;

export class RedshiftConnection extends ProtocolConnection {
  protected readonly ping = 'select 1';
  #isInTransaction = false;
  /** When it last sent a statement, by this machine's clock. */
  #lastUsed = 0;

  async identify(): Promise<void> {
    this.pid = (await this.send('select pg_backend_pid()')).rows[0]?.[0] ?? '';
  }

  async evict(lost: this): Promise<void> {
    // A transaction that began later belongs to another session, which has been given the same number.
    const began = `txn_start < dateadd(millisecond, ${Math.floor(lost.#lastUsed - performance.now())}, sysdate)`;
    const open = `select 1 from svv_transactions where pid = ${lost.pid || 0} and ${began} limit 1`;
    try {
      if ((await this.send(open)).rows.length) await this.send(`select pg_terminate_backend(${lost.pid})`);
    } catch {
      // Then the next statement waits until the cluster notices.
    }
  }

  /** One statement at a time, since Redshift refuses many of them in company. */
  override async query(text: string, options?: QueryOptions): Promise<QueryResult> {
    const statements = text.includes(';') ? splitStatements(text, dialect).map((each) => each.text) : [];
    if (statements.length < 2) return this.#one(text, 0, options);
    let [result, offset]: [QueryResult | undefined, number] = [undefined, 0];
    for (const statement of statements) {
      if (result) this.stopIfInterrupted();
      offset = text.indexOf(statement, offset);
      result = await this.#one(statement, offset, options);
      offset += statement.length;
    }
    return result as QueryResult;
  }

  override async commit(): Promise<void> {
    this.#isInTransaction = false;
    await super.commit();
  }

  /** A session can have only one cursor. */
  async *stream(text: string): AsyncIterable<readonly TextRow[]> {
    await this.send(`declare starloom_cursor cursor for ${text}`);
    try {
      yield* this.fetchAll(`fetch forward ${ROWS_PER_FETCH} from starloom_cursor`);
    } finally {
      await this.send('close starloom_cursor').catch(() => {});
    }
  }

  async appendText(table: string, rows: readonly TextRow[]): Promise<void> {
    for (const insert of insertsOf(table, rows)) {
      this.stopIfInterrupted();
      await this.send(insert);
    }
  }

  protected override send(text: string, values?: unknown[]): ReturnType<ProtocolConnection['send']> {
    this.#lastUsed = performance.now();
    return super.send(text, values).finally(() => {
      this.#lastUsed = performance.now();
    });
  }

  protected async transactionId(): Promise<string> {
    const { rows } = await this.send('select max(xid) from svv_transactions where pid = pg_backend_pid()');
    // No transaction has this number, so its fate stays unknown and it is not repeated.
    return rows[0]?.[0] ?? '-1';
  }

  protected async fateOf(id: string, other: Client): Promise<Fate | undefined> {
    const first = async (text: string): Promise<unknown> =>
      (await other.query({ text, rowMode: 'array' })).rows[0]?.[0];
    const pid = await first(`select pid from svv_transactions where xid = ${id} limit 1`);
    if (pid) return first(`select pg_terminate_backend(${pid})`).then(() => undefined);
    const commit = `transaction_id = ${id} and lower(query_text) like 'commit%' and trim(status) = 'success'`;
    if (await first(`select 1 from sys_query_history where ${commit}`)) return 'committed';
    // The log may lag, so its silence proves nothing. This one is for superusers, and is refused to others.
    const status = await first(this.inquiry(id));
    return status === 'committed' ? status : status === 'rolledback' ? 'aborted' : undefined;
  }

  protected inquiry(id: string): string {
    return `select trim(status) from sys_transaction_history where transaction_id = ${id}`;
  }

  protected cancellation(tries: number): string {
    return `select pg_${tries < GENTLE_CANCELS ? 'cancel' : 'terminate'}_backend(${this.pid})`;
  }

  protected override refusal(error: unknown, text: string | undefined): WarehouseError {
    return toRefusal(error, text);
  }

  async #one(statement: string, offset: number, options: QueryOptions | undefined): Promise<QueryResult> {
    const control = transactionControl(statement);
    if (control) this.#isInTransaction = control === 'begin';
    const start = codeStart(statement);
    // A truncate would commit all that the transaction has done so far, audited or not.
    const sent = this.#isInTransaction
      ? statement.slice(0, start) + statement.slice(start).replace(TRUNCATE, 'delete from ')
      : statement;
    return super.query(sent, options).catch((error: unknown) => {
      if (!(error instanceof WarehouseError) || error.details.offset === undefined) throw error;
      throw new WarehouseError(error.diagnostic, { ...error.details, offset: error.details.offset + offset });
    });
  }
}
