import { StarloomError } from '../../errors/index.js';
import type { RelationName, SchemaName } from '../../sql/index.js';
import {
  type Driver,
  type LazyConnection,
  type Query,
  type Warehouse,
  WarehouseError,
  WriteLocks,
} from '../../warehouse/index.js';

/** One atomic statement of a publication. Sending it twice does no harm, as long as `needs` is still there. */
export interface PublishStep {
  readonly statement: string;
  /** The side table that it reads or renames. Once that is gone, the step is done. */
  readonly needs?: RelationName | undefined;
}

/** The sessions of one command queue here, so that only other commands count against the lock's timeout. */
const queues = new WeakMap<Warehouse, Promise<unknown>>();

/**
 * Makes several statements all or nothing on a warehouse without transactions. They are first written into the table
 * `journal` of Starloom's own schema, by one statement. From then on the publication has happened: if this run is
 * killed, the next command sends the rest.
 *
 * A target has one publication at a time. So a journal that is found under the lock is a dead run's.
 */
export class Journal {
  readonly #name: RelationName;
  readonly #table: string;
  readonly #lock: WriteLocks;
  readonly #driver: Driver;
  readonly #query: Query = (statement) => this.connection.query(statement);

  /** `connection` is never cancelled, since a publication that has begun must be finished. */
  constructor(
    private readonly connection: LazyConnection,
    ownSchema: SchemaName,
  ) {
    this.#driver = connection.warehouse.driver;
    this.#name = { ...ownSchema, identifier: 'journal' };
    this.#table = this.#driver.dialect.qualified(this.#name);
    this.#lock = new WriteLocks(connection.warehouse, connection);
  }

  /** Completes a dead run's publication, and then runs `work` while no other session publishes. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    const { warehouse } = this.connection;
    const turn = (queues.get(warehouse) ?? Promise.resolve()).then(async () => {
      await this.#lock.take(this.#name);
      try {
        if (await this.isLeft()) await this.#complete(await this.#read());
        return await work();
      } finally {
        await this.#lock.release();
      }
    });
    queues.set(
      warehouse,
      turn.catch(() => {}),
    );
    return turn;
  }

  isLeft(): Promise<boolean> {
    return this.#exists(this.#name);
  }

  /** Call within `exclusively`. A single step needs no journal. */
  async publish(steps: readonly PublishStep[], onDurable: () => void): Promise<void> {
    const { dialect } = this.#driver;
    if (steps.length < 2) {
      for (const { statement } of steps) await this.#query(statement);
      return onDurable();
    }
    const rows = steps.map(({ statement, needs }, index) => {
      const [text, json] = [statement, JSON.stringify(needs ?? null)].map((each) => dialect.literal(each));
      return `select ${index} as step, ${text} as statement, ${json} as needs`;
    });
    await this.#query(dialect.createSchema(this.#name));
    await this.#query(dialect.create('table', this.#name, rows.join('\nunion all ')));
    onDurable();
    await this.#complete(new Map(steps.entries()));
  }

  close(): Promise<void> {
    return this.#lock.close();
  }

  /** The steps that are still to do, by their number. */
  async #read(): Promise<Map<number, PublishStep>> {
    const steps = new Map<number, PublishStep>();
    const { rows } = await this.#query(`select step, statement, needs from ${this.#table} order by step`);
    for (const [step, statement, json] of rows) {
      const needs: RelationName | null = JSON.parse(String(json));
      if (!needs || (await this.#exists(needs))) steps.set(Number(step), { statement: String(statement) });
    }
    return steps;
  }

  async #complete(steps: ReadonlyMap<number, PublishStep>): Promise<void> {
    try {
      for (const [step, { statement }] of steps) {
        await this.#query(statement);
        await this.#query(`delete from ${this.#table} where step <= ${step}`);
      }
      await this.#query(this.#driver.dialect.drop('table', this.#name));
    } catch (error) {
      if (!(error instanceof WarehouseError)) throw error;
      throw new StarloomError({
        message: `a publication is not complete: ${error.diagnostic.message}`,
        hint: `the next command sends the statements that are left in ${this.#table}; to give them up, drop that table`,
      });
    }
  }

  async #exists(name: RelationName): Promise<boolean> {
    return (await this.#driver.catalog.relations(this.#query, name)).length > 0;
  }
}
