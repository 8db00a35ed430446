import { StarloomError } from '../../errors/index.js';
import { checkValueDepth } from '../limits.js';
import { splitLines } from '../methods/string-edits.js';
import { characterCount } from '../values/characters.js';
import { sortBy } from '../values/compare.js';
import { Dict, PySet } from '../values/dict.js';
import { typeName } from '../values/inspect.js';
import { joinText, toRepr } from '../values/text.js';
import { HostObject, Tuple, type Value } from '../values/value.js';

const WIDTH = 80;

/** Python's `pprint.pformat`. */
export function prettyPrint(value: Value): string {
  // The plain form comes first, because it is what rejects a value that is too large to copy.
  toRepr(value);
  return layOut(withSortedKeys(value, []), 0, 0);
}

/** Printed in the place of a container that is inside itself. Python also gives its address. */
class Recursion extends HostObject {
  readonly typeName: string;

  constructor(container: Value) {
    super();
    this.typeName = `Recursion on ${typeName(container)}`;
  }
}

function withSortedKeys(value: Value, enclosing: readonly Value[]): Value {
  if (!(Array.isArray(value) || value instanceof Tuple || value instanceof Dict)) return value;
  if (enclosing.includes(value)) return new Recursion(value);
  checkValueDepth(enclosing.length);
  const path = [...enclosing, value];
  const inner = (item: Value): Value => withSortedKeys(item, path);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Tuple) return new Tuple(value.items.map(inner));
  const shown = new Dict(value.printedEntries());
  return new Dict(sortMixed(shown.keys()).map((key) => [key, inner(shown.get(key) ?? null)]));
}

function sortMixed(items: readonly Value[]): Value[] {
  try {
    return sortBy(items, (item) => item);
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    return sortBy(items, (item) => [typeName(item), toRepr(item)]);
  }
}

/** `column` is where the text starts, and `reserved` is the room that must be left after it for closing marks. */
function layOut(value: Value, column: number, reserved: number): string {
  const flat = toRepr(value);
  if (characterCount(flat) <= WIDTH - column - reserved) return flat;
  const lines = <T>(items: readonly T[], close: string, textOf: (item: T, after: number) => string): string =>
    joinText(items.entries(), `,\n${' '.repeat(column + 1)}`, ([index, item]) =>
      textOf(item, index === items.length - 1 ? reserved + close.length : 1),
    ) + close;
  const member = (item: Value, after: number): string => layOut(item, column + 1, after);

  if (typeof value === 'string') return layOutText(value, column, reserved);
  if (Array.isArray(value)) return `[${lines(value, ']', member)}`;
  if (value instanceof Tuple) return `(${lines(value.items, value.items.length === 1 ? ',)' : ')', member)}`;
  if (value instanceof PySet && value.size) return `{${lines(sortMixed(value.values()), '}', member)}`;
  if (!(value instanceof Dict)) return flat;
  return `{${lines(value.entries(), '}', ([key, item], after) => {
    const label = `${toRepr(key)}: `;
    return label + layOut(item, column + 1 + characterCount(label), after);
  })}`;
}

/** A long string becomes adjacent literals, broken at line ends and after spaces. At the top they need brackets. */
function layOutText(text: string, column: number, reserved: number): string {
  const bracket = column === 0 ? 1 : 0;
  const chunks: string[] = [];
  const lines = splitLines(text, true);
  for (const [lineIndex, line] of lines.entries()) {
    const words = line.match(/\S+\s*|\s+/g) ?? [];
    let chunk = '';
    for (const [index, word] of words.entries()) {
      const isLast = lineIndex === lines.length - 1 && index === words.length - 1;
      const room = WIDTH - column - bracket - (isLast ? reserved + bracket : 0);
      if (chunk && characterCount(toRepr(chunk + word)) > room) {
        chunks.push(chunk);
        chunk = '';
      }
      chunk += word;
    }
    chunks.push(chunk);
  }
  if (chunks.length <= 1) return toRepr(text);
  const joined = joinText(chunks, `\n${' '.repeat(column + bracket)}`, toRepr);
  return bracket ? `(${joined})` : joined;
}
