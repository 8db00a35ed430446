import type { BuildNode, Manifest, SourceNode } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import type { Session } from '../session/index.js';
import { type Column, type RelationName, relationKey, schemaKey } from '../sql/index.js';
import { locationOf, type Renderer } from './render.js';

/** What the warehouse holds, read a schema at a time. */
export class Stored {
  readonly #schemas = new Map<string, Promise<Map<string, readonly Column[]>>>();

  constructor(
    private readonly renderer: Renderer,
    private readonly session: Session,
  ) {}

  /** What follows `from`, and its columns. Undefined for a node that is not in the warehouse. */
  async of(node: BuildNode | SourceNode): Promise<{ from: string; columns: readonly Column[] } | undefined> {
    const location = node.resourceType === 'source' ? locationOf(node, this.renderer.manifest) : undefined;
    if (location !== undefined) return this.described(`(select * from ${location})`);
    const name = await this.renderer.relationOf(node, this.session);
    const columns = await this.columnsOf(name);
    return columns && { from: this.session.dialect.qualified(name), columns };
  }

  async described(from: string): Promise<{ from: string; columns: readonly Column[] } | undefined> {
    const columns = await unlessRefused(this.session.describe(`select * from ${from} as described`));
    return columns && { from, columns };
  }

  async columnsOf(given: RelationName): Promise<readonly Column[] | undefined> {
    const { warehouse, query } = this.session;
    const name = inWarehouse(given, this.renderer.manifest);
    const listing =
      this.#schemas.get(schemaKey(name)) ??
      unlessRefused(warehouse.driver.catalog.entries(query, name)).then(
        (entries = []) =>
          new Map(entries.map(({ identifier, columns }) => [relationKey({ ...name, identifier }), columns])),
      );
    this.#schemas.set(schemaKey(name), listing);
    return (await listing).get(relationKey(name));
  }
}

/** With the parts that SQL may leave out. */
export function inWarehouse(name: RelationName, { warehouse }: Manifest): RelationName {
  return { ...name, database: name.database ?? warehouse.database, schema: name.schema ?? warehouse.schema };
}

export async function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof StarloomError) return undefined;
    throw error;
  }
}

export async function seedHeader({ file, config }: BuildNode): Promise<string[] | undefined> {
  if (!file) return undefined;
  const { withSeedFile } = await import('../files/index.js');
  return unlessRefused(
    withSeedFile(file, config, { dbtTypes: false }, ({ columns }) => columns.map(({ name }) => name)),
  );
}
