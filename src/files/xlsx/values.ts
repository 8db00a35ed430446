import { DOUBLE_DIGITS, fitsDouble, formatNumeral, parseNumeral, plainNumeral } from '../csv/readings/numeral.js';
import type { Display } from './number-formats.js';

/** A cell's value. Its text is canonical: `1.5`, `true`, `2024-01-31`, `2024-01-31 23:59:00.5`. */
export interface Value {
  readonly kind: 'text' | 'number' | 'boolean' | 'date' | 'timestamp';
  readonly text: string;
}

const DAY_MS = 86_400_000;
const START_1904 = Date.UTC(1904, 0, 1);
const START_1900 = Date.UTC(1899, 11, 30);
/** The day that Excel takes for 29 February 1900, which there was not. The days before it are one off. */
const FALSE_LEAP_DAY = 60;
const END = Date.UTC(10_000, 0, 1);
const ISO_MOMENT = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d{1,6})?)?Z?)?$/;

/**
 * Excel writes 19.99 as 19.989999999999998, so a double gets its shortest digits. A formula's result gets the 15 that
 * Excel shows. Other writers may store more digits than a double holds, and those are kept.
 */
export function numberValue(stored: string, isResult: boolean): Value | undefined {
  if (/^(?:0|-?[1-9]\d{0,30})$/.test(stored)) return { kind: 'number', text: stored };
  if (plainNumeral(stored, '.') !== stored || !Number.isFinite(Number(stored))) return undefined;
  if (!isResult && !stored.includes('e') && String(Number(stored)) === stored) return { kind: 'number', text: stored };
  const numeral = parseNumeral(stored);
  if (!isResult && !fitsDouble(stored, numeral)) return { kind: 'number', text: formatNumeral(numeral) };
  const text = String(Number(isResult ? Number(stored).toPrecision(DOUBLE_DIGITS) : stored));
  return { kind: 'number', text: /e-[7-9]$/.test(text) ? formatNumeral(parseNumeral(text)) : text };
}

/** To the millisecond, which is all that a number of days holds. Nothing if the number stands for no day. */
export function timeValue(days: number, display: Display, is1904: boolean): Value | undefined {
  const milliseconds = Math.round(days * DAY_MS);
  if (!Number.isSafeInteger(milliseconds)) return undefined;
  if (display === 'duration' || (display === 'time' && milliseconds < DAY_MS))
    return { kind: 'text', text: clockText(milliseconds) };
  const day = Math.floor(milliseconds / DAY_MS);
  const moment = milliseconds + (is1904 ? START_1904 : START_1900 + (day < FALSE_LEAP_DAY ? DAY_MS : 0));
  if (moment >= END || (!is1904 && (day < 1 || day === FALSE_LEAP_DAY))) return undefined;
  const date = new Date(moment).toISOString().slice(0, 10);
  const time = milliseconds - day * DAY_MS;
  return time ? { kind: 'timestamp', text: `${date} ${clockText(time)}` } : { kind: 'date', text: date };
}

/** A midnight is a date. Nothing for a text that is not in ISO's form. */
export function isoValue(text: string): Value | undefined {
  const [, date, minutes = '00:00', seconds = ':00'] = ISO_MOMENT.exec(text) ?? [];
  const time = minutes + seconds.replace(/\.0+$|(?<=\.\d*[1-9])0+$/, '');
  const parsed = new Date(`${date}T${time}Z`);
  // JavaScript takes 30 February for a day in March.
  if (!date || Number.isNaN(parsed.getTime()) || !parsed.toISOString().startsWith(date)) return undefined;
  return time === '00:00:00' ? { kind: 'date', text: date } : { kind: 'timestamp', text: `${date} ${time}` };
}

/** `09:30:00`, or for a duration `27:30:00`. */
function clockText(milliseconds: number): string {
  const length = Math.abs(milliseconds);
  const hours = String(Math.floor(length / 3_600_000)).padStart(2, '0');
  const rest = new Date(length % 3_600_000).toISOString().slice(13, -1);
  return `${milliseconds < 0 ? '-' : ''}${hours}${rest.replace(/\.?0{1,3}$/, '')}`;
}
