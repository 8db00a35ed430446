import { type ExistingRelation, type RelationName, relationKey, schemaKey } from '../sql/index.js';
import type { Driver, Query } from './driver.js';

type Listing = ReadonlyMap<string, readonly ExistingRelation[]>;

/**
 * Lists each schema once, which spares a catalog query per node.
 * A relation that may have changed since is looked up afresh, by the connection that asks: so
 * the cache needs no knowledge of what is committed.
 */
export class RelationCache {
  readonly #schemas = new Map<string, Promise<Listing>>();
  readonly #changed = new Set<string>();
  #trusted = true;

  constructor(private readonly driver: Driver) {}

  async find(query: Query, name: RelationName): Promise<ExistingRelation | undefined> {
    const key = relationKey(name);
    // A listing that failed may have failed for its connection alone.
    const listing =
      this.#trusted && !this.#changed.has(key) ? await this.#list(query, name).catch(() => undefined) : undefined;
    const alike = listing ? listing.get(key) : await this.driver.catalog.relations(query, name);
    return alike?.find((relation) => this.driver.dialect.denotes(name, relation));
  }

  /** Call before a statement that creates, renames or drops the relation. */
  forget(name: RelationName): void {
    this.#changed.add(relationKey(name));
  }

  /** Call before a statement that may create, rename or drop anything. */
  forgetAll(): void {
    this.#trusted = false;
  }

  #list(query: Query, { database, schema }: RelationName): Promise<Listing> {
    const key = schemaKey({ database, schema });
    let listing = this.#schemas.get(key);
    if (!listing) {
      listing = this.driver.catalog.relations(query, { database, schema }).then(byKey);
      this.#schemas.set(key, listing);
    }
    return listing;
  }
}

function byKey(relations: readonly ExistingRelation[]): Listing {
  const listing = new Map<string, ExistingRelation[]>();
  for (const relation of relations)
    listing.set(relationKey(relation), [...(listing.get(relationKey(relation)) ?? []), relation]);
  return listing;
}
