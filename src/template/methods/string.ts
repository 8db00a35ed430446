import { StarloomError } from '../../errors/index.js';
import { characterOf } from '../format/number-digits.js';
import { characterCount } from '../values/characters.js';
import { Dict } from '../values/dict.js';
import { expectFlag, expectInteger, expectText } from '../values/functions.js';
import { asMapping, itemsOf, unusable } from '../values/inspect.js';
import { joinText, repeatText, toStr } from '../values/text.js';
import { Undefined, type Value } from '../values/value.js';
import { getItem } from './access.js';
import { formatBraces } from './braces.js';
import { encode } from './bytes.js';
import { keywordMethod, type Method, type MethodEntry, method } from './method.js';
import { CLASS_METHODS } from './string-classes.js';
import * as edits from './string-edits.js';
import { SEARCH_METHODS } from './string-search.js';

function padding(name: string, pad: (text: string, width: number, fill: string) => string): MethodEntry<string> {
  return method(name, ['width', 'fill?'], (text, [width = null, fill = ' ']) => {
    const character = expectText(fill, 'the fill');
    if (characterCount(character) !== 1) throw new StarloomError('the fill must be exactly one character');
    return pad(text, expectInteger(width, 'the width'), character);
  });
}

function splitting(name: string, split: typeof edits.split): MethodEntry<string> {
  return keywordMethod(name, ['sep?', 'maxsplit?'], (text, [separator = null, limit = -1]) => {
    return split(text, separator === null ? null : edits.expectSeparator(separator), expectInteger(limit, 'maxsplit'));
  });
}

function makeTranslation([from = null, to, dropped = '']: readonly (Value | undefined)[]): Dict {
  const codeOf = (key: Value): Value => (typeof key === 'string' ? (key.codePointAt(0) ?? null) : key);
  const mapping = to === undefined ? asMapping(from) : undefined;
  if (mapping) return new Dict(mapping.entries().map(([key, value]) => [codeOf(key), value]));
  const codesIn = (text: Value): Value[] => Array.from(expectText(text, 'an argument of maketrans()'), codeOf);
  const [keys, values] = [codesIn(from), codesIn(to ?? null)];
  if (keys.length !== values.length) throw new StarloomError('maketrans() needs two strings of the same length');
  const table = new Dict(keys.map((key, index) => [key, values[index] as Value]));
  for (const code of codesIn(dropped)) table.set(code, null);
  return table;
}

function translate(text: string, table: Value): string {
  return joinText(text, '', (character) => {
    const replacement = getItem(table, character.codePointAt(0) ?? 0);
    if (replacement instanceof Undefined) return character;
    return typeof replacement === 'number' ? characterOf(replacement) : expectText(replacement ?? '', 'a translation');
  });
}

export const STRING_METHODS = new Map<string, Method<string>>([
  ...SEARCH_METHODS,
  ...CLASS_METHODS,
  method('lower', [], (text) => text.toLowerCase()),
  method('upper', [], (text) => text.toUpperCase()),
  method('casefold', [], (text) => text.toUpperCase().toLowerCase().replaceAll('ς', 'σ')),
  method('capitalize', [], edits.capitalize),
  method('title', [], (text) => text.replace(/\p{Cased}+/gu, edits.capitalize)),
  method('swapcase', [], (text) => {
    return text.replace(/./gsu, (each) => (each === each.toLowerCase() ? each.toUpperCase() : each.toLowerCase()));
  }),
  method('strip', ['characters?'], (text, [characters = null]) => edits.strip(text, characters, 'both')),
  method('lstrip', ['characters?'], (text, [characters = null]) => edits.strip(text, characters, 'left')),
  method('rstrip', ['characters?'], (text, [characters = null]) => edits.strip(text, characters, 'right')),
  method('removeprefix', ['prefix'], (text, [value = null]) => {
    const prefix = expectText(value, 'the prefix');
    return text.startsWith(prefix) ? text.slice(prefix.length) : text;
  }),
  method('removesuffix', ['suffix'], (text, [value = null]) => {
    const suffix = expectText(value, 'the suffix');
    return text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text;
  }),
  splitting('split', edits.split),
  splitting('rsplit', edits.splitFromRight),
  keywordMethod('splitlines', ['keepends?'], (text, [keepEnds = false]) =>
    edits.splitLines(text, expectFlag(keepEnds, 'keepends')),
  ),
  method('join', ['items'], (separator, [items = null]) => {
    return joinText(itemsOf(items), separator, (item) => expectText(item, 'each item to join'));
  }),
  method('replace', ['old', 'new', 'count?'], (text, [old = null, replacement = null, count = -1]) => {
    const limit = expectInteger(count, 'the count');
    return edits.replace(text, expectText(old, 'the old text'), expectText(replacement, 'the new text'), limit);
  }),
  padding('center', edits.center),
  padding('ljust', (text, width, fill) => text + repeatText(fill, width - characterCount(text))),
  padding('rjust', (text, width, fill) => repeatText(fill, width - characterCount(text)) + text),
  method('zfill', ['width'], (text, [width = null]) => {
    const zeros = repeatText('0', expectInteger(width, 'the width') - characterCount(text));
    return text.replace(/^[+-]?/, (sign) => sign + zeros);
  }),
  keywordMethod('expandtabs', ['tabsize?'], (text, [size = 8]) =>
    edits.expandTabs(text, expectInteger(size, 'tabsize')),
  ),
  keywordMethod('encode', ['encoding?', 'errors?'], encode),
  method('maketrans', ['from', 'to?', 'dropped?'], (_, bound) => makeTranslation(bound)),
  method('translate', ['table'], (text, [table = null]) => translate(text, table)),
  ['format', (text, args) => formatBraces(text, args)],
  method('format_map', ['mapping'], (text, [value = null]) => {
    const entries = asMapping(value)?.entries();
    if (!entries) throw unusable(value, 'format_map() needs a mapping');
    return formatBraces(text, { positional: [], keywords: new Map(entries.map(([key, item]) => [toStr(key), item])) });
  }),
]);
