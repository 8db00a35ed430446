import type { ReplaceObserver } from './driver.js';
import {
  type Column,
  type ExistingRelation,
  type RelationKind,
  type RelationName,
  relationKey,
  type SchemaName,
  schemaKey,
} from './relation.js';
import type { Sql } from './sql.js';
import { Transactor } from './transactor.js';

/** One worker's use of the warehouse: it finds, replaces and drops relations, as its transaction sees them. */
export class Session extends Transactor {
  /** In a dry run, which must touch no file and cannot know a select's columns. */
  readonly isDry: boolean = false;
  replaceObserver: ReplaceObserver | undefined;
  #temporaryTables = 0;
  readonly #changedTables = new Map<string, () => void>();

  /** A name without a schema may be that of a temporary table, which is in no listing. */
  async find(name: RelationName): Promise<ExistingRelation | undefined> {
    if (name.schema === null) return (await this.driver.catalog.relations(this.query, name))[0];
    const full = { ...name, database: name.database ?? this.warehouse.database };
    const standIn = this.replacements?.of(full);
    return standIn ? { ...standIn.published, kind: standIn.staged.kind } : this.cache.find(this.query, full);
  }

  relationsIn({ database, schema }: SchemaName): Promise<ExistingRelation[]> {
    return this.driver.catalog.relations(this.query, { database, schema });
  }

  schemas(): Promise<SchemaName[]> {
    return this.driver.catalog.schemas(this.query);
  }

  /** As it is now: a hook or a `sql_header` may have set it. */
  async timeZone(): Promise<string> {
    return String((await this.query("select current_setting('TimeZone')")).rows[0]?.[0] ?? 'UTC');
  }

  describe(select: Sql): Promise<Column[]> {
    return this.driver.catalog.describe(this.query, select);
  }

  /** The name that the relation has in the catalog at this moment of the transaction. */
  actualName(name: RelationName): RelationName {
    return this.replacements?.of(name)?.staged ?? name;
  }

  /**
   * Has `make` create a relation in place of whatever has `name`. Its statement may read the old one.
   * Where a replacement would block readers, `make` is given another name, which is swapped in at the commit.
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
    if (published && this.replacements) {
      const displacing = this.replacements.displace(kind, published, () => create(name), this.swapRules);
      return displacing ?? this.replacements.stage(kind, published, create);
    }
    if (published && published.kind !== kind) await this.query(this.dialect.drop(published.kind, name));
    return create(name);
  }

  /** The same for a relation that is nothing but a select. */
  async replaceWith(kind: RelationKind, name: RelationName, select: Sql): Promise<void> {
    await this.replace(kind, name, (target) => this.query(this.dialect.create(kind, target, select)));
  }

  /**
   * Call when rows of a table have been changed, and its columns may be yet. DuckDB refuses both in one transaction,
   * so a copy with no indexes or constraints then takes the table's place, and `onCopy` is called.
   */
  noteChangedRows(name: RelationName, onCopy: () => void): void {
    this.#changedTables.set(relationKey(name), onCopy);
  }

  override rollback(): Promise<void> {
    this.#changedTables.clear();
    return super.rollback();
  }

  /** Call before a table's columns are changed. Where that would block readers or break views, a copy takes the change. */
  async prepareToAlter(name: RelationName, onlyAdds: boolean): Promise<void> {
    const onCopy = this.#changedTables.get(relationKey(name));
    if (onCopy && !this.replacements) {
      this.#changedTables.delete(relationKey(name));
      await this.query(this.dialect.create('table', name, `select * from ${this.dialect.qualified(name)}`));
      onCopy();
    }
    if (!this.replacements || this.replacements.of(name)) return;
    const table = await this.find(name);
    this.cache.forget(name);
    if (table) await this.replacements.prepareToAlter(table, this.isHeld || !onlyAdds);
  }

  /** Gives the views that still read an old relation. */
  async sweep(): Promise<string[]> {
    // It must get over a drop that fails, which in a transaction takes a savepoint.
    if (this.driver.capabilities.savepoints) await this.begin();
    const stale = await this.replacements?.sweep();
    await this.commit();
    return stale ?? [];
  }

  /** On PostgreSQL even `if not exists` needs the right to create one. */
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

  /** Gives a temporary table the rows and columns of a select, which may read it. */
  async refillTemporary(table: string, select: Sql): Promise<void> {
    const next = `starloom_temporary_${++this.#temporaryTables}`;
    await this.query(this.dialect.createTemporary(next, select));
    await this.query(`drop table ${table}`);
    await this.query(`alter table ${next} rename to ${table}`);
  }

  /** Lends a temporary table with the rows of `select`. After an error, the rollback removes it. */
  withTemporary<T>(select: Sql, use: (table: string) => Promise<T>): Promise<T> {
    return this.withTemporaries(async (temporary) => use(await temporary(select)));
  }

  /** The same for an empty one with these columns. */
  async withEmptyTemporary<T>(definitions: string, use: (table: string) => Promise<T>): Promise<T> {
    const table = `starloom_temporary_${++this.#temporaryTables}`;
    await this.query(`create temporary table ${table} (${definitions})`);
    const result = await use(table);
    await this.query(`drop table ${table}`);
    return result;
  }

  /** Lends several, each of which may read those before it. */
  async withTemporaries<T>(use: (temporary: (select: Sql) => Promise<string>) => Promise<T>): Promise<T> {
    const tables: string[] = [];
    const result = await use(async (select) => {
      const table = `starloom_temporary_${++this.#temporaryTables}`;
      await this.query(this.dialect.createTemporary(table, select));
      tables.push(table);
      return table;
    });
    for (const table of tables) await this.query(`drop table ${table}`);
    return result;
  }
}
