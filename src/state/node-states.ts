import type { Session } from '../session/index.js';
import type { SchemaName } from '../sql/index.js';
import { appendRows, isAmong, selectRows } from './own-rows.js';
import { ownTable } from './own-schema.js';

/** Neither holds anything but a shortcut: without their rows, every node is built. */
export const SKIPPING_TABLES = {
  /** A row for each write. Rows are only added while nodes are written, so no two transactions conflict. */
  node_writes: { relation: 'text', write_id: 'text', replaces: 'text' },
  /** What each node's last good build was made from, as JSON. */
  node_states: { node: 'text', state: 'text' },
} as const;

const IDS_PER_DELETE = 1000;

export interface Write {
  readonly relation: string;
  readonly id: string;
  /** The ids of the writes that are known to be earlier. This orders writes without any clock. */
  readonly replaces: readonly string[];
}

export async function readWrites(session: Session, schema: SchemaName): Promise<Write[]> {
  const rows = await selectRows(session, ownTable(schema, 'node_writes'), SKIPPING_TABLES.node_writes);
  return rows.map((row) => ({
    relation: String(row.relation),
    id: String(row.write_id),
    replaces: row.replaces ? row.replaces.split(' ') : [],
  }));
}

export function appendWrites(session: Session, schema: SchemaName, writes: readonly Write[]): Promise<void> {
  const rows = writes.map(({ relation, id, replaces }) => ({ relation, write_id: id, replaces: replaces.join(' ') }));
  return appendRows(session, ownTable(schema, 'node_writes'), SKIPPING_TABLES.node_writes, rows);
}

/** Throws unless this user may append. */
export async function checkAppendable(session: Session, schema: SchemaName): Promise<void> {
  const table = session.dialect.qualified(ownTable(schema, 'node_writes'));
  await session.query(`insert into ${table} select * from ${table} where 1 = 0`);
}

/** All or none: a write whose successor went without it would count as the last. */
export async function forgetWrites(session: Session, schema: SchemaName, ids: readonly string[]): Promise<void> {
  await session.publisher.atomically(async () => {
    await remove(session, schema, 'node_writes', 'write_id', ids);
  });
}

/** The stored states, by unique id. One that cannot be read is left out. */
export async function readStates<State>(session: Session, schema: SchemaName): Promise<Map<string, State>> {
  const states = new Map<string, State>();
  for (const { node, state } of await selectRows(
    session,
    ownTable(schema, 'node_states'),
    SKIPPING_TABLES.node_states,
  )) {
    try {
      states.set(String(node), JSON.parse(String(state)));
    } catch {
      // It was too long to store whole.
    }
  }
  return states;
}

export async function writeStates(
  session: Session,
  schema: SchemaName,
  states: ReadonlyMap<string, object>,
): Promise<void> {
  const rows = [...states].map(([node, state]) => ({ node, state: JSON.stringify(state) }));
  await session.publisher.atomically(async () => {
    await remove(session, schema, 'node_states', 'node', [...states.keys()]);
    await appendRows(session, ownTable(schema, 'node_states'), SKIPPING_TABLES.node_states, rows);
  });
}

async function remove(
  session: Session,
  schema: SchemaName,
  name: string,
  column: string,
  values: readonly string[],
): Promise<void> {
  const { dialect } = session;
  for (let start = 0; start < values.length; start += IDS_PER_DELETE) {
    const condition = isAmong(dialect, column, values.slice(start, start + IDS_PER_DELETE));
    await session.query(`delete from ${dialect.qualified(ownTable(schema, name))} where ${condition}`);
  }
}
