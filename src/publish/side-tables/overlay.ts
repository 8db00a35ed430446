import { type Column, type ExistingRelation, type Reach, type Sql, sql } from '../../sql/index.js';
import {
  type Dialect,
  type LazyConnection,
  type Query,
  type SideTables,
  WarehouseError,
} from '../../warehouse/index.js';
import type { WorkTables } from './work-tables.js';

/**
 * Staged changes to the rows of a published table, at the cost of the changed rows alone.
 *
 * `added` holds new rows, and `hidden` the values of the published rows that no longer count. An update or a delete
 * first moves the rows that it can reach into `added`, and then runs there. For `update t set v = 'x' where id = 2`:
 *
 *     published   hidden   added   view
 *     1 a                          1 a
 *     2 b         2 b      2 x     2 x
 *
 * Rows have no identity but their values, so equal rows always move together.
 */
export class Overlay {
  readonly #dialect: Dialect;
  /** How many published rows have been moved. */
  #moved = 0;

  private constructor(
    private readonly connection: LazyConnection,
    private readonly tables: WorkTables,
    private readonly published: ExistingRelation,
    private readonly columns: readonly Column[],
    readonly added: ExistingRelation,
    private readonly hidden: ExistingRelation,
    /** The table as it is staged. */
    readonly view: ExistingRelation,
  ) {
    this.#dialect = connection.warehouse.driver.dialect;
  }

  static async over(
    published: ExistingRelation,
    connection: LazyConnection,
    tables: WorkTables,
    sideTables: SideTables,
  ): Promise<Overlay> {
    const { dialect, catalog } = connection.warehouse.driver;
    const query: Query = (statement) => connection.query(statement);
    const columns = await catalog.describe(query, `select * from ${dialect.qualified(published)}`);
    const added = await tables.reserve('table', published);
    const hidden = await tables.reserve('table', published);
    const view = await tables.reserve('view', published);
    const overlay = new Overlay(connection, tables, published, columns, added, hidden, view);
    await sideTables.createLike(query, added, published);
    await query(dialect.create('table', hidden, overlay.#valuesOf(dialect.qualified(added))));
    await query(
      dialect.create('view', view, `${overlay.#unmoved()} union all select * from ${dialect.qualified(added)}`),
    );
    return overlay;
  }

  /** Moves the published rows that a statement can change into `added`. `alias` is the statement's name for them. */
  async move(alias: string, { ctes, joined, condition }: Reach): Promise<void> {
    const test = joined ? sql`exists (select 1 from ${joined} where ${condition})` : condition;
    await this.#moveRows(sql`${ctes}\nselect ${alias}.* from (${this.#unmoved()}) as ${alias} where ${test}`);
  }

  /**
   * The one statement that publishes the changes, if there are any. Call while no other session publishes.
   *
   * It deletes every row that equals a hidden or an added one, and inserts the added ones. The published rows that
   * equal an added one are moved first, so none is lost by that, and sending it twice gives the same as once.
   */
  async mergeStatement(): Promise<string | undefined> {
    const dialect = this.#dialect;
    const [table, added, hidden] = [this.published, this.added, this.hidden].map((each) => dialect.qualified(each));
    if (this.#moved && this.#moved !== (await this.#count(this.#equalTo(`${hidden}`, `${table}`)))) {
      throw new WarehouseError(
        { message: `another session has changed the same rows of ${table}` },
        { isConflict: true },
      );
    }
    if (!this.#moved && !(await this.#count(`select * from ${added}`))) return undefined;
    await this.#moveRows(this.#equalTo(`(${this.#valuesOf(`${added}`)})`, `(${this.#unmoved()})`));

    const cells = this.columns.map((_, index) => `cell_${index}`).join(', ');
    const values = this.columns.map(({ name }, index) => `${dialect.identifier(name)} as value_${index}`);
    const nulls = this.columns.map(() => 'null').join(', ');
    return `
      merge into ${table} as stored using (
        select ${this.#cells('fresh')}, ${values.join(', ')}, false as is_removal from ${added} as fresh
        union all
        select ${cells}, ${nulls}, true from (select * from ${hidden} union ${this.#valuesOf(`${added}`)}) as removals
      ) as other on other.is_removal and ${this.#isEqual()}
      when matched then delete
      when not matched and not other.is_removal then insert (${dialect.columnList(this.columns)})
        values (${this.columns.map((_, index) => `other.value_${index}`).join(', ')})`;
  }

  async #moveRows(select: Sql): Promise<void> {
    const dialect = this.#dialect;
    const query: Query = (statement) => this.connection.query(statement);
    const name = await this.tables.reserve('table', this.published);
    const found = dialect.qualified(name);
    await query(dialect.create('table', name, select));
    if (await this.#count(`select * from ${found}`)) {
      // Not the found rows themselves: the warehouse may take rows for equal that the condition told apart.
      const equal = this.#equalTo(`(${this.#valuesOf(found)})`, dialect.qualified(this.published));
      this.#moved += (await query(`insert into ${dialect.qualified(this.added)} ${equal}`)).rowsAffected ?? 0;
      await query(`insert into ${dialect.qualified(this.hidden)} ${this.#valuesOf(found)}`);
    }
    await this.tables.drop((each) => each === name);
  }

  /** Selects the published rows that have not been moved. */
  #unmoved(): string {
    const dialect = this.#dialect;
    return `select stored.* from ${dialect.qualified(this.published)} as stored
      left join ${dialect.qualified(this.hidden)} as other on ${this.#isEqual()} where other.is_there is null`;
  }

  /** Selects each different row of a table once, in a form that has equality. */
  #valuesOf(table: string): string {
    return `select distinct ${this.#cells('stored')}, true as is_there from ${table} as stored`;
  }

  /** Selects those of `rows` whose values are among `values`, which has the form of `#valuesOf`. */
  #equalTo(values: string, rows: string): string {
    return `select stored.* from ${rows} as stored join ${values} as other on ${this.#isEqual()}`;
  }

  #cells(owner: string): string {
    return this.columns.map((column, index) => `${this.#comparable(column, owner)} as cell_${index}`).join(', ');
  }

  #isEqual(): string {
    const same = (column: Column, index: number): string =>
      this.#dialect.sameKey(this.#comparable(column, 'stored'), `other.cell_${index}`, column.type);
    return this.columns.map(same).join(' and ');
  }

  #comparable(column: Column, owner: string): string {
    return this.#dialect.comparable(this.#dialect.columnList([column], owner), column.type);
  }

  async #count(select: string): Promise<number> {
    return Number((await this.connection.query(`select count(*) from (${select}) as counted`)).rows[0]?.[0]);
  }
}
