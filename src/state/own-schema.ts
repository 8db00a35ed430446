import { StarloomError } from '../errors/index.js';
import { md5 } from '../project/index.js';
import type { Session } from '../session/index.js';
import { ownSchemaName, type RelationName, type SchemaName, schemaKey } from '../sql/index.js';
import { WarehouseError } from '../warehouse/index.js';
import type { OwnColumns } from './own-rows.js';

/** The layout of Starloom's own tables. Raise it only together with a migration from the one before. */
const FORMAT_VERSION = 1;

/** A further table is no new format: it is made where it is missing, and an earlier release passes it over. */
const TABLES = {
  batches: { batch_id: 'text', node: 'text', data_date: 'date', loaded_at: 'timestamp' },
  stars: { relation: 'text', last_key: 'bigint', is_inclusive: 'boolean' },
} as const;

/** Where Starloom keeps its own tables: `<target schema>_starloom`. It is made only when a feature needs it. */
export function ownSchema({
  schema,
  database,
}: {
  readonly schema: string;
  readonly database: string | null;
}): SchemaName {
  return { database, schema: ownSchemaName(schema) };
}

/**
 * Starloom's schema for what concerns one relation. It lies in that relation's database, since a transaction can write
 * to only one.
 */
export function ownSchemaOf({ warehouse }: Pick<Session, 'warehouse'>, { database }: RelationName): SchemaName {
  return ownSchema({ database, schema: warehouse.schema });
}

/** Starloom's schemas of several nodes, each once. */
export function ownSchemasOf(
  session: Pick<Session, 'warehouse'>,
  nodes: readonly { readonly relation: RelationName }[],
): SchemaName[] {
  const databases = new Set(nodes.map(({ relation }) => relation.database));
  const schemas = [...databases].map((database) => ownSchema({ database, schema: session.warehouse.schema }));
  return [...new Map(schemas.map((schema) => [schemaKey(schema), schema])).values()];
}

/** One of the tables that Starloom keeps for a relation. The hash tells apart names that differ only in what is cut off. */
export function ownTableOf(schema: SchemaName, relation: RelationName, role: string): RelationName {
  const stem = relation.identifier
    .toLowerCase()
    .replace(/[^a-z0-9_]/g, '')
    .slice(0, 36);
  return ownTable(schema, `${stem}_${role}_${md5(`${relation.schema}.${relation.identifier}`).slice(0, 12)}`);
}

export function ownTable(schema: SchemaName, identifier: string): RelationName {
  return { ...schema, identifier };
}

/** Throws when a later release has written the schema, since this one could damage what it does not understand. */
export async function checkFormat(
  session: Session,
  schema: SchemaName,
  existing: readonly SchemaName[],
): Promise<boolean> {
  const format = ownTable(schema, 'format');
  if (!existing.some((each) => schemaKey(each) === schemaKey(schema)) || !(await session.find(format))) return false;
  const found = await session
    .query(`select max(version) from ${session.dialect.qualified(format)}`)
    .catch((error: unknown) => {
      // A user who may not read these tables cannot damage them, and may have no use for them.
      if (!(error instanceof WarehouseError && error.details.isDenied)) throw error;
    });
  if (!found) return true;
  const version = Number(found.rows[0]?.[0]);
  if (version <= FORMAT_VERSION) return true;
  throw new StarloomError({
    message: `Starloom's tables in ${schema.schema} have format ${version}, and this release knows only up to ${FORMAT_VERSION}`,
    hint: 'a later Starloom has written them: upgrade this one',
  });
}

/** Makes the schema and its tables, unless they are there. A feature with tables of its own names them. */
export async function prepareOwnSchema(
  session: Session,
  schema: SchemaName,
  tables: Readonly<Record<string, OwnColumns>> = TABLES,
): Promise<void> {
  const { dialect } = session;
  const format = ownTable(schema, 'format');
  await session.lock(format);
  const hasFormat = await checkFormat(session, schema, await session.schemas());
  const missing: string[] = [];
  for (const [name, columns] of Object.entries(tables)) {
    const table = ownTable(schema, name);
    if (hasFormat && (await session.find(table))) continue;
    const definitions = Object.entries(columns).map(([column, kind]) => `${column} ${dialect.typeName({ kind })}`);
    missing.push(`create table if not exists ${dialect.qualified(table)} (${definitions.join(', ')})`);
  }
  if (!missing.length) return;
  await session.publisher.atomically(async () => {
    await session.createSchema(schema);
    for (const statement of missing) await session.query(statement);
    if (!hasFormat) await session.replaceWith('table', format, `select ${FORMAT_VERSION} as version`);
  });
}
