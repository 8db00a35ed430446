import { StarloomError } from '../errors/index.js';
import type { QueryOptions, QueryResult, TextRow } from './connection.js';
import type { Dialect } from './dialect.js';
import type { Driver, SwapRules, Warehouse } from './driver.js';
import { Line } from './line.js';
import type { RelationName } from './relation.js';
import type { RelationCache } from './relation-cache.js';
import { Replacements } from './replacements.js';
import { type QueryComment, type Sql, textOf } from './sql.js';
import { isSetting, mayChangeConnection, onlyReads, splitStatements, transactionControl } from './statements.js';
import { type Targets, targetsOf, type WriteGuard } from './targets.js';
import { WriteLocks } from './write-locks.js';

const NO_RESULT: QueryResult = { columns: [], rows: [], rowsAffected: undefined };
const MAY_CHANGE_RELATIONS = /\b(create|drop|alter|call|do|attach|detach|import|copy\s+from)\b|\bselect\b.*\binto\b/is;

/** One worker's statements and its transaction, with the locks and settings that must outlast a lost connection. */
export class Transactor {
  readonly dialect: Dialect;
  /** How a replacement may treat what depends on the relation that it replaces. */
  swapRules: SwapRules | undefined;
  /** Hears of each change that a user's template or SQL asks for, before it is made. */
  onWrite: ((targets: Targets) => void) | undefined;
  guard: WriteGuard | undefined;
  protected readonly driver: Driver;
  /** The relation that it last locked. */
  #writing: RelationName | undefined;
  readonly #line: Line;
  readonly #locks: WriteLocks;
  /** Only where the warehouse has a swapper. */
  protected readonly replacements: Replacements | undefined;
  protected isHeld = false;
  #hasOwnState = false;
  /** What a user's SQL has set outside a transaction, which a replay would not set again. */
  #settings: Sql[] = [];
  #writes = 0;
  #isTentative = false;
  #commits = 0;

  constructor(
    readonly warehouse: Warehouse,
    protected readonly cache: RelationCache,
  ) {
    this.driver = warehouse.driver;
    this.dialect = warehouse.driver.dialect;
    this.#line = new Line(warehouse);
    this.#locks = new WriteLocks(warehouse, this.#line);
    this.replacements = this.driver.swapper && new Replacements(warehouse, this.driver.swapper, this.#line);
  }

  /** Aborted when its work is cancelled. */
  get signal(): AbortSignal {
    return this.#line.signal;
  }

  /** Grows whenever it may have made a lasting change. */
  get commits(): number {
    return this.#commits;
  }

  /** Sends one of Starloom's own statements. */
  readonly query = async (statement: Sql, options?: QueryOptions): Promise<QueryResult> => {
    if (this.#isTentative && !this.isHeld) await this.hold();
    if (this.#mustReconnect()) await this.#reconnect();
    try {
      return await this.#line.query(this.replacements?.redirect(statement) ?? statement, options);
    } catch (error) {
      throw this.replacements?.reworded(error) ?? error;
    }
  };

  /**
   * Sends SQL that a user wrote, and gives its last result. Its `begin` and `commit` go through this session,
   * so that it cannot publish rows that are held for an audit.
   */
  async runScript(script: Sql, options?: QueryOptions): Promise<QueryResult> {
    let result = NO_RESULT;
    for (const statement of splitStatements(script, this.dialect)) {
      const control = transactionControl(statement.text);
      if (control === 'rollback' && this.isHeld) {
        throw new StarloomError({
          message: "'rollback' would undo the node that is being built",
          place: statement.placeOf(0),
          hint: 'to stop the build, call exceptions.raise_compiler_error()',
        });
      }
      if (control) {
        await this[control]();
        continue;
      }
      if (this.guard && !onlyReads(statement.text, this.dialect) && !this.guard(statement, this.#writing)) {
        result = NO_RESULT;
        continue;
      }
      if (MAY_CHANGE_RELATIONS.test(statement.text)) this.cache.forgetAll();
      if (!onlyReads(statement.text, this.dialect)) {
        this.onWrite?.(targetsOf(statement.text, this.dialect));
        this.#hasOwnState ||= mayChangeConnection(statement.text, this.dialect);
        this.#writes += 1;
        if (this.#line.transaction === 'none') this.#commits += 1;
      }
      result = await this.query(statement, options);
      if (this.#line.transaction === 'none' && isSetting(statement.text)) this.#settings.push(statement);
    }
    return result;
  }

  /** `runScript` for one of Starloom's own statements that may hold a user's SQL. No guard holds it back. */
  async runUnguarded(script: Sql): Promise<QueryResult> {
    const { guard } = this;
    this.guard = undefined;
    try {
      return await this.runScript(script);
    } finally {
      this.guard = guard;
    }
  }

  async begin(): Promise<void> {
    if (this.#mustReconnect()) await this.#reconnect();
    if (this.#line.transaction === 'none') await this.#line.begin();
  }

  /** Does nothing while the transaction is held. */
  async commit(): Promise<void> {
    if (this.isHeld || this.#line.transaction === 'none') return;
    await this.swapIn();
    this.#locks.confirm();
    await this.#line.commit();
    this.#commits += 1;
    await this.replacements?.discardOld();
  }

  async rollback(): Promise<void> {
    this.isHeld = false;
    this.replacements?.forget();
    await this.#line.rollback();
    if (this.#line.isLost) this.#hasOwnState = false;
  }

  /** From now until `release` or `rollback`, nothing is committed. */
  async hold(): Promise<void> {
    await this.begin();
    this.isHeld = true;
  }

  release(): void {
    this.isHeld = false;
  }

  /**
   * Rolls back what `work` writes, at no cost if it sends nothing. Inside a transaction, that is left to whoever began it.
   */
  async tentatively<T>(work: () => T | PromiseLike<T>): Promise<T> {
    if (this.#isTentative || this.#line.transaction !== 'none') return work();
    this.#isTentative = true;
    try {
      return await work();
    } finally {
      this.#isTentative = false;
      await this.rollback();
    }
  }

  /** Whether statements can still be sent: after an error, some transactions take only `rollback`. */
  async isUsable(): Promise<boolean> {
    if (this.#line.transaction !== 'failed') return true;
    return this.query('select 1').then(
      () => true,
      () => false,
    );
  }

  /**
   * For reading in a held transaction. Unless `work` writes, it leaves nothing behind: neither an error that would
   * fail the transaction, nor a lock on what it read, for which another run's swap would wait while ours waits for it.
   */
  async aside<T>(work: () => Promise<T>): Promise<T> {
    if (!this.isHeld || !this.driver.capabilities.savepoints) return work();
    const writes = this.#writes;
    await this.#line.savepoint();
    const result = await work();
    if (writes === this.#writes || this.#line.transaction === 'failed') await this.#line.returnToSavepoint();
    return result;
  }

  /** Keeps other runs from writing the relation until this session is handed back. Waits a bounded time for them. */
  async lock(name: RelationName): Promise<void> {
    this.#writing = name;
    if (!this.driver.locks) return;
    if (this.#mustReconnect()) await this.#reconnect();
    await this.#locks.take(name);
    // The run that had it may have built it.
    this.cache.forget(name);
  }

  /** Gives the staged relations their names, unless the transaction is held. From then on their readers wait. */
  async swapIn(): Promise<void> {
    if (!this.isHeld) await this.replacements?.swapIn(this.swapRules);
  }

  /** In a transaction. */
  async *stream(select: Sql): AsyncIterable<readonly TextRow[]> {
    const statement = this.replacements?.redirect(select) ?? select;
    try {
      yield* await this.#line.use(statement, async (connection) => connection.stream(textOf(statement)));
    } catch (error) {
      throw this.#line.failure(error, statement);
    }
  }

  appendText(table: string, rows: readonly TextRow[]): Promise<void> {
    return this.#line.use('', (connection) => connection.appendText(table, rows));
  }

  /** Goes with its statements, for the warehouse's log. */
  setComment(comment: QueryComment | undefined): void {
    this.#line.comment = comment;
  }

  cancel(): void {
    this.#line.cancel();
    this.#locks.cancel();
  }

  /** Readies it for another node, which must not meet this one's settings, temporary tables or locks. */
  async reset(): Promise<void> {
    await this.rollback();
    if (this.#hasOwnState) await this.#line.close();
    await this.#locks.release();
    this.#hasOwnState = false;
    this.#settings = [];
    this.swapRules = undefined;
    this.#writing = undefined;
  }

  async close(): Promise<void> {
    await this.#line.close();
    await this.#locks.close();
  }

  /** Between transactions, nothing is lost with a connection but its locks, unless a user's SQL has changed it. */
  #mustReconnect(): boolean {
    return this.#line.transaction === 'none' && !this.#hasOwnState && this.#line.isLost;
  }

  async #reconnect(): Promise<void> {
    await this.#line.close();
    await this.#locks.takeAgain();
    for (const setting of this.#settings) await this.#line.query(setting);
    this.#hasOwnState = this.#settings.length > 0;
  }
}
