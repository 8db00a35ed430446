import type { Sql } from '../sql/index.js';
import type { Warehouse } from './driver.js';
import { LazyConnection } from './lazy-connection.js';
import { WriteLocks } from './write-locks.js';

/** A session's connection, with the locks and settings that must outlast its loss. */
export class SessionConnection extends LazyConnection {
  readonly locks: WriteLocks;
  #hasUserState = false;
  /** What a user's SQL has set outside a stage, which a second try at the stage would not set again. */
  #settings: Sql[] = [];

  constructor(warehouse: Warehouse) {
    super(warehouse);
    this.locks = new WriteLocks(warehouse, this);
  }

  /** Call when a user's SQL may have left a setting or a temporary table on it. */
  noteUserState(): void {
    this.#hasUserState = true;
  }

  noteSetting(statement: Sql): void {
    this.#settings.push(statement);
  }

  /** Connects again after a loss. Between transactions nothing is lost but the locks, unless a user's SQL has left state. */
  async restore(): Promise<void> {
    if (!this.isLost || this.transaction !== 'none' || this.#hasUserState) return;
    await this.close();
    await this.locks.takeAgain();
    for (const setting of this.#settings) await this.query(setting);
    this.#hasUserState = this.#settings.length > 0;
  }

  override async rollback(): Promise<void> {
    await super.rollback();
    if (this.isLost) this.#hasUserState = false;
  }

  override cancel(): void {
    super.cancel();
    this.locks.cancel();
  }

  /** Readies it for another node, which must not meet this one's settings, temporary tables or locks. */
  async reset(): Promise<void> {
    if (this.#hasUserState) await this.close();
    await this.locks.release();
    this.#hasUserState = false;
    this.#settings = [];
  }
}
