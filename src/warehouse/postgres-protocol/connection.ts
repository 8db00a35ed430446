import { setTimeout as sleep } from 'node:timers/promises';
import type { Client, QueryArrayResult } from 'pg';
import { type Connection, type QueryOptions, type QueryResult, type TextRow, WarehouseError } from '../connection.js';
import { kindOf, toCell } from './cells.js';
import { LOCK_NOT_AVAILABLE, toWarehouseError } from './errors.js';
import { Heartbeat } from './heartbeat.js';
import type { LockMonitor } from './lock-monitor.js';

const POLL_MS = 250;
/** How long to keep asking what became of a commit. */
const COMMIT_CHECK_MS = 60_000;
const COUNTING_COMMANDS = ['INSERT', 'UPDATE', 'DELETE', 'MERGE', 'SELECT'];

export type Fate = 'committed' | 'aborted';

export interface Surroundings {
  /** A second connection is the only way to cancel a statement, or to ask after a lost one. */
  openAnother(): Promise<Client>;
  onLoss(): void;
  readonly lockMonitor: LockMonitor;
}

/** A connection that speaks PostgreSQL's protocol, whatever server is at its other end. */
export abstract class ProtocolConnection implements Connection {
  /** The server's process. */
  pid = '';
  protected isInterrupted = false;
  /** A statement that does nothing, in a transaction or outside one. */
  protected abstract readonly ping: string;
  #heartbeat: Heartbeat | undefined;
  #running: Promise<unknown> | undefined;
  #isBroken = false;

  constructor(
    protected readonly client: Client,
    private readonly surroundings: Surroundings,
  ) {
    client.on('error', () => this.#lose());
    surroundings.lockMonitor.connections.add(this);
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  get isBroken(): boolean {
    return this.#isBroken;
  }

  /** Call first. */
  abstract identify(): Promise<void>;

  /** Ends the process of a connection that was lost: until the server notices the loss, that keeps its locks. */
  abstract evict(lost: this): Promise<void>;

  abstract stream(text: string): AsyncIterable<readonly TextRow[]>;

  abstract appendText(table: string, rows: readonly TextRow[]): Promise<void>;

  /** The id of the open transaction. Nothing if it has written nothing. */
  protected abstract transactionId(): Promise<string | null | undefined>;

  /** Undefined while the server cannot say. It may not have noticed the loss yet, so end the old session first. */
  protected abstract fateOf(id: string, other: Client): Promise<Fate | undefined>;

  /** How a person can find that out. */
  protected abstract inquiry(id: string): string;

  /** `tries` counts those before it. */
  protected abstract cancellation(tries: number): string;

  protected refusal(error: unknown, text: string | undefined): WarehouseError {
    return toWarehouseError(error, text);
  }

  async query(text: string, { limit, bindings }: QueryOptions = {}): Promise<QueryResult> {
    let count = 0;
    // dbt's projects write their bindings as Python's driver takes them.
    const numbered = bindings?.length ? text.replace(/%[s%]/g, (mark) => (mark === '%%' ? '%' : `$${++count}`)) : text;
    const { fields, rows, command, oid, rowCount } = await this.send(numbered, bindings && [...bindings]);
    const columns = fields.map(({ name, dataTypeID, dataTypeModifier }) => ({
      name,
      kind: kindOf(dataTypeID),
      nativeType: `${dataTypeID}, ${dataTypeModifier}`,
    }));
    return {
      columns,
      rows: rows.slice(0, limit).map((row) => row.map((cell, index) => toCell(fields[index]?.dataTypeID ?? 0, cell))),
      status: [command, oid, rowCount].filter((part) => part !== null).join(' '),
      rowsAffected: COUNTING_COMMANDS.includes(command) && !fields.length ? (rowCount ?? undefined) : undefined,
    };
  }

  /** If the connection is lost meanwhile, asks the server how the transaction ended. */
  async commit(): Promise<void> {
    const id = await this.transactionId();
    try {
      await this.send('commit');
    } catch (error) {
      if (!id || !(error instanceof WarehouseError && error.details.isLost)) throw error;
      const fate = await this.#awaitFate(id);
      if (fate === 'committed') return;
      if (fate === 'aborted') throw error;
      throw new WarehouseError({
        message: 'the connection was lost during the commit, and the server cannot say whether that went through',
        hint: `before you run it again, ask the server: ${this.inquiry(id)}`,
      });
    }
  }

  interrupt(): void {
    this.isInterrupted = true;
    // If the server cannot be reached to cancel, dropping the connection is all that is left.
    this.#cancelRunning().catch(() => this.close());
  }

  keepAlive(intervalMs: number): void {
    this.#heartbeat = new Heartbeat(intervalMs, () => this.client.query(this.ping));
  }

  async close(): Promise<void> {
    this.#heartbeat?.stop();
    this.surroundings.lockMonitor.connections.delete(this);
    await this.client.end().catch(() => {});
  }

  /** Between the statements that stand for one. */
  protected stopIfInterrupted(): void {
    if (this.isInterrupted) throw new WarehouseError({ message: 'cancelled' });
  }

  protected async *fetchAll(fetch: string): AsyncIterable<readonly TextRow[]> {
    for (let { rows } = await this.send(fetch); rows.length; { rows } = await this.send(fetch)) yield rows;
  }

  protected async send(text: string, values?: unknown[]): Promise<QueryArrayResult<(string | null)[]>> {
    const results = await this.track(
      () => this.client.query<(string | null)[]>({ text, values, rowMode: 'array' }),
      text,
    );
    // Several statements give a list.
    return [results].flat().at(-1) ?? results;
  }

  protected async track<T>(send: () => Promise<T>, text?: string): Promise<T> {
    const running = this.#heartbeat ? this.#heartbeat.between(send) : send();
    this.#running = running;
    let cancelling: Promise<void> | undefined;
    const watch = this.surroundings.lockMonitor.watch(this.pid, () => {
      cancelling = this.#cancelRunning().catch(() => this.close());
    });
    try {
      return await running;
    } catch (error) {
      const refusal = this.refusal(error, text);
      if (refusal.details.isLost) this.#lose();
      const isTimedOut = watch.hasExpired || refusal.details.code === LOCK_NOT_AVAILABLE;
      throw (isTimedOut && watch.timeoutError()) || refusal;
    } finally {
      this.#running = undefined;
      watch.stop();
      // A cancel that is still on its way must not hit the next statement.
      if (cancelling) await cancelling;
    }
  }

  #lose(): void {
    if (!this.#isBroken) this.surroundings.onLoss();
    this.#isBroken = true;
    this.#heartbeat?.stop();
  }

  /** Again and again, since a cancel that overtakes its statement does nothing. */
  async #cancelRunning(): Promise<void> {
    const running = this.#running;
    if (!running) return;
    const other = await this.surroundings.openAnother();
    try {
      for (let tries = 0; this.#running === running; tries++) {
        await other.query(this.cancellation(tries));
        await Promise.race([running.catch(() => {}), sleep(POLL_MS)]);
      }
    } finally {
      await other.end();
    }
  }

  async #awaitFate(id: string): Promise<Fate | undefined> {
    const deadline = Date.now() + COMMIT_CHECK_MS;
    do {
      const other = await this.surroundings.openAnother().catch(() => undefined);
      // A failure means that the server is not back yet.
      const fate = other && (await this.fateOf(id, other).catch(() => undefined));
      await other?.end().catch(() => {});
      if (fate) return fate;
      await sleep(POLL_MS);
    } while (Date.now() < deadline && !this.isInterrupted);
    return undefined;
  }
}
