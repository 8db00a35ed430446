import type { Diagnostic, Warning } from '../errors/index.js';
import { type Column, isZonedType } from '../sql/index.js';
import type { TextRow } from '../warehouse/index.js';
import type { Session } from './session.js';
import { undeclaredZone, zoneWarning } from './time-zone.js';

/** Enough to make the cost per statement small, and few enough to bound memory. */
const ROWS_PER_INSERT = 100_000;

export interface Staged {
  readonly table: string;
  /** The staged text of the column at `index`. */
  cell(index: number): string;
}

export interface LoadOptions {
  /** How many cells each row has beyond those of the columns. They are for `inspect` alone. */
  readonly extraCells?: number;
  /** Sees each lot of rows as text, before it is cast. */
  readonly inspect?: (staged: Staged) => Promise<void>;
  /** Is told when the rows take a slower road than they should. */
  readonly warn?: (warning: Warning) => void;
}

/** A time that names no zone is read in the session's, if its column is zoned. */
async function warnOfLocalTimes(
  session: Session,
  columns: readonly Column[],
  { table, cell }: Staged,
  warn: (warning: Warning) => void,
): Promise<void> {
  const zone = columns.some(({ type }) => isZonedType(type)) && (await undeclaredZone(session));
  for (const [index, { name, type }] of columns.entries()) {
    if (!zone || !isZonedType(type)) continue;
    const namesNoZone = `translate(substring(trim(${cell(index)}), 12), '0123456789:. ', '') = ''`;
    const { rows } = await session.query(`select 1 from ${table} where ${namesNoZone} limit 1`);
    if (rows.length) warn(zoneWarning(`the times of '${name}' that have no offset are read`, zone));
  }
}

/** Inserts rows of text into an existing table, in order, casting each cell to its column's type. */
export async function loadRows(
  session: Session,
  table: string,
  columns: readonly Column[],
  batches: AsyncIterable<readonly TextRow[]>,
  { extraCells = 0, inspect, warn }: LoadOptions = {},
): Promise<number> {
  const { dialect } = session;
  const cell = (index: number): string => `cell_${index}`;
  const text = dialect.typeName({ kind: 'text' });
  const width = columns.length + extraCells;
  const layout = Array.from({ length: width }, (_, index) => `${cell(index)} ${text}`).join(', ');
  const casts = columns.map((column, index) => dialect.fromText(cell(index), column.type)).join(', ');
  const source = batches[Symbol.asyncIterator]();
  const loader = await session.warehouse.loader?.();
  let loaded = 0;
  try {
    let next = await source.next();
    const lot = async function* (enough: number): AsyncGenerator<readonly TextRow[]> {
      for (; !next.done && loaded < enough; next = await source.next()) {
        loaded += next.value.length;
        yield next.value;
      }
    };
    while (!next.done) {
      await session.withEmptyScratch(layout, async (staging) => {
        const append = (rows: readonly TextRow[]): Promise<void> => session.appendText(staging, rows);
        const tell = (diagnostic: Diagnostic): void => warn?.({ event: 'SlowLoad', ...diagnostic });
        const { query, signal } = session;
        if (loader) await loader.load({ table: staging, width, query, signal, append, warn: tell }, lot(Infinity));
        else for await (const rows of lot(loaded + ROWS_PER_INSERT)) await append(rows);
        await inspect?.({ table: staging, cell });
        if (warn) await warnOfLocalTimes(session, columns, { table: staging, cell }, warn);
        await query(`insert into ${table} (${dialect.columnList(columns)}) select ${casts} from ${staging}`);
      });
    }
  } finally {
    await source.return?.();
  }
  return loaded;
}
