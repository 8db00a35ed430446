import { Publisher, type ScratchContent } from '../publish/index.js';
import {
  type Column,
  type ExistingRelation,
  isSetting,
  type MappedSql,
  mayChangeConnection,
  onlyReads,
  type QueryComment,
  type RelationKind,
  type RelationName,
  type SchemaName,
  type Sql,
  schemaKey,
  splitStatements,
  type Targets,
  targetsOf,
  transactionControl,
} from '../sql/index.js';
import {
  type Catalog,
  type Dialect,
  NO_RESULT,
  type QueryOptions,
  type QueryResult,
  type RelationCache,
  SessionConnection,
  type TextRow,
  type Warehouse,
} from '../warehouse/index.js';

const MAY_CHANGE_RELATIONS = /\b(create|drop|alter|call|do|attach|detach|import|copy\s+from)\b|\bselect\b.*\binto\b/is;

/** Says whether a user's statement may be sent. `writing` is the relation of the node that the session builds. */
export type WriteGuard = (statement: MappedSql, writing: RelationName | undefined) => boolean;

/** Is told when a session puts a new relation in the place of a name. */
export interface ReplaceObserver {
  /** While the old relation is still there. Not called if there is none. */
  replacing(old: ExistingRelation): Promise<void>;
  /** Before the new one is given the old one's privileges. `actual` is the name that it has for now. */
  created(name: RelationName, actual: RelationName): Promise<void>;
}

/** Makes a scratch table with the rows of a select, and gives its name as it stands in SQL. */
export type MakeScratch = (select: Sql) => Promise<string>;

/**
 * One worker's use of the warehouse. It sends statements, and finds, replaces and drops relations, all as its stage
 * has them. `publisher` decides when readers see any of that.
 */
export class Session {
  readonly dialect: Dialect;
  readonly publisher: Publisher;
  /** In a dry run, which must touch no file and cannot know a select's columns. */
  readonly isDry: boolean = false;
  /** Hears of each change that a user's template or SQL asks for, before it is made. */
  onWrite: ((targets: Targets) => void) | undefined;
  guard: WriteGuard | undefined;
  replaceObserver: ReplaceObserver | undefined;
  readonly #connection: SessionConnection;
  readonly #catalog: Catalog;
  /** The scratch tables that are lent, by their text. */
  readonly #scratchNames = new Map<string, RelationName>();
  /** The relation that it last locked. */
  #writing: RelationName | undefined;

  constructor(
    readonly warehouse: Warehouse,
    private readonly cache: RelationCache,
  ) {
    this.dialect = warehouse.driver.dialect;
    this.#catalog = warehouse.driver.catalog;
    this.#connection = new SessionConnection(warehouse);
    this.publisher = new Publisher(this.#connection, cache);
  }

  /** Aborted when its work is cancelled. */
  get signal(): AbortSignal {
    return this.#connection.signal;
  }

  /** Sends one of Starloom's own statements. */
  readonly query = (statement: Sql, options?: QueryOptions): Promise<QueryResult> =>
    this.publisher.send(statement, options);

  /** Sends SQL that a user wrote, and gives its last result. Its `begin` and `commit` go to the publisher. */
  async runScript(script: Sql, options?: QueryOptions): Promise<QueryResult> {
    let result = NO_RESULT;
    for (const statement of splitStatements(script, this.dialect)) {
      const control = transactionControl(statement.text);
      if (control) await this.publisher.passOn(control, statement.placeOf(0));
      else result = await this.#runUserStatement(statement, options);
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

  /** The rows of a select whose columns are all text. Call it in a stage or a sandbox. */
  stream(select: Sql): AsyncIterable<readonly TextRow[]> {
    return this.publisher.stream(select);
  }

  /** Adds rows to a scratch table whose columns are all text. */
  appendText(table: string, rows: readonly TextRow[]): Promise<void> {
    return this.#connection.use('', (connection) => connection.appendText(table, rows));
  }

  /** Keeps other runs from writing the relation until this session is handed back. Waits a bounded time for them. */
  async lock(name: RelationName): Promise<void> {
    this.#writing = name;
    if (!this.warehouse.driver.locks) return;
    await this.publisher.lock(name);
    // The run that had it may have built it.
    this.cache.forget(name);
  }

  /** A name without a schema may be that of a temporary table, which is in no listing. */
  async find(name: RelationName): Promise<ExistingRelation | undefined> {
    if (name.schema === null) return (await this.#catalog.relations(this.query, name))[0];
    return this.publisher.find({ ...name, database: name.database ?? this.warehouse.database });
  }

  relationsIn({ database, schema }: SchemaName): Promise<ExistingRelation[]> {
    return this.publisher.list({ database, schema });
  }

  schemas(): Promise<SchemaName[]> {
    return this.#catalog.schemas(this.query);
  }

  /** As it is now: a hook or a `sql_header` may have set it. */
  async timeZone(): Promise<string> {
    return String((await this.query(this.dialect.currentTimeZone())).rows[0]?.[0] ?? 'UTC');
  }

  /** The columns that a select would give, without running it. */
  describe(select: Sql): Promise<Column[]> {
    return this.#catalog.describe(this.query, select);
  }

  /**
   * Has `make` create a relation in place of whatever has `name`. Its statement may read the old one.
   * `make` may be given another name, which the relation keeps until it is published.
   */
  async replace<T>(kind: RelationKind, name: RelationName, make: (target: RelationName) => Promise<T>): Promise<T> {
    this.dialect.checkLength(name.identifier, 'set a shorter alias');
    const published = await this.find(name);
    this.cache.forget(name);
    if (published) await this.replaceObserver?.replacing(published);
    const create = async (target: RelationName): Promise<T> => {
      const result = await make(target);
      await this.replaceObserver?.created(name, target);
      return result;
    };
    return this.publisher.replace({ kind, name, published, create });
  }

  /** `replace` for a relation that is nothing but a select. */
  async replaceWith(kind: RelationKind, name: RelationName, select: Sql): Promise<void> {
    await this.replace(kind, name, (target) => this.query(this.dialect.create(kind, target, select)));
  }

  /** Looks first, since on PostgreSQL even `if not exists` needs the right to create one. */
  async createSchema(name: SchemaName): Promise<void> {
    this.dialect.checkLength(name.schema ?? '', 'choose a shorter schema');
    const isThere = (await this.schemas()).some((each) => schemaKey(each) === schemaKey(name));
    if (!isThere) await this.query(this.dialect.createSchema(name));
  }

  async drop(name: RelationName): Promise<void> {
    const existing = await this.find(name);
    this.cache.forget(name);
    if (existing) await this.query(this.dialect.drop(existing.kind, name));
  }

  async rename(from: RelationName, to: string): Promise<void> {
    const existing = await this.find(from);
    this.cache.forget(from);
    this.cache.forget({ ...from, identifier: to });
    await this.query(this.dialect.rename(existing?.kind ?? 'table', from, to));
  }

  /** Lends a scratch table with the rows of `select`. After an error, it goes with the stage. */
  withScratch<T>(select: Sql, use: (table: string) => Promise<T>): Promise<T> {
    return this.withScratchTables(async (scratch) => use(await scratch(select)));
  }

  /** Lends an empty scratch table. `definitions` are its columns. */
  async withEmptyScratch<T>(definitions: string, use: (table: string) => Promise<T>): Promise<T> {
    const table = await this.#createScratch({ definitions });
    const result = await use(table);
    await this.dropScratch(table);
    return result;
  }

  /** Lends several scratch tables, each of which may read those before it. */
  async withScratchTables<T>(use: (scratch: MakeScratch) => Promise<T>): Promise<T> {
    const tables: string[] = [];
    const result = await use(async (select) => {
      const table = await this.createScratch(select);
      tables.push(table);
      return table;
    });
    for (const table of tables) await this.dropScratch(table);
    return result;
  }

  /** Makes a scratch table that the caller will drop. */
  createScratch(select: Sql): Promise<string> {
    return this.#createScratch({ select });
  }

  async dropScratch(table: string): Promise<void> {
    this.#scratchNames.delete(table);
    await this.query(`drop table ${table}`);
  }

  /** The name of a scratch table, for a template or a binding. */
  scratchName(table: string): RelationName {
    return this.#scratchNames.get(table) ?? { database: null, schema: null, identifier: table };
  }

  /** Gives a scratch table the rows and columns of a select, which may read it. */
  async refillScratch(table: string, select: Sql): Promise<void> {
    const next = await this.createScratch(select);
    await this.query(`drop table ${table}`);
    await this.query(this.dialect.rename('table', this.scratchName(next), this.scratchName(table).identifier));
  }

  /** The comment goes with each statement, for the warehouse's log. */
  setComment(comment: QueryComment | undefined): void {
    this.#connection.comment = comment;
  }

  /** Stops the running statement, and refuses all later ones. */
  cancel(): void {
    this.#connection.cancel();
  }

  /** Readies it for another node. What is not published is discarded. */
  async reset(): Promise<void> {
    await this.publisher.reset();
    await this.#connection.reset();
    this.#scratchNames.clear();
    this.#writing = undefined;
  }

  async close(): Promise<void> {
    await this.publisher.close();
    await this.#connection.close();
    await this.#connection.locks.close();
  }

  async #createScratch(content: ScratchContent): Promise<string> {
    const { text, name } = await this.publisher.createScratch(content);
    this.#scratchNames.set(text, name);
    return text;
  }

  async #runUserStatement(statement: MappedSql, options: QueryOptions | undefined): Promise<QueryResult> {
    const { text } = statement;
    const writes = !onlyReads(text, this.dialect);
    if (writes && this.guard && !this.guard(statement, this.#writing)) return NO_RESULT;
    if (MAY_CHANGE_RELATIONS.test(text)) this.cache.forgetAll();
    if (writes) {
      this.onWrite?.(targetsOf(text, this.dialect));
      if (mayChangeConnection(text, this.dialect)) this.#connection.noteUserState();
      this.publisher.noteUserWrite();
    }
    const result = await this.query(statement, options);
    if (!this.publisher.isStaging && isSetting(text)) this.#connection.noteSetting(statement);
    return result;
  }
}
