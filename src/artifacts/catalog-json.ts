import type { Shape } from '../compile/index.js';
import type { Invocation } from '../project/index.js';
import type { CatalogEntry } from '../warehouse/index.js';
import { metadata } from './metadata.js';
import type { TargetFolder } from './target-folder.js';

const TYPES = { table: 'BASE TABLE', view: 'VIEW', materialized_view: 'MATERIALIZED VIEW' } as const;
const NO_STATISTICS = {
  has_stats: {
    id: 'has_stats',
    label: 'Has Stats?',
    value: false,
    include: false,
    description: 'Indicates whether there are statistics for this table',
  },
};

/** `catalog.json`, in dbt's format. `entries` go by unique id. */
export function writeCatalog(
  target: TargetFolder,
  invocation: Invocation,
  entries: ReadonlyMap<string, CatalogEntry>,
  errors: readonly string[],
): void {
  const [nodes, sources]: [Shape, Shape] = [{}, {}];
  for (const [id, entry] of entries) {
    // The owner is often the target's user, which may come from a secret variable.
    const owner = entry.owner && target.mask(entry.owner);
    (id.startsWith('source.') ? sources : nodes)[id] = tableShape(id, { ...entry, owner });
  }
  target.writeJson('catalog.json', {
    metadata: metadata('catalog/v1', invocation),
    nodes,
    sources,
    errors: errors.length ? errors.map((each) => target.mask(each)) : null,
  });
}

function tableShape(id: string, { kind, database, schema, identifier, comment, owner, columns }: CatalogEntry): Shape {
  return {
    metadata: { type: TYPES[kind], schema, name: identifier, database, comment, owner },
    columns: Object.fromEntries(
      columns.map(({ name, type, comment }, index) => [name, { type, index: index + 1, name, comment }]),
    ),
    stats: NO_STATISTICS,
    unique_id: id,
  };
}
