import { Float, fromPlain, parseDate, parseDateTime, type Value } from '../../template/index.js';

// dbt reads YAML 1.1 as PyYAML does. The `yaml` package's 1.1 differs: it takes `y` for true and `1e3` for a number.
const WORDS: ReadonlyMap<string, Value> = new Map<string, Value>([
  ...spellings(['true', 'yes', 'on'], true),
  ...spellings(['false', 'no', 'off'], false),
  ...spellings(['null', '~', ''], null),
]);
const INTEGER = /^([-+]?)(0b[01_]+|0x[\da-fA-F_]+|0[0-7_]*|[1-9][\d_]*(?::[0-5]?\d)*)$/;
const FLOAT = /^(?:[-+]?\d[\d_]*\.[\d_]*|\.\d[\d_]*)(?:[eE][-+]\d+)?$/;
const BASE_60_FLOAT = /^([-+]?)(\d[\d_]*(?::[0-5]?\d)+)(\.[\d_]*)$/;
const NOT_FINITE = /^(?:[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TIMESTAMP = /^(\d{4}-\d\d?-\d\d?)(?:[Tt]|[ \t]+)(\d\d?:\d\d:\d\d)(\.\d*)?[ \t]*(Z|[-+]\d\d?(?::\d\d)?)?$/;

function spellings(words: string[], value: Value): [string, Value][] {
  const cases = (word: string): string[] => [word, word.toUpperCase(), word.charAt(0).toUpperCase() + word.slice(1)];
  return words.flatMap(cases).map((spelling) => [spelling, value]);
}

/** What an unquoted scalar means. */
export function resolvePlain(text: string): Value {
  const word = WORDS.get(text);
  if (word !== undefined) return word;
  if (!/^[-+.\d]/.test(text)) return text;
  const integer = INTEGER.exec(text);
  if (integer) return fromPlain((integer[1] === '-' ? -1n : 1n) * readInteger(integer[2] ?? ''));
  if (FLOAT.test(text)) return new Float(Number(text.replaceAll('_', '')));
  if (NOT_FINITE.test(text)) return new Float(Number(text.replace(/\.inf/i, 'Infinity')));
  const [, sign, whole, part = ''] = BASE_60_FLOAT.exec(text) ?? [];
  if (whole) return new Float(Number(`${sign}${readInteger(whole)}${part.replaceAll('_', '')}`));
  if (DATE.test(text)) return parseDate(text) ?? text;
  const [, date, time = '', fraction = '', zone = ''] = TIMESTAMP.exec(text) ?? [];
  if (date === undefined) return text;
  const padded = (numbers: string): string => numbers.replace(/\b\d\b/g, '0$&');
  return parseDateTime(`${padded(`${date} ${time}`)}${fraction.replace(/\.$/, '')}${padded(zone)}`) ?? text;
}

function readInteger(written: string): bigint {
  const digits = written.replaceAll('_', '');
  if (digits.includes(':')) return digits.split(':').reduce((total, part) => total * 60n + BigInt(part), 0n);
  return /^0[bx]$/.test(digits) ? 0n : BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
}
