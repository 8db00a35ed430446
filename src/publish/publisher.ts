import { type Place, StarloomError } from '../errors/index.js';
import type { ExistingRelation, RelationName, SchemaName, Sql, TransactionControl } from '../sql/index.js';
import type {
  QueryOptions,
  QueryResult,
  RelationCache,
  SessionConnection,
  SwapRules,
  TextRow,
} from '../warehouse/index.js';
import { SideTableStaging } from './side-tables/side-table-staging.js';
import type { Replacement, ScratchContent, ScratchTable, Staging } from './staging.js';
import { TransactionStaging } from './transaction/transaction-staging.js';

/**
 * - `audited`: nothing is published before `Stage.publish`, whatever a user's SQL says.
 * - `immediate`: a `commit` in a user's SQL publishes what is staged by then.
 * - `manual`: the same, and nothing is staged until a user's SQL says `begin`.
 */
export type StageMode = 'audited' | 'immediate' | 'manual';

/** Something that must change together with the staged relations, such as a model's files or a record of its write. */
export interface Companion {
  /** The last step that may still read and change the staged relations. To throw is to refuse publication. */
  prepare?(): Promise<void>;
  /** Writes rows of its own into the stage. It comes after the waits for readers, so that it holds up no other run. */
  record?(): Promise<void>;
  published?(): void | Promise<void>;
  discarded?(): void | Promise<void>;
}

/** The changes to any number of nodes, which readers do not see yet. */
export interface Stage {
  /** Shows them to readers. */
  publish(...companions: readonly (Companion | undefined)[]): Promise<void>;
}

/**
 * Decides when one session's writes become visible. Work is staged, may be read and tested as staged, and is then
 * published or discarded. How that is done depends on the warehouse, and nothing outside this folder knows.
 */
export class Publisher {
  /** How a replacement may treat what depends on the relation that it replaces. */
  swapRules: SwapRules | undefined;
  readonly #staging: Staging;
  /** The companions of the stage that is lent, if one is. */
  #companions: Companion[] | undefined;
  /** Whether a user's `commit` is passed over. */
  #isHeld = false;
  #publications = 0;
  #userWrites = 0;

  constructor(
    private readonly connection: SessionConnection,
    cache: RelationCache,
  ) {
    const { sideTables } = connection.warehouse.driver;
    this.#staging = sideTables
      ? new SideTableStaging(connection, cache, sideTables)
      : new TransactionStaging(connection, cache);
  }

  /** Grows whenever the session may have made a lasting change. */
  get publications(): number {
    return this.#publications;
  }

  get isStaging(): boolean {
    return this.#isHeld || this.#staging.isOpen;
  }

  /** Lends a stage. What `work` has not published when it ends is discarded. */
  async withStage<T>(mode: StageMode, work: (stage: Stage) => Promise<T>): Promise<T> {
    const attached: Companion[] = [];
    if (mode !== 'manual') await this.#open();
    this.#companions = attached;
    this.#isHeld = mode === 'audited';
    try {
      return await work({ publish: (...more) => this.#publishWith(attached, more) });
    } finally {
      this.#companions = undefined;
      await this.discard();
      for (const each of attached) await each.discarded?.();
    }
  }

  /** Publishes all that `work` writes, or nothing. Within an audited stage or a sandbox, it becomes part of that. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    if (this.#isHeld) return work();
    await this.#open();
    try {
      const result = await work();
      await this.#publish();
      return result;
    } catch (error) {
      await this.discard();
      throw error;
    }
  }

  /** A stage that is always discarded. It costs nothing if `work` sends nothing. Within a stage, it is part of that. */
  async sandbox<T>(work: () => T | PromiseLike<T>): Promise<T> {
    if (this.isStaging) return work();
    this.#isHeld = true;
    try {
      return await work();
    } finally {
      await this.discard();
    }
  }

  /** Gives the lent stage something that shares its fate. */
  attach(companion: Companion): void {
    if (!this.#companions) throw new Error('there is no stage to attach to');
    this.#companions.push(companion);
  }

  /** Call after a user's SQL, whose `commit` may have ended the staging, and before writes that must be staged. */
  resume(): Promise<void> {
    return this.#open();
  }

  /** Drops whatever is staged. */
  discard(): Promise<void> {
    this.#isHeld = false;
    return this.#staging.discard();
  }

  /** Does what a `begin`, `commit` or `rollback` in a user's SQL or template asks for, as far as an audit allows. */
  async passOn(control: TransactionControl, place?: Place): Promise<void> {
    if (control === 'begin') return this.#open();
    if (!this.#isHeld) return control === 'commit' ? this.#publish() : this.discard();
    if (control === 'commit') return;
    throw new StarloomError({
      message: "'rollback' would undo the node that is being built",
      place,
      hint: 'to stop the build, call exceptions.raise_compiler_error()',
    });
  }

  /** Call before a user's statement that does more than read. */
  noteUserWrite(): void {
    this.#userWrites += 1;
    if (!this.isStaging) this.#publications += 1;
  }

  /**
   * For a test of the staged state. Unless `work` writes, it leaves nothing behind: neither an error that would spoil
   * the stage, nor a lock on what it read, for which another run's swap would wait while ours waits for that run.
   */
  isolate<T>(work: () => Promise<T>): Promise<T> {
    const writes = this.#userWrites;
    return (this.#isHeld && this.#staging.isolate?.(work, () => writes !== this.#userWrites)) || work();
  }

  /** Whether statements can still be sent: after an error, some stages can only be discarded. */
  async isUsable(): Promise<boolean> {
    return this.#staging.isUsable?.() ?? true;
  }

  /** Lets the post-hooks of an unaudited node find its replacement under its real name. */
  async swapIn(): Promise<void> {
    if (!this.#isHeld) await this.#staging.swapIn?.(this.swapRules);
  }

  /** Keeps other runs from writing the relation until the session is handed back. Waits a bounded time for them. */
  async lock(name: RelationName): Promise<void> {
    await this.connection.restore();
    await this.connection.locks.take(name);
    await this.#staging.recover?.();
  }

  /** Drops the old relations that no view needs any more. Gives the views that still read one. */
  async sweep(): Promise<string[]> {
    await this.connection.restore();
    return this.#staging.sweep?.() ?? [];
  }

  async send(statement: Sql, options?: QueryOptions): Promise<QueryResult> {
    return (await this.#ready()).send(statement, options);
  }

  /** The rows of a select whose columns are all text. Call it in a stage or a sandbox, which a server's cursor needs. */
  async *stream(select: Sql): AsyncIterable<readonly TextRow[]> {
    yield* this.connection.stream(await (await this.#ready()).bind(select));
  }

  async find(name: RelationName): Promise<ExistingRelation | undefined> {
    return (await this.#ready()).find(name);
  }

  async list(schema: SchemaName): Promise<ExistingRelation[]> {
    return (await this.#ready()).list(schema);
  }

  /** The name that the catalog has for a relation at this moment, for where SQL gives a name as a string. */
  physicalName(name: RelationName): RelationName {
    return this.#staging.physicalName(name);
  }

  async replace<T>(replacement: Replacement<T>): Promise<T> {
    return (await this.#ready()).replace(replacement, this.swapRules);
  }

  async createScratch(content: ScratchContent): Promise<ScratchTable> {
    return (await this.#ready()).createScratch(content);
  }

  /** Call before a table's columns are changed. Where that would block readers or break views, a copy takes the change. */
  async prepareToAlter(name: RelationName, onlyAdds: boolean): Promise<void> {
    await (await this.#ready()).prepareToAlter?.(name, this.#isHeld || !onlyAdds);
  }

  /**
   * Call when rows of a table have been changed, and its columns may be yet. Some warehouses refuse both in one stage.
   * A copy with no indexes or constraints then takes the table's place, and `onCopy` is called.
   */
  noteChangedRows(name: RelationName, onCopy: () => void): void {
    this.#staging.noteChangedRows?.(name, onCopy);
  }

  /** Readies it for other work. */
  async reset(): Promise<void> {
    await this.discard();
    await this.#staging.reset?.();
    this.swapRules = undefined;
  }

  async close(): Promise<void> {
    await this.#staging.close?.();
  }

  async #ready(): Promise<Staging> {
    // A sandbox opens at its first statement.
    await (this.#isHeld ? this.#open() : this.connection.restore());
    return this.#staging;
  }

  async #open(): Promise<void> {
    if (this.#staging.isOpen) return;
    await this.connection.restore();
    await this.#staging.open();
  }

  async #publish(onDurable?: () => void): Promise<void> {
    if (!this.#staging.isOpen) return onDurable?.();
    await this.#staging.publish(this.swapRules, () => {
      this.#publications += 1;
      onDurable?.();
    });
  }

  async #publishWith(attached: Companion[], more: readonly (Companion | undefined)[]): Promise<void> {
    attached.push(...more.filter((each) => each !== undefined));
    for (const each of attached) await each.prepare?.();
    this.#isHeld = false;
    await this.swapIn();
    for (const each of attached) await each.record?.();
    let published: Companion[] = [];
    try {
      await this.#publish(() => {
        published = attached.splice(0);
      });
    } finally {
      // The caller's own come first, so that it knows of the publication even if a later one throws.
      for (const each of published.reverse()) await each.published?.();
    }
  }
}
