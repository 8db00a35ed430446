import { md5 } from '../../../project/index.js';
import { Dict, toRepr, toStr, type Value } from '../../../template/index.js';

// A generic test's name and id are dbt's, letter for letter: selectors, stored failures and other tools' records use them.

const LONGEST_NAME = 63;

function sortedKeys(dict: Dict): Value[] {
  return dict.keys().sort((a, b) => (toStr(a) < toStr(b) ? -1 : 1));
}

function wordsOf(value: Value): string[] {
  const items = value instanceof Dict ? value.values() : Array.isArray(value) ? value : [value];
  return items.map((item) => toStr(item).replace(/\W+/g, '_'));
}

/** `short` fits in an identifier. */
export function testNames(test: string, subject: string, args: Dict): { full: string; short: string } {
  const words: string[] = [];
  for (const key of sortedKeys(args))
    if (key !== 'model') for (const word of wordsOf(args.get(key) ?? null)) words.push(word);
  const stem = `${test}_${subject}`;
  const full = `${stem}_${words.join('__')}`;
  return { full, short: full.length > LONGEST_NAME ? `${stem.slice(0, 30)}_${md5(full)}` : full };
}

export function testHash(fullName: string, name: string, namespace: string | null, args: Dict): string {
  return md5(
    `${fullName}{'kwargs': ${hashedText(args)}, 'name': ${hashedText(name)}, 'namespace': ${hashedText(namespace)}}`,
  ).slice(-10);
}

/** As Python prints the value, with its keys sorted and its leaves made text. */
function hashedText(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(hashedText).join(', ')}]`;
  if (!(value instanceof Dict)) return toRepr(toStr(value));
  const entries = sortedKeys(value).map((key) => `${toRepr(key)}: ${hashedText(value.get(key) ?? null)}`);
  return `{${entries.join(', ')}}`;
}
