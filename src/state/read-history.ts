import type { Session } from '../session/index.js';
import type { SchemaName } from '../sql/index.js';
import { HISTORY_TABLES } from './history.js';
import { isAmong, renamed, selectRows } from './own-rows.js';
import { checkFormat, ownTable } from './own-schema.js';
import type { RecordedNode, RecordedRun, RecordedTest } from './recorded-run.js';

const SLOWEST = 5;

export interface HistoryFilter {
  readonly project: string;
  /** The most runs to read. */
  readonly limit: number;
  /** Unique ids. Only these are read, from the runs that had one of them. */
  readonly nodes?: readonly string[] | undefined;
}

/** The newest first. It writes nothing, and gives none where nothing was recorded. */
export async function readHistory(session: Session, schema: SchemaName, filter: HistoryFilter): Promise<RecordedRun[]> {
  const { dialect } = session;
  const table = (name: keyof typeof HISTORY_TABLES) => ownTable(schema, name);
  if (!(await checkFormat(session, schema, await session.schemas())) || !(await session.find(table('runs')))) return [];
  const isWanted = filter.nodes ? isAmong(dialect, 'node', filter.nodes) : '1 = 1';
  const withWanted = (['node_runs', 'test_runs'] as const)
    .map((name) => `select run_id from ${dialect.qualified(table(name))} where ${isWanted}`)
    .join(' union ');
  const runs = await selectRows(
    session,
    table('runs'),
    HISTORY_TABLES.runs,
    `where project = ${dialect.literal(filter.project)} ${filter.nodes ? `and run_id in (${withWanted})` : ''}
    order by started_at desc, run_id limit ${filter.limit}`,
  );
  const ids = runs.map((run) => String(run.run_id));
  const clauses = `where ${isAmong(dialect, 'run_id', ids)} and ${isWanted} order by started_at, node`;
  const nodesByRun = byRun(await selectRows(session, table('node_runs'), HISTORY_TABLES.node_runs, clauses));
  const testsByRun = byRun(await selectRows(session, table('test_runs'), HISTORY_TABLES.test_runs, clauses));

  return runs.map(({ run_id: id, ...run }) => {
    const rows = nodesByRun.get(id) ?? [];
    const nodes = rows.map(({ run_id, is_critical, node, ...rest }) =>
      renamed<RecordedNode>({ uniqueId: node, ...rest }),
    );
    const tests = testsByRun.get(id) ?? [];
    const worked = nodes.filter(({ status }) => status !== 'skipped' && status !== 'no-op');
    return {
      ...renamed<RecordedRun>({ id, ...run }),
      nodes,
      tests: tests.map(({ run_id, node, ...rest }) => renamed<RecordedTest>({ uniqueId: node, ...rest })),
      slowest: worked.sort((a, b) => b.seconds - a.seconds).slice(0, SLOWEST),
      criticalPath: nodes.filter((_, index) => rows[index]?.is_critical),
    };
  });
}

function byRun<Row extends { readonly run_id: string | null }>(rows: readonly Row[]): Map<string | null, Row[]> {
  const groups = new Map<string | null, Row[]>();
  for (const row of rows) groups.get(row.run_id)?.push(row) ?? groups.set(row.run_id, [row]);
  return groups;
}

/** The newest first. Throws where no run has been recorded. */
export async function recentRowCounts(
  session: Session,
  schema: SchemaName,
  node: string,
  limit: number,
): Promise<number[]> {
  const clauses = `where node = ${session.dialect.literal(node)} and row_count is not null order by started_at desc limit ${limit}`;
  const rows = await selectRows(session, ownTable(schema, 'node_runs'), { row_count: 'bigint' }, clauses);
  return rows.map((row) => Number(row.row_count));
}
