import type { TimeRange } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import { parseMoment } from '../project/index.js';
import { toStr } from '../template/index.js';
import { readMapping } from './command-call.js';

const HOUR_MS = 3_600_000;

/** The times that `--sample` stands for: `3 days` back from `now`, or `{start: …, end: …}`. */
export function sampleRange(text: string, now: Date): TimeRange {
  const { start, end } = text.trimStart().startsWith('{') ? givenRange(text) : { start: goBack(text, now), end: now };
  if (start && end && start < end && start.getUTCFullYear() > 0) return { start, end };
  throw new StarloomError({
    message: `--sample cannot read '${text}' as a range of time`,
    hint: "write a count of hours, days, months or years, as '3 days', or '{start: 2024-01-01, end: 2024-02-01}'",
  });
}

function givenRange(text: string): Record<keyof TimeRange, Date | undefined> {
  const given = readMapping(text, '--sample');
  const moment = (key: string): Date | undefined => parseMoment(toStr(given.get(key) ?? ''));
  return { start: moment('start'), end: moment('end') };
}

function goBack(text: string, now: Date): Date | undefined {
  const [, count, unit] = /^(\d+) +(hour|day|month|year)s?$/.exec(text.trim().toLowerCase()) ?? [];
  if (!unit) return undefined;
  if (unit === 'hour' || unit === 'day') return new Date(+now - Number(count) * (unit === 'day' ? 24 : 1) * HOUR_MS);
  const start = new Date(now);
  start.setUTCMonth(now.getUTCMonth() - Number(count) * (unit === 'year' ? 12 : 1));
  // A month before 31 March is the last day of February.
  if (start.getUTCDate() !== now.getUTCDate()) start.setUTCDate(0);
  return start;
}
