import { randomBytes } from 'node:crypto';
import { isFileSource, type Manifest, makesRelation } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import type { Companion } from '../publish/index.js';
import type { Session, SessionPool } from '../session/index.js';
import { type RelationName, relationKey, type SchemaName, type Targets } from '../sql/index.js';
import {
  appendWrites,
  checkAppendable,
  forgetWrites,
  ownSchema,
  ownTable,
  readWrites,
  type Write,
} from '../state/index.js';
import { WarehouseError } from '../warehouse/index.js';

/**
 * Which write of each relation was its last. Once `--skip-unchanged` has been used on a warehouse, every command
 * records its writes there, or a later build would pass over a node whose input has changed. Until then none does.
 */
export class WriteLog {
  /** Grows with each change, for those who remember what they have worked out. */
  version = 0;
  readonly #schema: SchemaName;
  #isKept = false;
  /** By relation. Several when they were made at the same time, and none knew of the other. */
  readonly #last = new Map<string, readonly string[]>();
  readonly #replaced = new Set<string>();
  /** The relations that may have been changed since their last recorded write. */
  readonly #touched = new Map<string, string>();
  #watched: ReadonlyMap<string, RelationName[]> | undefined;

  constructor(private readonly manifest: Manifest) {
    this.#schema = ownSchema(manifest.warehouse);
  }

  get isKept(): boolean {
    return this.#isKept;
  }

  /** Call before the first node is written. A user who may not write the log goes without. */
  async open(session: Session): Promise<void> {
    if (this.#isKept) return;
    const [table] = await session.warehouse.driver.catalog.relations(
      session.query,
      ownTable(this.#schema, 'node_writes'),
    );
    if (!table) return;
    try {
      await checkAppendable(session, this.#schema);
      this.#take(await readWrites(session, this.#schema));
    } catch (error) {
      if (!(error instanceof WarehouseError) || error.details.isLost) throw error;
    }
  }

  /** Changes with each write of the relation. */
  stampOf(relation: RelationName): string {
    const key = this.#keyOf(relation);
    return this.#touched.get(key) ?? this.#last.get(key)?.toSorted().join(' ') ?? '';
  }

  /**
   * The record of a write, to be published with the session's stage, so that the two stand or fall together.
   * A stage may be able to write to only one database, so for a relation in another the record is published first.
   */
  recordOf(pool: SessionPool, session: Session, relation: RelationName): Companion {
    const key = this.#keyOf(relation);
    let write: Write | undefined;
    return {
      record: async () => {
        this.#touch(key);
        if (!this.#isKept) return;
        const made = this.#writeOf(key);
        const append = (on: Session): Promise<void> => appendWrites(on, this.#schema, [made]);
        await (key === this.#keyOf({ ...relation, database: null }) ? append(session) : pool.use(append));
        write = made;
      },
      published: () => write && this.#note(write),
    };
  }

  /** Records a write beforehand, for a node whose own SQL may publish it. */
  async recordApart(pool: SessionPool, relation: RelationName): Promise<void> {
    if (!this.#isKept) return;
    await pool.use((session) =>
      session.publisher.withStage('manual', (stage) => stage.publish(this.recordOf(pool, session, relation))),
    );
  }

  /** For what users' own statements change, in hooks, templates and operations. */
  readonly touch = (targets: Targets): void => {
    this.#watched ??= watchedIn(this.manifest);
    const byName = this.#watched;
    const meant = ({ schema, identifier }: Exclude<Targets, 'any'>[number]): RelationName[] =>
      byName
        .get(identifier?.toLowerCase())
        ?.filter((each) => schema === null || schema.toLowerCase() === each.schema?.toLowerCase()) ?? [];
    for (const name of targets === 'any' ? [...byName.values()].flat() : targets.flatMap(meant))
      this.#touch(this.#keyOf(name));
  };

  /** Whether `close` has anything to do. */
  get isPending(): boolean {
    return this.#touched.size > 0 || this.#replaced.size > 0;
  }

  /** Records what was touched, and drops the rows that are no longer needed. Call when the run ends. */
  async close(session: Session): Promise<void> {
    // Another run may have begun the log since this one looked.
    await this.open(session);
    if (!this.#isKept) return;
    const writes = [...this.#touched.keys()].map((key) => this.#writeOf(key));
    await appendWrites(session, this.#schema, writes);
    for (const write of writes) this.#note(write);
    await forgetWrites(session, this.#schema, [...this.#replaced]).catch((error: unknown) => {
      // Another run is at it, or else the next one will be.
      if (!(error instanceof StarloomError)) throw error;
    });
  }

  #take(writes: readonly Write[]): void {
    const replaced = new Set(writes.flatMap(({ replaces }) => replaces));
    for (const { relation, id } of writes) {
      if (replaced.has(id)) this.#replaced.add(id);
      else this.#last.set(relation, [...(this.#last.get(relation) ?? []), id]);
    }
    this.#isKept = true;
    this.version += 1;
  }

  #note({ relation, id, replaces }: Write): void {
    for (const each of replaces) this.#replaced.add(each);
    this.#last.set(relation, [id]);
    this.#touched.delete(relation);
    this.version += 1;
  }

  #touch(key: string): void {
    this.#touched.set(key, newId());
    this.version += 1;
  }

  #writeOf(relation: string): Write {
    return { relation, id: newId(), replaces: this.#last.get(relation) ?? [] };
  }

  #keyOf(name: RelationName): string {
    return relationKey({ ...name, database: name.database ?? this.#schema.database }).replaceAll('\0', '.');
  }
}

/** The relations that the project writes or reads, by their bare names in lower case. */
function watchedIn({ nodes }: Manifest): Map<string, RelationName[]> {
  const byName = new Map<string, RelationName[]>();
  for (const node of nodes.values()) {
    if (!makesRelation(node) && node.resourceType !== 'source') continue;
    for (const name of isFileSource(node) ? [node.relation, node.files.landing] : [node.relation]) {
      const key = name.identifier.toLowerCase();
      byName.set(key, [...(byName.get(key) ?? []), name]);
    }
  }
  return byName;
}

function newId(): string {
  return randomBytes(10).toString('hex');
}
