import { type BuildNode, isFileSource, type SourceNode } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { SessionPool } from '../../session/index.js';
import { type RelationName, relationKey, schemaKey } from '../../sql/index.js';
import { type CatalogEntry, WarehouseError } from '../../warehouse/index.js';
import type { OpenProject } from '../../workspace/index.js';

/** What the warehouse holds of some nodes. The maps go by unique id. */
export interface ReadCatalog {
  readonly entries: ReadonlyMap<string, CatalogEntry>;
  /** The landing tables of sources whose files were loaded into Starloom's own schema. */
  readonly landed: ReadonlyMap<string, CatalogEntry>;
  /** The errors of the schemas that could not be read. */
  readonly errors: readonly StarloomError[];
}

export async function readCatalog(
  project: OpenProject,
  nodes: readonly (BuildNode | SourceNode)[],
): Promise<ReadCatalog> {
  const { pool, warehouse, options } = project;
  const own = nodes.map(({ uniqueId, relation }) => [uniqueId, relation] as const);
  const landings = nodes.filter(isFileSource).map(({ uniqueId, files }) => [uniqueId, files.landing] as const);
  const found = new Map<string, CatalogEntry>();
  const errors: StarloomError[] = [];
  for (const schema of new Map([...own, ...landings].map(([, name]) => [schemaKey(name), name])).values()) {
    options.signal?.throwIfAborted();
    try {
      const listed = await pool.use((session) => warehouse.driver.catalog.entries(session.query, schema));
      for (const entry of listed) found.set(relationKey({ ...schema, identifier: entry.identifier }), entry);
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      errors.push(error);
    }
  }
  const entriesOf = (names: readonly (readonly [string, RelationName])[]): Map<string, CatalogEntry> =>
    new Map(
      names.flatMap(([id, name]) => {
        const entry = found.get(relationKey(name));
        return entry ? [[id, entry] as const] : [];
      }),
    );
  return { entries: entriesOf(own), landed: entriesOf(landings), errors };
}

/** The same project, whose templates are told at once that the warehouse cannot be reached. */
export function withoutWarehouse(project: OpenProject, message = 'the warehouse cannot be reached'): OpenProject {
  const connect = (): Promise<never> => Promise.reject(new WarehouseError({ message }));
  return { ...project, pool: new SessionPool({ ...project.warehouse, connect, close: async () => {} }) };
}
