import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { StarloomError } from '../errors/index.js';
import { type RelationName, relationKey } from '../sql/index.js';
import { WarehouseError } from './connection.js';
import type { Query, Warehouse } from './driver.js';
import { LazyConnection } from './lazy-connection.js';

const FIRST_POLL_MS = 10;
const LONGEST_POLL_MS = 200;

/** The relations that one session keeps other runs from writing. */
export class WriteLocks {
  readonly #taken = new Map<string, RelationName>();
  readonly #taker = randomBytes(6).toString('hex');
  /** Where the warehouse's locks need a connection to themselves. */
  readonly #apart: LazyConnection | undefined;
  readonly #connection: LazyConnection;
  readonly #query: Query = (statement) => this.#connection.query(statement);

  constructor(
    private readonly warehouse: Warehouse,
    sessionConnection: LazyConnection,
  ) {
    this.#apart = warehouse.driver.locks?.areApart ? new LazyConnection(warehouse) : undefined;
    this.#connection = this.#apart ?? sessionConnection;
  }

  /** Waits a bounded time for the run that has it. */
  async take(name: RelationName): Promise<void> {
    const { locks, dialect } = this.warehouse.driver;
    if (!locks) return;
    if (this.#apart?.isLost) {
      await this.#apart.close();
      await this.takeAgain();
    }
    const seconds = this.warehouse.lockTimeout;
    const deadline = Date.now() + seconds * 1000;
    // Beforehand, since a cancelled request may still have been granted.
    this.#taken.set(relationKey(name), name);
    for (let pause = FIRST_POLL_MS; !(await locks.tryLock(this.#query, name, this.#taker)); ) {
      if (Date.now() >= deadline) {
        this.#taken.delete(relationKey(name));
        throw new StarloomError({
          message: `${dialect.qualified(name)} is being written by ${await locks.holder(this.#query, name)}, which did not finish within ${seconds} s`,
          hint: "wait for that run, or raise the target's 'lock_timeout'",
        });
      }
      // Unevenly, so that two who gave way to each other do not meet again.
      await sleep(pause * (0.5 + Math.random()));
      pause = Math.min(pause * 2, LONGEST_POLL_MS);
    }
  }

  /** Takes it only if no run has it. */
  async tryToTake(name: RelationName): Promise<boolean> {
    const isTaken = (await this.warehouse.driver.locks?.tryLock(this.#query, name, this.#taker)) ?? true;
    if (isTaken) this.#taken.set(relationKey(name), name);
    return isTaken;
  }

  /** On the connection that has replaced a lost one. */
  async takeAgain(): Promise<void> {
    for (const name of [...this.#taken.values()]) await this.take(name);
  }

  /** Call before a commit. Throws if another run could have taken them meanwhile. */
  confirm(): void {
    if (!this.#taken.size || !this.#apart?.isLost) return;
    throw new WarehouseError({ message: "the connection that holds this run's locks was lost" }, { isLost: true });
  }

  async release(): Promise<void> {
    const isHolding = this.#taken.size > 0 && (this.#apart !== undefined || this.#connection.isConnected);
    this.#taken.clear();
    if (!isHolding) return;
    // The server may not have noticed the loss, and then a new connection must end the old one.
    if (this.#apart?.isLost) await this.#apart.close();
    await this.warehouse.driver.locks?.unlockAll(this.#query, this.#taker).catch(() => this.#connection.close());
  }

  cancel(): void {
    this.#apart?.cancel();
  }

  async close(): Promise<void> {
    await this.#apart?.close();
  }
}
