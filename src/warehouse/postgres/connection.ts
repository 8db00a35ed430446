import { pipeline } from 'node:stream/promises';
import type { Client } from 'pg';
import type { QueryOptions, QueryResult, TextRow } from '../connection.js';
import { type Fate, ProtocolConnection } from '../postgres-protocol/connection.js';
import { tryCastDefinitions } from './try-cast.js';

const ROWS_PER_FETCH = 10_000;
const STARTED = 'extract(epoch from backend_start)::text';
const COPY_ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export class PostgresConnection extends ProtocolConnection {
  /** Unlike a select, it takes no snapshot, and a failed transaction accepts it. */
  protected readonly ping = '-- keep alive';
  #cursors = 0;
  /** When the server's process began. */
  #started = '';

  async identify(): Promise<void> {
    const { rows } = await this.send(`select pid, ${STARTED} from pg_stat_activity where pid = pg_backend_pid()`);
    this.pid = rows[0]?.[0] ?? '';
    this.#started = rows[0]?.[1] ?? '';
  }

  async evict(lost: this): Promise<void> {
    // Behind a pooler the two differ, and the process may be serving someone else by now.
    if (String(Reflect.get(lost.client, 'processID')) !== lost.pid) return;
    const end = `select pg_terminate_backend(pid) from pg_stat_activity where pid = $1 and ${STARTED} = $2`;
    await this.send(end, [lost.pid, lost.#started]).catch(() => {});
  }

  override async query(text: string, options?: QueryOptions): Promise<QueryResult> {
    for (const definition of tryCastDefinitions(text)) {
      await this.send(definition);
      this.stopIfInterrupted();
    }
    return super.query(text, options);
  }

  async *stream(text: string): AsyncIterable<readonly TextRow[]> {
    for (const definition of tryCastDefinitions(text)) await this.send(definition);
    const cursor = `starloom_cursor_${++this.#cursors}`;
    await this.send(`declare ${cursor} no scroll cursor for ${text}`);
    yield* this.fetchAll(`fetch ${ROWS_PER_FETCH} from ${cursor}`);
    await this.send(`close ${cursor}`);
  }

  async appendText(table: string, rows: readonly TextRow[]): Promise<void> {
    const { from } = (await import('pg-copy-streams')).default;
    await this.track(() =>
      pipeline([rows.map(copyLine).join('')], this.client.query(from(`copy ${table} from stdin`))),
    );
  }

  protected async transactionId(): Promise<string | null | undefined> {
    return (await this.send('select txid_current_if_assigned()')).rows[0]?.[0];
  }

  protected async fateOf(id: string, other: Client): Promise<Fate | undefined> {
    await other.query(
      'select pg_terminate_backend(pid) from pg_stat_activity where backend_xid::text = ($1::bigint % 4294967296)::text',
      [id],
    );
    const status: string | undefined = (await other.query('select txid_status($1) as status', [id])).rows[0]?.status;
    return status === 'committed' || status === 'aborted' ? status : undefined;
  }

  protected inquiry(id: string): string {
    return `select txid_status(${id})`;
  }

  protected cancellation(): string {
    return `select pg_cancel_backend(${this.pid})`;
  }
}

/** A row in the text format of `copy`. */
function copyLine(row: TextRow): string {
  const escaped = row.map((cell) =>
    cell === null ? '\\N' : cell.replace(/[\\\n\r\t]/g, (found) => COPY_ESCAPES[found] ?? found),
  );
  return `${escaped.join('\t')}\n`;
}
