import { type Place, StarloomError } from '../errors/index.js';
import { LIMITS } from './limits.js';
import type { YamlNode } from './yaml/node.js';

/** Inclusive, as `YYYY-MM-DD`. */
export interface DateRange {
  readonly start: string;
  readonly end: string;
}

/** The dates of a run, and how they were given: as a range, as one date, or not at all. */
export interface RunDates extends DateRange {
  readonly kind: 'range' | 'date' | 'today';
}

export interface DateOptions {
  readonly dataDate?: string | undefined;
  readonly start?: string | undefined;
  readonly end?: string | undefined;
}

const DAY_MS = 86_400_000;

/** The dates of a run: from its flags, else from the project file's `data-date`, else today in UTC. */
export function chooseDates({ dataDate, start, end }: DateOptions, setting: YamlNode | undefined, now: Date): RunDates {
  if (dataDate !== undefined) {
    if (start !== undefined || end !== undefined) {
      throw new StarloomError('give either --data-date, or --start and --end');
    }
    return single('date', checkDate(dataDate, '--data-date'));
  }
  if (start !== undefined || end !== undefined) {
    if (start === undefined || end === undefined) throw new StarloomError('--start and --end go together');
    return range(checkDate(start, '--start'), checkDate(end, '--end'));
  }
  if (!setting) return single('today', isoDate(now.getTime()));
  const read = (node: YamlNode): string => checkDate(node.text(), `'${node.name}'`, node.place);
  if (setting.content.kind !== 'mapping') return single('date', read(setting));
  return range(read(setting.require('start')), read(setting.require('end')), setting.place);
}

export function datesIn({ start, end }: DateRange): string[] {
  const first = Date.parse(start);
  return Array.from({ length: (Date.parse(end) - first) / DAY_MS + 1 }, (_, index) => isoDate(first + index * DAY_MS));
}

function isoDate(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

/** Whether it is a day of the calendar, written as `YYYY-MM-DD`. `Date` alone would take 30 February for 2 March. */
export function isDate(text: string): boolean {
  const time = /^(?!0000)\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  return !Number.isNaN(time) && isoDate(time) === text;
}

function checkDate(text: string, name: string, place?: Place): string {
  if (isDate(text)) return text;
  throw new StarloomError({ message: `${name} must be a date written as YYYY-MM-DD, and '${text}' is none`, place });
}

function single(kind: RunDates['kind'], date: string): RunDates {
  return { kind, start: date, end: date };
}

function range(start: string, end: string, place?: Place): RunDates {
  if (end < start) throw new StarloomError({ message: `the range ends (${end}) before it starts (${start})`, place });
  if ((Date.parse(end) - Date.parse(start)) / DAY_MS >= LIMITS.datesInRange) {
    throw new StarloomError({ message: `a range may hold at most ${LIMITS.datesInRange} dates`, place });
  }
  return { kind: 'range', start, end };
}

/** A date or a timestamp, as people and warehouses write it. One without a zone is in UTC, as in dbt. */
export function parseMoment(text: string): Date | undefined {
  const [, date = '', time = '00:00:00', hours = '+00', minutes = '00'] =
    /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:([-+]\d\d)(?::?(\d\d))?|Z)?)?$/.exec(text) ?? [];
  const moment = new Date(`${date}T${time}${hours}:${minutes}`);
  return isDate(date) && !Number.isNaN(moment.getTime()) ? moment : undefined;
}
