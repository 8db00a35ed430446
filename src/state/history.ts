import type { Session } from '../session/index.js';
import type { SchemaName } from '../sql/index.js';
import { appendRows, type OwnRow } from './own-rows.js';
import { ownTable } from './own-schema.js';

const OF_EACH_NODE = {
  run_id: 'text',
  node: 'text',
  name: 'text',
  resource_type: 'text',
  status: 'text',
  data_date: 'date',
  started_at: 'timestamp',
  seconds: 'float',
  message: 'text',
} as const;

/** They are only ever added to, so runs at the same time cannot conflict. */
export const HISTORY_TABLES = {
  runs: {
    run_id: 'text',
    command: 'text',
    selection: 'text',
    project: 'text',
    target: 'text',
    status: 'text',
    data_date: 'date',
    last_data_date: 'date',
    started_at: 'timestamp',
    seconds: 'float',
    threads: 'bigint',
    total: 'bigint',
    failed: 'bigint',
    warned: 'bigint',
    skipped: 'bigint',
    unchanged: 'bigint',
    rows_written: 'bigint',
    peak_memory_bytes: 'bigint',
    starloom_version: 'text',
  },
  node_runs: {
    ...OF_EACH_NODE,
    materialized: 'text',
    relation: 'text',
    rows_written: 'bigint',
    row_count: 'bigint',
    peak_memory_bytes: 'bigint',
    is_critical: 'boolean',
    reason: 'text',
    sla_breach: 'text',
  },
  test_runs: { ...OF_EACH_NODE, test: 'text', tested_node: 'text', failures: 'float', figure: 'float' },
} as const;

export type RunRow = OwnRow<typeof HISTORY_TABLES.runs>;
export type NodeRunRow = OwnRow<typeof HISTORY_TABLES.node_runs>;
export type TestRunRow = OwnRow<typeof HISTORY_TABLES.test_runs>;

export interface RunRows {
  readonly run: RunRow;
  readonly nodes: readonly NodeRunRow[];
  readonly tests: readonly TestRunRow[];
}

/** Records a run, all of it or nothing. */
export async function appendRun(session: Session, schema: SchemaName, { run, nodes, tests }: RunRows): Promise<void> {
  await session.publisher.atomically(async () => {
    await appendRows(session, ownTable(schema, 'runs'), HISTORY_TABLES.runs, [run]);
    await appendRows(session, ownTable(schema, 'node_runs'), HISTORY_TABLES.node_runs, nodes);
    await appendRows(session, ownTable(schema, 'test_runs'), HISTORY_TABLES.test_runs, tests);
  });
}
