import { createHash, randomBytes } from 'node:crypto';
import {
  type ExistingRelation,
  type RelationKind,
  type RelationName,
  type SchemaName,
  schemaKey,
} from '../../sql/index.js';
import { type LazyConnection, markedStem, type Query, WriteLocks } from '../../warehouse/index.js';

const MARK = '__starloom_stage_';
/** The four digits of a target's schema, and then the eight of the session that made it. */
const OWNER = /__starloom_stage_(([0-9a-f]{4})[0-9a-f]{8})_\d+$/i;

export function isWorkTable({ identifier }: Pick<RelationName, 'identifier'>): boolean {
  return OWNER.test(identifier);
}

/**
 * The side tables and scratch tables of one session. Each has the session's id in its name, and the session holds a
 * lock on that id, so a later command can tell what a killed run has left behind.
 */
export class WorkTables {
  readonly #target: string;
  readonly #owner: string;
  readonly #lock: WriteLocks;
  #made: ExistingRelation[] = [];
  #count = 0;
  #isLocked = false;

  /** `connection` is never cancelled, so that an interrupted run still clears up. */
  constructor(
    private readonly connection: LazyConnection,
    private readonly ownSchema: SchemaName,
  ) {
    this.#target = createHash('md5').update(schemaKey(ownSchema)).digest('hex').slice(0, 4);
    this.#owner = this.#target + randomBytes(4).toString('hex');
    this.#lock = new WriteLocks(connection.warehouse, connection);
  }

  /** A new name in the schema of `beside`. What is made under it is dropped later, unless it has been renamed. */
  async reserve(kind: RelationKind, { database, schema, identifier }: RelationName): Promise<ExistingRelation> {
    if (!this.#isLocked) await this.#lock.take({ ...this.ownSchema, identifier: this.#owner });
    this.#isLocked = true;
    const name = {
      database,
      schema,
      identifier: `${markedStem(identifier, MARK)}${this.#owner}_${++this.#count}`,
      kind,
    };
    this.#made.push(name);
    return name;
  }

  /** Call for one that is gone, or that a journal still needs. */
  forget(isGone: (name: RelationName) => boolean): void {
    this.#made = this.#made.filter((each) => !isGone(each));
  }

  /** What cannot be dropped now is dropped by a later command. */
  async drop(isUnneeded: (name: RelationName) => boolean): Promise<void> {
    const unneeded = this.#made.filter(isUnneeded);
    this.forget(isUnneeded);
    for (const each of unneeded.reverse()) await this.#drop(each);
  }

  async release(): Promise<void> {
    await this.drop(() => true);
    this.#isLocked = false;
    await this.#lock.release();
  }

  /** Drops those of the target's sessions that have ended. Call only while no journal is left. */
  async dropAbandoned(): Promise<void> {
    const { warehouse } = this.connection;
    const probe = new WriteLocks(warehouse, this.connection);
    const query: Query = (statement) => this.connection.query(statement);
    for (const relation of await warehouse.driver.catalog.relations(query, { database: null, schema: null })) {
      const [, owner = '', target] = OWNER.exec(relation.identifier) ?? [];
      if (target !== this.#target) continue;
      if (await probe.tryToTake({ ...this.ownSchema, identifier: owner })) await this.#drop(relation);
    }
    await probe.release();
    await probe.close();
  }

  close(): Promise<void> {
    return this.#lock.close();
  }

  async #drop(relation: ExistingRelation): Promise<void> {
    await this.connection.query(this.connection.warehouse.driver.dialect.drop(relation.kind, relation)).catch(() => {});
  }
}
