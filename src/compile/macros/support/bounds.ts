import { isDate } from '../../../project/index.js';
import { Dict, Float, HostObject, toStr, type Value } from '../../../template/index.js';

const TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)?\s*(?:Z|([+-]\d\d):?(\d\d)?)?$/;

/** One end of a range: its `kind`, its `text` as it was given, the `value` for SQL, and an `order` among its kind. */
export function readBound(given: Value): Dict | undefined {
  const text = toStr(given);
  const bound = (kind: string, value: string, order: number | null): Dict =>
    Dict.of({ kind, text, value, order: order === null ? null : new Float(order) });

  // A fraction in quotes would be rounded to fit a column of integers.
  if (typeof given === 'number' || typeof given === 'bigint' || given instanceof Float || /^-?\d+\.\d+$/.test(text)) {
    return Number.isFinite(Number(text)) ? bound('number', text, Number(text)) : undefined;
  }
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return isDate(text) ? bound('date', text, Date.parse(text)) : undefined;
  const [, day, clock, fraction = '', hours = '+00', minutes = '00'] = TIME.exec(text) ?? [];
  if (day) {
    // In UTC, since a column without a zone ignores a literal's offset.
    const time = Date.parse(`${day}T${clock}${hours}:${minutes}`);
    if (!isDate(day) || Number.isNaN(time)) return undefined;
    return bound('time', `${new Date(time).toISOString().slice(0, 19)}${fraction}Z`, time);
  }
  const isText = typeof given === 'string' || (given instanceof HostObject && /^\d/.test(text));
  return isText && text ? bound('text', text, null) : undefined;
}
