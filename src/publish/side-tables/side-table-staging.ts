import { StarloomError } from '../../errors/index.js';
import {
  changeOf,
  codeStart,
  type ExistingRelation,
  ownSchemaName,
  type RelationName,
  type SchemaName,
  type Sql,
  schemaKey,
  textOf,
  unquoted,
} from '../../sql/index.js';
import {
  type Driver,
  LazyConnection,
  type QueryOptions,
  type QueryResult,
  type RelationCache,
  type SessionConnection,
  type SideTables,
  type Warehouse,
} from '../../warehouse/index.js';
import { Binding } from '../binding.js';
import { type Replacement, replaceInPlace, type ScratchContent, type ScratchTable, type Staging } from '../staging.js';
import { Journal } from './journal.js';
import { stageStatement } from './stage-statement.js';
import { StagedState } from './staged-state.js';
import { isWorkTable, WorkTables } from './work-tables.js';

/** These change what is said of a table and not its rows, so for one that is loaded in place they take effect at once. */
const ONLY_DESCRIBES = /^(comment|grant|revoke|analy[sz]e|vacuum|create\s+(unique\s+)?index)\b/i;

/** Each command clears up after killed runs once, before its first statement. */
const recoveries = new WeakMap<Warehouse, Promise<void>>();

/**
 * Stages changes on a warehouse without transactions. Each statement that would change a relation is aimed at side
 * tables instead, and each relation is then published by one atomic statement, under a `Journal`.
 */
export class SideTableStaging implements Staging {
  #state: StagedState | undefined;
  readonly #driver: Driver;
  readonly #ownSchema: SchemaName;
  /** For publishing and clearing up, which an interrupt must not stop half-way. */
  readonly #uncancelled: LazyConnection;
  readonly #tables: WorkTables;
  readonly #journal: Journal;
  readonly #scratch = new Set<RelationName>();
  #hasOwnSchema = false;

  constructor(
    private readonly connection: SessionConnection,
    private readonly cache: RelationCache,
    private readonly sideTables: SideTables,
  ) {
    const { warehouse } = connection;
    this.#driver = warehouse.driver;
    this.#ownSchema = { database: warehouse.database, schema: ownSchemaName(warehouse.schema) };
    this.#uncancelled = new LazyConnection(warehouse);
    this.#tables = new WorkTables(this.#uncancelled, this.#ownSchema);
    this.#journal = new Journal(this.#uncancelled, this.#ownSchema);
  }

  get isOpen(): boolean {
    return this.#state !== undefined;
  }

  async open(): Promise<void> {
    const currentSchema = await this.sideTables.currentSchema(this.send);
    this.#state = new StagedState(this.connection, this.#tables, this.sideTables, currentSchema);
  }

  async publish(_rules: unknown, onDurable: () => void): Promise<void> {
    const state = this.#state;
    if (!state?.names.length) onDurable();
    else {
      for (const name of state.names) this.cache.forget(name);
      await this.#journal.exclusively(async () => {
        const steps = await state.steps();
        if (this.connection.signal.aborted) throw new StarloomError('cancelled');
        this.connection.locks.confirm();
        let isDurable = false;
        const publishing = this.#journal.publish(steps, () => {
          isDurable = true;
          onDurable();
        });
        await publishing.catch(async (error: unknown) => {
          // The command that completes the journal needs the side tables.
          if (isDurable || (await this.#journal.isLeft().catch(() => true))) this.#tables.forget(() => true);
          throw state.binding.reword(error);
        });
      });
    }
    await this.discard();
  }

  async discard(): Promise<void> {
    this.#state = undefined;
    await this.#tables.drop((name) => !this.#scratch.has(name));
    await this.connection.rollback();
  }

  readonly send = async (statement: Sql, options?: QueryOptions): Promise<QueryResult> => {
    await this.#recoverOnce();
    const state = this.#state;
    const send = (text: Sql): Promise<QueryResult> => this.connection.query(text, options);
    if (!state) return send(statement);
    const { dialect } = this.#driver;
    const change = changeOf(statement, dialect);
    const target = change?.target.parts.at(-1);
    try {
      if (change && target && !isWorkTable({ identifier: unquoted(target) }))
        return await stageStatement({ statement, change, state, tables: this.#tables, dialect, send });
      return await send(await this.#bindOther(statement, state));
    } catch (error) {
      throw state.binding.reword(error);
    }
  };

  async bind(select: Sql): Promise<Sql> {
    return this.#state?.bind(select) ?? select;
  }

  async find(name: RelationName): Promise<ExistingRelation | undefined> {
    await this.#recoverOnce();
    return this.#state?.has(name) ? this.#state.find(name) : this.cache.find(this.send, name);
  }

  async list(schema: SchemaName): Promise<ExistingRelation[]> {
    const state = this.#state;
    const published = await this.#driver.catalog.relations(this.send, schema);
    const relations = published.filter((each) => !isWorkTable(each) && !state?.has(each));
    for (const name of state?.names ?? []) {
      const isHere = schemaKey(name) === schemaKey({ ...schema, database: schema.database ?? name.database });
      const staged = isHere && (await state?.find(name));
      if (staged) relations.push(staged);
    }
    return relations;
  }

  physicalName(name: RelationName): RelationName {
    return this.#state?.replacementOf(name) ?? name;
  }

  replace<T>(replacement: Replacement<T>): Promise<T> {
    return replaceInPlace(replacement, (kind) => this.send(this.#driver.dialect.drop(kind, replacement.name)));
  }

  /** An ordinary table in Starloom's own schema. */
  async createScratch(content: ScratchContent): Promise<ScratchTable> {
    const { dialect } = this.#driver;
    // Under the lock, since two sessions that make one schema may conflict.
    if (!this.#hasOwnSchema)
      await this.#journal.exclusively(() => this.connection.query(dialect.createSchema(this.#ownSchema)));
    this.#hasOwnSchema = true;
    const name = await this.#tables.reserve('table', { ...this.#ownSchema, identifier: 'scratch' });
    this.#scratch.add(name);
    await this.send(
      'select' in content
        ? dialect.create('table', name, content.select)
        : dialect.defineTable(name, content.definitions),
    );
    return { text: dialect.qualified(name), name };
  }

  async recover(): Promise<void> {
    if (!(await this.#journal.isLeft())) return;
    await this.#journal.exclusively(async () => {});
    this.cache.forgetAll();
  }

  async reset(): Promise<void> {
    this.#scratch.clear();
    this.#hasOwnSchema = false;
    await this.#tables.release();
  }

  async close(): Promise<void> {
    await this.#tables.close();
    await this.#journal.close();
    await this.#uncancelled.close();
  }

  /** For a statement that changes no rows but a scratch table's. */
  async #bindOther(statement: Sql, state: StagedState): Promise<Sql> {
    const text = textOf(statement);
    if (!ONLY_DESCRIBES.test(text.slice(codeStart(text)))) return state.bind(statement);
    const replaced = state.names.reduce((binding, name) => {
      const replacement = state.replacementOf(name);
      return replacement ? binding.withRelation(name, replacement) : binding;
    }, Binding.NONE);
    return replaced.rewrite(statement, this.#driver.dialect, state.currentSchema);
  }

  #recoverOnce(): Promise<void> {
    const { warehouse } = this.connection;
    // The session's own connection comes first, since an interrupt can end its wait for the warehouse.
    const recovery =
      recoveries.get(warehouse) ??
      this.connection.use('', async () => {}).then(() => this.#journal.exclusively(() => this.#tables.dropAbandoned()));
    recoveries.set(warehouse, recovery);
    return recovery;
  }
}
