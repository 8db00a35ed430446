import { StarloomError } from '../../errors/index.js';
import {
  compare,
  Dict,
  Float,
  isoFormat,
  plainText,
  Tuple,
  toStr,
  typeName,
  type Value,
} from '../../template/index.js';
import { writeText } from './dump-text.js';

// The `yaml` package quotes, folds and escapes in other ways, and packages print and compare this text.

const LONGEST_SIMPLE_KEY = 122;
const DEEPEST = 200;

/** YAML as PyYAML's `safe_dump` writes it. */
export function dumpYaml(value: Value, sortKeys: boolean): string {
  /** `line` is what already stands before the value. The result starts with it. */
  const write = (each: Value, line: string, depth: number): string => {
    if (depth > DEEPEST) throw new StarloomError('this value contains itself');
    const indent = '  '.repeat(depth);
    const lines = (parts: readonly ((start: string) => string)[]): string =>
      parts.map((part, index) => part(index ? indent : line)).join('\n');
    if (each instanceof Dict && each.size) {
      const entries = sortKeys ? each.entries().sort(([a], [b]) => compare(a, b)) : each.entries();
      return lines(
        entries.map(
          ([key, item]) =>
            (start) =>
              writeEntry(key, item, start, depth),
        ),
      );
    }
    const items = itemsOf(each);
    if (items?.length) return lines(items.map((item) => (start) => write(item, `${start}- `, depth + 1)));
    return line + writeScalar(each, line.length, indent || '  ');
  };

  const writeEntry = (key: Value, item: Value, start: string, depth: number): string => {
    const indent = '  '.repeat(depth);
    const isSimple = typeof key === 'string' ? /^[^\n]+$/.test(key) && key.length <= LONGEST_SIMPLE_KEY : !itemsOf(key);
    if (!isSimple) return `${write(key, `${start}? `, depth + 1)}\n${write(item, `${indent}: `, depth + 1)}`;
    const head = `${start}${writeScalar(key, 0, undefined)}:`;
    if (item instanceof Dict && item.size) return `${head}\n${write(item, `${indent}  `, depth + 1)}`;
    return itemsOf(item)?.length ? `${head}\n${write(item, indent, depth)}` : write(item, `${head} `, depth + 1);
  };

  const text = write(value, '', 0);
  const isBare = !(value instanceof Dict || itemsOf(value) || /^['"]/.test(text));
  return isBare ? `${text}\n...\n` : `${text}\n`;
}

function itemsOf(value: Value): readonly Value[] | undefined {
  return value instanceof Tuple ? value.items : Array.isArray(value) ? value : undefined;
}

function writeScalar(given: Value, column: number, indent: string | undefined): string {
  const value = plainText(given);
  if (typeof value === 'string') return writeText(value, column, indent);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Dict) return '{}';
  if (itemsOf(value)) return '[]';
  if (value instanceof Float)
    return toStr(value)
      .replace(/inf|nan/, '.$&')
      .replace(/^(-?\d+)e/, '$1.0e');
  if (isoFormat(value)) return toStr(value);
  throw new StarloomError(`a ${typeName(value)} cannot be written as YAML`);
}
