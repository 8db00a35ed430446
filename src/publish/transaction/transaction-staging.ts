import { type ExistingRelation, type RelationName, relationKey, type SchemaName, type Sql } from '../../sql/index.js';
import type {
  Driver,
  QueryOptions,
  QueryResult,
  RelationCache,
  SessionConnection,
  SwapRules,
} from '../../warehouse/index.js';
import { type Replacement, replaceInPlace, type ScratchContent, type ScratchTable, type Staging } from '../staging.js';
import { Swaps } from './swaps.js';

/**
 * Stages changes in a transaction, and publishes them by its commit.
 * Where replacing a relation would block its readers until then, `Swaps` builds the replacement under another name.
 */
export class TransactionStaging implements Staging {
  readonly #driver: Driver;
  readonly #swaps: Swaps | undefined;
  /** What to call if a table whose rows were changed has to be copied, by its key. */
  readonly #changedTables = new Map<string, () => void>();
  #scratchTables = 0;

  constructor(
    private readonly connection: SessionConnection,
    private readonly cache: RelationCache,
  ) {
    this.#driver = connection.warehouse.driver;
    this.#swaps = this.#driver.swapper && new Swaps(connection, this.#driver.swapper);
  }

  get isOpen(): boolean {
    return this.connection.transaction !== 'none';
  }

  open(): Promise<void> {
    return this.connection.begin();
  }

  async publish(rules: SwapRules | undefined, onDurable: () => void): Promise<void> {
    await this.swapIn(rules);
    this.connection.locks.confirm();
    await this.connection.commit();
    onDurable();
    await this.#swaps?.dropReplaced();
  }

  discard(): Promise<void> {
    this.#changedTables.clear();
    this.#swaps?.forget();
    return this.connection.rollback();
  }

  readonly send = async (statement: Sql, options?: QueryOptions): Promise<QueryResult> => {
    try {
      return await this.connection.query(this.#bound(statement), options);
    } catch (error) {
      throw this.#swaps?.binding.reword(error) ?? error;
    }
  };

  async bind(select: Sql): Promise<Sql> {
    return this.#bound(select);
  }

  async find(name: RelationName): Promise<ExistingRelation | undefined> {
    const swap = this.#swaps?.of(name);
    return swap ? { ...swap.published, kind: swap.staged.kind } : this.cache.find(this.send, name);
  }

  list(schema: SchemaName): Promise<ExistingRelation[]> {
    return this.#driver.catalog.relations(this.send, schema);
  }

  physicalName(name: RelationName): RelationName {
    return this.#swaps?.of(name)?.staged ?? name;
  }

  replace<T>(replacement: Replacement<T>, rules: SwapRules | undefined): Promise<T> {
    const { name, published } = replacement;
    if (published && this.#swaps) return this.#swaps.replace({ ...replacement, published }, rules);
    return replaceInPlace(replacement, (kind) => this.send(this.#driver.dialect.drop(kind, name)));
  }

  /** A temporary table, which the rollback removes after an error. */
  async createScratch(content: ScratchContent): Promise<ScratchTable> {
    const { dialect } = this.#driver;
    const text = `starloom_temporary_${++this.#scratchTables}`;
    await this.send(
      'select' in content
        ? dialect.createTemporary(text, content.select)
        : dialect.defineTemporary(text, content.definitions),
    );
    return { text, name: { database: null, schema: null, identifier: text } };
  }

  noteChangedRows(name: RelationName, onCopy: () => void): void {
    this.#changedTables.set(relationKey(name), onCopy);
  }

  async prepareToAlter(name: RelationName, wantsCopy: boolean): Promise<void> {
    if (!this.#swaps) return this.#copyIfChanged(name);
    if (this.#swaps.of(name)) return;
    const table = await this.find(name);
    this.cache.forget(name);
    if (table) await this.#swaps.prepareToAlter(table, wantsCopy);
  }

  async swapIn(rules: SwapRules | undefined): Promise<void> {
    await this.#swaps?.swapIn(rules);
  }

  async isUsable(): Promise<boolean> {
    if (this.connection.transaction !== 'failed') return true;
    return this.send('select 1').then(
      () => true,
      () => false,
    );
  }

  async isolate<T>(work: () => Promise<T>, hasWritten: () => boolean): Promise<T> {
    if (!this.#driver.capabilities.savepoints) return work();
    await this.connection.savepoint();
    const result = await work();
    if (!hasWritten() || this.connection.transaction === 'failed') await this.connection.returnToSavepoint();
    return result;
  }

  async sweep(): Promise<string[]> {
    const { swapper, capabilities } = this.#driver;
    if (!swapper) return [];
    // It must get over a drop that fails, which in a transaction takes a savepoint.
    if (capabilities.savepoints) await this.open();
    const stale = await this.connection.recovering((query) => swapper.sweep(query));
    if (this.isOpen) await this.connection.commit();
    return stale;
  }

  #bound(statement: Sql): Sql {
    return this.#swaps?.binding.rewrite(statement, this.#driver.dialect) ?? statement;
  }

  /** DuckDB cannot commit a change of a table's columns after a change of its rows. */
  async #copyIfChanged(name: RelationName): Promise<void> {
    const { dialect } = this.#driver;
    const onCopy = this.#changedTables.get(relationKey(name));
    if (!onCopy) return;
    this.#changedTables.delete(relationKey(name));
    await this.send(dialect.create('table', name, `select * from ${dialect.qualified(name)}`));
    onCopy();
  }
}
