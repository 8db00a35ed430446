export type TypeFamily =
  | 'text'
  | 'boolean'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'date'
  | 'timestamp'
  | 'time'
  | 'interval'
  | 'uuid'
  | 'binary'
  | 'json'
  | 'list'
  | 'struct'
  | 'other';

/** A column's type, however a warehouse or a user spells it. */
export interface SqlType {
  readonly family: TypeFamily;
  /** In lower case and without its brackets, such as `character varying`. */
  readonly name: string;
  /** A text's length, a decimal's precision, or the digits that a time keeps of a second. */
  readonly size: number | undefined;
  /** The digits after a number's point. Undefined for a type that keeps all. */
  readonly scale: number | undefined;
  readonly isZoned: boolean;
  /** The type of a list's items. */
  readonly element?: SqlType;
}

const FAMILIES: readonly (readonly [TypeFamily, RegExp])[] = [
  ['text', /^(text|string|n?(var|bp)?char(acter)?( varying)?)$/],
  ['boolean', /^bool(ean)?$/],
  ['integer', /^(u?(tiny|small|big|huge)?int(eger|\d+)?|long|short)$/],
  ['decimal', /^(decimal|numeric)$/],
  ['float', /^(float\d?|real|double( precision)?)$/],
  ['date', /^date$/],
  ['timestamp', /^(datetime|timestamp\w*( with(out)? time zone)?)$/],
  ['time', /^time(tz|_ns)?( with(out)? time zone)?$/],
  ['interval', /^interval\b/],
  ['uuid', /^uuid$/],
  ['binary', /^(blob|bytea)$/],
  ['json', /^jsonb?$/],
  ['struct', /^(struct|map|union)$/],
];
/** The digits of a second that DuckDB's named timestamps keep. */
const NAMED_SIZES: Readonly<Record<string, number>> = { timestamp_s: 0, timestamp_ms: 3, timestamp_ns: 9 };

const parsed = new Map<string, SqlType>();

/** `parseType('DECIMAL(10,2)')` has the family `decimal`, the size 10 and the scale 2. */
export function parseType(spelling: string): SqlType {
  let type = parsed.get(spelling);
  if (!type) {
    type = parse(spelling.trim().toLowerCase());
    parsed.set(spelling, type);
  }
  return type;
}

function parse(text: string): SqlType {
  const items = /^(.*)\[\d*\]$/s.exec(text)?.[1];
  if (items !== undefined) {
    const element = parse(items);
    return { family: 'list', name: `${element.name}[]`, size: undefined, scale: undefined, isZoned: false, element };
  }
  const [, head = text, inner = '', tail = ''] = /^([^(]*?)\s*\((.*)\)(.*)$/s.exec(text) ?? [];
  const name = head + tail;
  const family = FAMILIES.find(([, pattern]) => pattern.test(name))?.[0] ?? 'other';
  const [, size = NAMED_SIZES[name], scale = 0] = /^\s*(\d+)\s*(?:,\s*(-?\d+)\s*)?$/.exec(inner) ?? [];
  const isExact = family === 'integer' || (family === 'decimal' && size !== undefined);
  return {
    family,
    name,
    size: size === undefined ? undefined : Number(size),
    scale: isExact ? Number(scale) : undefined,
    isZoned: /^time(stamp)?(tz| with time zone)$/.test(name),
  };
}

export function isOfFamily(type: string, ...families: readonly TypeFamily[]): boolean {
  return families.includes(parseType(type).family);
}

export function isNumberType(type: string): boolean {
  return isOfFamily(type, 'integer', 'decimal', 'float');
}

/** Whether it is a date or a timestamp. */
export function isTimeType(type: string): boolean {
  return isOfFamily(type, 'date', 'timestamp');
}

/** Whether its values, or a list's items, have a time zone. */
export function isZonedType(type: string): boolean {
  const { isZoned, element } = parseType(type);
  return element?.isZoned ?? isZoned;
}

/** Whether it is a float of four bytes. */
export function isSinglePrecision(type: string): boolean {
  return ['float', 'float4', 'real'].includes(parseType(type).name);
}

/** Undefined for any type but a decimal with a stated size. */
export function decimalSize(type: string): { precision: number; scale: number } | undefined {
  const { family, size, scale = 0 } = parseType(type);
  return family === 'decimal' && size !== undefined ? { precision: size, scale } : undefined;
}
