import { parseType } from '../sql/index.js';
import { Float, toRepr, toStr, type Value } from '../template/index.js';
import type { Dialect } from '../warehouse/index.js';

// A fixture's values are cast to the types of the relation that it stands for, and a cast cuts and rounds in silence.

const MOST_DIGITS = 38;
const SIZED_TEXT = /^character(?: varying)?\((\d+)\)((?:\[\])*)$/;
const NUMERAL = /^\s*[+-]?(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?\s*$/i;
const TIME_OF_DAY = /(\d\d?:\d\d(?::\d\d)?)(?:\.(\d+))?/;

function textOf(value: Value): string {
  return value instanceof Float ? toRepr(value) : toStr(value);
}

function itemsOf(values: readonly Value[]): Value[] {
  return values.flatMap((each) => (Array.isArray(each) ? itemsOf(each) : (each ?? [])));
}

/** `type`, or a wider one if it is a text with a size that would cut one of the values. */
export function uncutType(dialect: Dialect, type: string, values: readonly Value[]): string {
  const [, size, brackets] = SIZED_TEXT.exec(type) ?? [];
  if (!size) return type;
  const lengths = itemsOf(values).map((each) =>
    dialect.sizedText ? Buffer.byteLength(textOf(each)) : [...textOf(each)].length,
  );
  const longest = lengths.reduce((most, each) => Math.max(most, each), 0);
  return longest <= Number(size) ? type : (dialect.sizedText?.(longest) ?? `character varying${brackets}`);
}

/** The digits after the point, less the zeros at their end. */
function scaleOf(text: string): number {
  const [, whole = '', fraction = '', exponent = '0'] = NUMERAL.exec(text) ?? [];
  const digits = (whole + fraction).replace(/0+$/, '');
  return digits ? digits.length - whole.length - Number(exponent) : 0;
}

/** If a cast to `type` would round some of the values: the first of those, and a type that would round none. */
export function findRounding(
  dialect: Dialect,
  type: string,
  values: readonly Value[],
): { value: string; exactType: string } | undefined {
  const texts = values.flatMap((each) => (each === null ? [] : textOf(each)));
  const first = (isRounded: (text: string) => boolean, exactType: string): ReturnType<typeof findRounding> => {
    const value = texts.find(isRounded);
    return value === undefined ? undefined : { value, exactType };
  };
  const { family, name, size, scale } = parseType(type);
  if (scale !== undefined) {
    const needed = texts.reduce((most, each) => Math.max(most, scaleOf(each)), scale);
    const exact = { kind: 'decimal', precision: MOST_DIGITS, scale: Math.min(needed, MOST_DIGITS - 1) } as const;
    return first((text) => scaleOf(text) > scale, dialect.typeName(exact));
  }
  const timestamp = dialect.typeName({ kind: 'timestamp' });
  if (family === 'date') return first((text) => /[1-9]/.test(TIME_OF_DAY.exec(text)?.[0] ?? ''), timestamp);
  if ((family !== 'time' && family !== 'timestamp') || size === undefined || size >= 6) return undefined;
  const fractionOf = (text: string): string => (TIME_OF_DAY.exec(text)?.[2] ?? '').replace(/0+$/, '');
  return first((text) => fractionOf(text).length > size, type.includes('(') ? name : timestamp);
}
