import { StarloomError } from '../../errors/index.js';
import { checkTextLength, checkValueDepth, LIMITS } from '../limits.js';
import { sortBy } from './compare.js';
import { Dict } from './dict.js';
import { asMapping, asSequence, typeName, unusable } from './inspect.js';
import { floatText, integerText, parseInteger } from './numbers.js';
import { joinText, repeatText } from './text.js';
import { TokenReader } from './token-reader.js';
import { Float, plainText, type Value } from './value.js';

export interface JsonOptions {
  readonly sortKeys?: boolean | undefined;
  /** A number of spaces, or the text to indent with. */
  readonly indent?: number | string | undefined;
}

/** The text that Python's `json.dumps` gives. */
export function dumpJson(value: Value, { sortKeys = false, indent }: JsonOptions = {}): string {
  const step = typeof indent === 'number' ? repeatText(' ', indent) : indent;

  function enclose<T>(brackets: string, items: readonly T[], depth: number, textOf: (item: T) => string): string {
    if (items.length === 0) return brackets;
    if (step === undefined) return brackets[0] + joinText(items, ', ', textOf) + brackets[1];
    const margin = `\n${repeatText(step, depth)}`;
    return brackets[0] + margin + step + joinText(items, `,${margin}${step}`, textOf) + margin + brackets[1];
  }

  function dump(each: Value, depth: number): string {
    const text = plainText(each);
    if (typeof text === 'string') return quote(text);
    const scalar = scalarText(each);
    if (scalar !== undefined) return scalar;
    checkValueDepth(depth);
    const entries = asMapping(each)?.entries();
    if (entries) {
      const ordered = sortKeys ? sortBy(entries, ([key]) => key) : entries;
      return enclose('{}', ordered, depth, ([key, item]) => `${keyText(plainText(key))}: ${dump(item, depth + 1)}`);
    }
    const items = asSequence(each);
    if (!items) throw unusable(each, `object of type '${typeName(each)}' is not JSON serializable`);
    return enclose('[]', items, depth, (item) => dump(item, depth + 1));
  }

  return dump(value, 0);
}

function scalarText(value: Value): string | undefined {
  if (value === null || typeof value === 'boolean') return String(value);
  if (typeof value === 'number' || typeof value === 'bigint') return integerText(value);
  if (!(value instanceof Float)) return undefined;
  return Number.isFinite(value.value) ? floatText(value.value) : String(value.value);
}

function keyText(key: Value): string {
  const text = typeof key === 'string' ? key : scalarText(key);
  if (text === undefined) throw new StarloomError(`a '${typeName(key)}' cannot be a key in JSON`);
  return quote(text);
}

function quote(text: string): string {
  const quoted = JSON.stringify(text).replace(/[\x7f-\uffff]/g, unicodeEscape);
  checkTextLength(quoted.length);
  return quoted;
}

export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

const JSON_SPACE = /[ \t\n\r]*/y;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity/y;
const WORD = /true|false|null/y;

/** Python's `json.loads`: keeps the order of keys, `1.0` and big integers. `undefined` when the text is not JSON. */
export function loadJson(text: string): Value | undefined {
  return new TokenReader(text, JSON_SPACE).readAll((reader) => readJson(reader, 0));
}

function readJson(reader: TokenReader, depth: number): Value {
  if (depth > LIMITS.valueDepth) reader.reject();
  if (reader.skip('[')) {
    const list: Value[] = [];
    if (reader.skip(']')) return list;
    do list.push(readJson(reader, depth + 1));
    while (reader.skip(','));
    reader.expect(']');
    return list;
  }
  if (reader.skip('{')) {
    const dict = new Dict();
    if (reader.skip('}')) return dict;
    do {
      const key: string = JSON.parse(reader.match(STRING) ?? reader.reject());
      reader.expect(':');
      dict.set(key, readJson(reader, depth + 1));
    } while (reader.skip(','));
    reader.expect('}');
    return dict;
  }
  const number = reader.match(NUMBER);
  if (number === undefined) return JSON.parse(reader.match(STRING) ?? reader.match(WORD) ?? reader.reject());
  return /^-?\d+$/.test(number) ? (parseInteger(number) ?? reader.reject()) : new Float(Number(number));
}
