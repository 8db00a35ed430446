import { StarloomError } from '../../errors/index.js';
import { checkTextLength } from '../limits.js';
import { split } from '../methods/string-edits.js';
import { expectText } from '../values/functions.js';
import { asMapping, isIterable, isTruthy, itemsOf, typeName, unusable } from '../values/inspect.js';
import { joinText, toRepr, toStr } from '../values/text.js';
import { unpack } from '../values/unpack.js';
import { plainText, Undefined, type Value } from '../values/value.js';
import { decodeEntities, escapeHtml } from './entities.js';
import { type FilterEntry, filter } from './filter.js';
import { urlize } from './urlize.js';

function removeBetween(text: string, open: string, close: string): string {
  let kept = '';
  let position = 0;
  for (;;) {
    const start = text.indexOf(open, position);
    const end = start === -1 ? -1 : text.indexOf(close, start);
    if (end === -1) return kept + text.slice(position);
    kept += text.slice(position, start);
    position = end + close.length;
  }
}

function stripTags(value: Value): string {
  const text = removeBetween(removeBetween(toStr(value), '<!--', '-->'), '<', '>');
  return decodeEntities(split(text, null, -1).join(' '));
}

function percentEncode(value: Value, unsafe: RegExp): string {
  const bytes = Buffer.from(toStr(value));
  checkTextLength(bytes.length * 3);
  const escaped = (byte: string): string => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return bytes.toString('latin1').replace(unsafe, escaped);
}

function urlEncode(value: Value): string {
  if (typeof plainText(value) === 'string' || !isIterable(value)) return percentEncode(value, /[^\w.~/-]/g);
  const pairs = asMapping(value) ?? Array.from(itemsOf(value), (pair) => unpack(pair, 2));
  const encode = (part: Value): string => percentEncode(part, /[^\w.~ -]/g).replaceAll(' ', '+');
  return joinText<readonly Value[]>(pairs, '&', (pair) => pair.map(encode).join('='));
}

function xmlAttributes(value: Value, startsWithSpace: boolean): string {
  const entries = asMapping(value)?.entries();
  if (!entries) throw unusable(value, `xmlattr() needs a mapping, not '${typeName(value)}'`);
  const given = entries.filter(([, item]) => item !== null && !(item instanceof Undefined));
  const text = joinText(given, ' ', ([key, item]) => {
    if (/[\t-\r />=]/.test(expectText(key, "an attribute's name"))) {
      throw new StarloomError(`${toRepr(key)} cannot be the name of an attribute`);
    }
    return `${escapeHtml(key)}="${escapeHtml(item)}"`;
  });
  return text && startsWithSpace ? ` ${text}` : text;
}

export const HTML_FILTERS: FilterEntry[] = [
  filter('escape', [], escapeHtml),
  filter('e', [], escapeHtml),
  filter('forceescape', [], escapeHtml),
  filter('safe', [], toStr),
  filter('striptags', [], stripTags),
  filter('urlencode', [], urlEncode),
  filter('urlize', ['trim_url_limit?', 'nofollow?', 'target?', 'rel?', 'extra_schemes?'], urlize),
  filter('xmlattr', ['autospace?'], (value, [autospace = true]) => xmlAttributes(value, isTruthy(autospace))),
];
