import { checkTextLength, checkValueDepth } from '../limits.js';
import { Dict, PySet } from './dict.js';
import { floatText, integerText } from './numbers.js';
import { Float, HostObject, Tuple, Undefined, type Value } from './value.js';

const PLAIN_TEXT = /^[ -&(-[\]-~]*$/;
const PLAIN_BUT_FOR_APOSTROPHES = /^[ !#-[\]-~]*$/;
const NEEDS_ESCAPE = /[\\'"]|(?! )[\p{C}\p{Z}]/gu;
const SHORT_ESCAPES = new Map([
  ['\\', '\\\\'],
  ['\n', '\\n'],
  ['\r', '\\r'],
  ['\t', '\\t'],
]);

/** Python's `str`. */
export function toStr(value: Value): string {
  if (typeof value === 'string') return value;
  if (value instanceof Undefined) return '';
  if (value instanceof HostObject && value.toStr) return value.toStr();
  return represent(value);
}

/** Python's `repr`. */
export function toRepr(value: Value): string {
  return represent(value);
}

/** `enclosing` holds the containers that are being printed around the value. */
function represent(value: Value, enclosing: Value[] = []): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value !== 'object') return integerText(value);
  if (value === null) return 'None';
  if (value instanceof Float) return floatText(value.value);
  if (value instanceof Undefined) return 'Undefined';
  if (value instanceof HostObject) return value.toRepr?.() ?? value.toStr?.() ?? `<${value.typeName}>`;
  if (enclosing.includes(value)) return value instanceof Dict ? '{...}' : value instanceof Tuple ? '(...)' : '[...]';
  checkValueDepth(enclosing.length);
  enclosing.push(value);
  const text = representContainer(value, (item) => represent(item, enclosing));
  enclosing.pop();
  return text;
}

function representContainer(value: Dict | PySet | Tuple | Value[], inner: (item: Value) => string): string {
  if (value instanceof Dict) {
    return `{${joinText(value.printedEntries(), ', ', ([key, item]) => `${inner(key)}: ${inner(item)}`)}}`;
  }
  if (value instanceof PySet) return value.size ? `{${joinText(value, ', ', inner)}}` : 'set()';
  if (value instanceof Tuple) return `(${joinText(value.items, ', ', inner)}${value.items.length === 1 ? ',' : ''})`;
  return `[${joinText(value, ', ', inner)}]`;
}

/** Joins, and stops as soon as the result is too long. */
export function joinText<T>(items: Iterable<T>, separator: string, textOf: (item: T) => string): string {
  let text: string | undefined;
  for (const item of items) {
    text = text === undefined ? textOf(item) : text + separator + textOf(item);
    checkTextLength(text.length);
  }
  return text ?? '';
}

export function repeatText(text: string, times: number): string {
  if (times <= 0 || text === '') return '';
  checkTextLength(text.length * times);
  return text.repeat(times);
}

function quote(text: string): string {
  if (PLAIN_TEXT.test(text)) return `'${text}'`;
  if (PLAIN_BUT_FOR_APOSTROPHES.test(text)) return `"${text}"`;
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(NEEDS_ESCAPE, (character) => {
    if (character === '"' || character === "'") return character === mark ? `\\${mark}` : character;
    return SHORT_ESCAPES.get(character) ?? escapeCodePoint(character);
  });
  checkTextLength(escaped.length);
  return mark + escaped + mark;
}

function escapeCodePoint(character: string): string {
  const hex = (character.codePointAt(0) ?? 0).toString(16);
  if (hex.length <= 2) return `\\x${hex.padStart(2, '0')}`;
  return hex.length <= 4 ? `\\u${hex.padStart(4, '0')}` : `\\U${hex.padStart(8, '0')}`;
}

export function escapeNonAscii(text: string): string {
  return text.replace(/\P{ASCII}/gu, escapeCodePoint);
}
