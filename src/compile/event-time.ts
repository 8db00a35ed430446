import { Dict, utcDateTime } from '../template/index.js';

/** The times from `start`, and before `end`. */
export interface TimeRange {
  readonly start: Date;
  readonly end: Date;
}

/** One batch of a microbatch model. */
export interface EventSpan extends TimeRange {
  readonly size: string;
  /** Whether it is loaded only because runs may have been missed. */
  readonly isCatchUp?: boolean;
}

export function spanCondition(column: string, { start, end }: TimeRange): string {
  const literal = (moment: Date): string => `'${moment.toISOString().slice(0, 19).replace('T', ' ')}+00:00'`;
  return `${column} >= ${literal(start)} and ${column} < ${literal(end)}`;
}

/** What two ranges share. One that is absent sets no bound. */
export function overlap(a: TimeRange | undefined, b: TimeRange | undefined): TimeRange | undefined {
  if (!a || !b) return a ?? b;
  return { start: new Date(Math.max(+a.start, +b.start)), end: new Date(Math.min(+a.end, +b.end)) };
}

/** `model.batch`. */
export function batchValue({ start, end, size }: EventSpan): Dict {
  const length = { year: 4, month: 6, day: 8 }[size] ?? 11;
  const id = start.toISOString().replaceAll('-', '').slice(0, length);
  return Dict.of({ id, event_time_start: utcDateTime(start), event_time_end: utcDateTime(end) });
}
