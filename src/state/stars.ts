import type { Session } from '../session/index.js';
import type { RelationName, SchemaName } from '../sql/index.js';
import { ownTable, ownTableOf } from './own-schema.js';

/** What outlives the rows of a dimension or a fact. */
export interface StarState {
  /** The highest key of its sequence that was ever handed out. */
  readonly lastKey: bigint;
  /** How its history was last written. Absent before its first load. */
  readonly isInclusive: boolean | undefined;
}

/** Where the readers of a table conflict with its other writers, each relation has one to itself. */
function tableOf({ dialect }: Session, schema: SchemaName, relation: RelationName): RelationName {
  return dialect.isolatesRows ? ownTable(schema, 'stars') : ownTableOf(schema, relation, 'star');
}

function nameOf({ dialect }: Session, relation: RelationName): string {
  return dialect.literal(`${relation.schema}.${relation.identifier}`);
}

async function isMissing(session: Session, table: RelationName): Promise<boolean> {
  return !session.dialect.isolatesRows && !(await session.find(table));
}

export async function readStar(session: Session, schema: SchemaName, relation: RelationName): Promise<StarState> {
  const { dialect } = session;
  const table = tableOf(session, schema, relation);
  const select = `select ${dialect.asText('last_key')}, is_inclusive from ${dialect.qualified(table)} where relation = ${nameOf(session, relation)}`;
  const [row] = (await isMissing(session, table)) ? [] : (await session.query(select)).rows;
  return { lastKey: BigInt(String(row?.[0] ?? 0)), isInclusive: row && row[1] === true };
}

/** Call while the rows are staged, so that the two always agree. */
export async function writeStar(
  session: Session,
  schema: SchemaName,
  relation: RelationName,
  state: StarState,
): Promise<void> {
  const { dialect } = session;
  const own = tableOf(session, schema, relation);
  if (await isMissing(session, own)) {
    const columns = `like ${dialect.qualified(ownTable(schema, 'stars'))}`;
    await session.replace('table', own, (made) => session.query(dialect.defineTable(made, columns)));
  }
  const [table, name] = [dialect.qualified(own), nameOf(session, relation)];
  await session.query(`delete from ${table} where relation = ${name}`);
  await session.query(`insert into ${table} values (${name}, ${state.lastKey}, ${state.isInclusive ?? false})`);
}
