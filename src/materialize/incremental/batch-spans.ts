import type { BuildNode, EventSpan } from '../../compile/index.js';
import { parseMoment } from '../../project/index.js';
import { findColumn, sql, writtenAt } from '../../sql/index.js';
import { toRepr } from '../../template/index.js';
import type { Build, IncrementalLoad } from '../build.js';
import { inUtc } from '../star/times.js';

const SIZES = ['hour', 'day', 'month', 'year'] as const;
type Size = (typeof SIZES)[number];
/** Far more than a load could finish: a `begin` in the year 1 is a slip. */
const MOST_BATCHES = 200_000;

interface Settings {
  readonly eventTime: string;
  readonly size: Size;
  readonly begin: Date;
  readonly lookback: number;
}

/** Throws for a microbatch model that lacks what it needs. */
export function microbatchSettings({ config, name }: BuildNode): Settings {
  const required = (key: string): string => {
    const text = config.text(key);
    if (!text) throw config.error('incremental_strategy', `the microbatch model '${name}' has no '${key}'`);
    return text;
  };
  const eventTime = required('event_time');
  const size = SIZES.find((each) => each === required('batch_size'));
  if (!size) throw config.error('batch_size', `'batch_size' must be one of ${SIZES.join(', ')}`);
  const begin = parseMoment(required('begin'));
  if (!begin) throw config.error('begin', "'begin' must be a date or a time, such as 2024-01-01");
  const lookback = config.values.lookback;
  if (lookback === undefined || lookback < 0) {
    throw config.error(
      'lookback',
      `'lookback' counts batches, and ${toRepr(config.get('lookback') ?? null)} is no count`,
    );
  }
  return { eventTime, size, begin, lookback };
}

/** The start of the batch that lies `steps` from the one that holds `moment`. All in UTC, as in dbt. */
function shifted(moment: Date, size: Size, steps: number): Date {
  const parts = [moment.getUTCFullYear(), moment.getUTCMonth(), moment.getUTCDate(), moment.getUTCHours()];
  const at = 3 - SIZES.indexOf(size);
  const [year = 0, month = 0, day = 1, hour = 0] = parts
    .slice(0, at + 1)
    .map((part, index) => (index === at ? part + steps : part));
  const start = new Date(0);
  start.setUTCFullYear(year, month, day);
  start.setUTCHours(hour);
  return start;
}

/** SQL for the start of the batch that a row belongs to. */
export function batchOfRow({ build, columns }: IncrementalLoad): string {
  const { eventTime, size } = microbatchSettings(build.node);
  return build.dialect.truncateTime(inUtc(build.dialect, eventTime, findColumn(columns, eventTime)?.type ?? ''), size);
}

/** The batches of this run, in order. */
export async function spansOf(build: Build, isFirst: boolean): Promise<EventSpan[]> {
  const { node, session, dialect, scope } = build;
  const { eventTime, size, begin, lookback } = microbatchSettings(node);
  const asked = scope.compiler.eventTimesFor(node);
  const last = shifted(new Date(asked.end.getTime() - 1), size, 0);
  let first = shifted(asked.start ?? begin, size, 0);
  const usual = asked.start ? first : shifted(last, size, -lookback);
  if (!asked.start && !isFirst) {
    // Runs may have been missed, so it also goes back to where a run just after the newest row would have started.
    const column = writtenAt(eventTime, node.config.placeOf('event_time'));
    const { rows } = await session.query(sql`select max(${column}) from ${dialect.qualified(node.relation)}`);
    const newest = parseMoment(String(rows[0]?.[0]));
    const resumed = newest ? shifted(newest, size, Math.min(1 - lookback, 0)) : first;
    first = new Date(Math.max(first.getTime(), Math.min(resumed.getTime(), usual.getTime())));
  }
  const spans: EventSpan[] = [];
  for (let start = first; start <= last; start = shifted(start, size, 1)) {
    if (spans.push({ start, end: shifted(start, size, 1), size, isCatchUp: start < usual }) <= MOST_BATCHES) continue;
    throw node.config.error(
      'begin',
      `a load may have at most ${MOST_BATCHES} batches`,
      "choose a later 'begin' or a larger 'batch_size'",
    );
  }
  // A table is made even when its first batch lies ahead.
  return spans.length || !isFirst ? spans : [{ start: first, end: first, size }];
}
