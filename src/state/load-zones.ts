import type { Session } from '../session/index.js';
import type { RelationName, SchemaName } from '../sql/index.js';
import { WarehouseError } from '../warehouse/index.js';
import { appendRows, selectRows } from './own-rows.js';
import { ownSchemaOf, ownTable, prepareOwnSchema } from './own-schema.js';

/** The time zone in which a table's partitions were cut or its keys were hashed. */
const TABLES = { load_zones: { relation: 'text', time_zone: 'text' } } as const;

function nameOf({ schema, identifier }: RelationName): string {
  return `${schema}.${identifier}`;
}

function tableOf(schema: SchemaName): RelationName {
  return ownTable(schema, 'load_zones');
}

/** Call while nothing is staged. A user who may not read Starloom's tables goes without. */
export async function readLoadZone(session: Session, relation: RelationName): Promise<string | undefined> {
  const table = tableOf(ownSchemaOf(session, relation));
  if (!(await session.find(table))) return undefined;
  const ofRelation = `where relation = ${session.dialect.literal(nameOf(relation))}`;
  const rows = await selectRows(session, table, TABLES.load_zones, ofRelation).catch((error: unknown) => {
    if (error instanceof WarehouseError && error.details.isDenied) return [];
    throw error;
  });
  return rows[0]?.time_zone ?? undefined;
}

/** Records the zone at once. Without a zone, the relation's record is removed. */
export async function writeLoadZone(session: Session, relation: RelationName, zone: string | undefined): Promise<void> {
  const { dialect } = session;
  const schema = ownSchemaOf(session, relation);
  await prepareOwnSchema(session, schema, TABLES);
  await session.publisher.atomically(async () => {
    await session.query(
      `delete from ${dialect.qualified(tableOf(schema))} where relation = ${dialect.literal(nameOf(relation))}`,
    );
    const rows = zone === undefined ? [] : [{ relation: nameOf(relation), time_zone: zone }];
    await appendRows(session, tableOf(schema), TABLES.load_zones, rows);
  });
}
