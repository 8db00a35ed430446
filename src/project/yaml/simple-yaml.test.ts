import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Problems } from '../../errors/index.js';
import { toRepr } from '../../template/index.js';
import { LIMITS } from '../limits.js';
import { parseAnyYaml } from './parse.js';
import { parseSimpleYaml } from './simple-yaml.js';

function shown({ content, place, name, key }) {
  const inner =
    content.kind === 'scalar'
      ? [toRepr(content.value), content.written]
      : content.kind === 'list'
        ? content.items.map(shown)
        : [...content.entries].map(([entryKey, node]) => [entryKey, shown(node)]);
  return [content.kind, place.offset, name, toRepr(key), inner];
}

/** Whether the quick reader took the text. If it did, the full one must make the same of it, with no complaint. */
function agrees(text: string): boolean {
  const file = { path: 'a.yml', text };
  const quick = parseSimpleYaml(file);
  if (!quick) return false;
  const problems = new Problems();
  expect(JSON.stringify(shown(quick))).toBe(JSON.stringify(shown(parseAnyYaml(file, { problems }))));
  expect(problems.warnings).toEqual([]);
  return true;
}

const pick = (...choices: string[]) => fc.constantFrom(...choices);
const scalar = pick(
  ...['a', 'b c', 'name', '+tags', 'é😀', 'x#y', 'a:b', "it's", 'a "b"', 'a - b', '\xa0', 'http://a/b?c=1', 'a{{ b }}'],
  ...['1', '-1', '1.0', '0x1f', '1:30', '.5', 'yes', 'No', '~', 'null', '2024-01-02', '2024-01-02 03:04:05', '-x'],
  ...["''", "'a''b'", "'1'", "'a: #b'", '""', '"a\\"b\\n\\\\"', '"{{ ref(\'a\') }}"', '" a "'],
);
const lineEnd = pick(
  '\n',
  '\n',
  '\n',
  '\n',
  ' \n',
  ' # note: 1\n',
  '\n\n',
  '\n# note\n',
  '\n      # note\n',
  '\n   \n',
);
const entries = (value) =>
  fc.uniqueArray(fc.tuple(scalar, value), { minLength: 1, maxLength: 3, selector: ([key]) => key });
const indented = (text: string, width: number) => text.replace(/\n(?=.)/g, `\n${' '.repeat(width)}`);

const { block } = fc.letrec<Record<string, string>>((tie) => ({
  inline: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: scalar, weight: 6 },
    fc.array(tie('inline'), { maxLength: 3 }).map((items) => `[${items.join(', ')}]`),
    entries(tie('inline')).map((pairs) => `{ ${pairs.map((pair) => pair.join(': ')).join(',')}}`),
  ),
  text: fc
    .tuple(
      pick('|', '>', '|-', '>- '),
      fc.array(pick('a', 'b: c ', '# d', '- e', '', ' ', '  f'), { maxLength: 4 }),
      lineEnd,
    )
    .map(([header, lines, end]) => indented([header, 'first', ...lines].join('\n'), 2) + end),
  line: fc.tuple(tie('inline'), lineEnd).map((parts) => parts.join('')),
  afterKey: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: tie('line').map((text) => ` ${text}`), weight: 2 },
    lineEnd,
    tie('text').map((text) => ` ${text}`),
    fc.tuple(lineEnd, tie('list')).map((parts) => parts.join('')),
    fc
      .tuple(lineEnd, fc.oneof(tie('block'), tie('line'), tie('text')), fc.integer({ min: 1, max: 4 }))
      .map(([end, text, width]) => indented(end + text, width)),
  ),
  mapping: entries(tie('afterKey')).map((pairs) => pairs.map((pair) => pair.join(':')).join('')),
  list: fc
    .array(fc.oneof({ maxDepth: 3 }, tie('line'), tie('text'), tie('block')), { minLength: 1, maxLength: 3 })
    .map((items) => items.map((item) => `- ${indented(item, 2)}`).join('')),
  block: fc.oneof(tie('mapping'), tie('list')),
}));
const document = fc
  .tuple(pick('', '', '---\n', '# note\n', '\n', ' '), block, fc.boolean())
  .map(([start, text, isTrimmed]) => start + (isTrimmed ? text.trimEnd() : text));

const slip = fc.tuple(
  fc.nat(),
  fc.nat(2),
  pick(
    '',
    '',
    ' ',
    ' ',
    '\n',
    ...':-#,[]{}\'"\\|>&*!?%@`+\t\r\u2028\ufeff',
    ': ',
    '- ',
    '<<: ',
    '\n---',
    '\n...',
    '\n ',
  ),
);

const RUNS = 1000;

test('what the quick reader takes, it reads as the full one does', () => {
  const taken = { whole: 0, damaged: 0 };
  fc.assert(
    fc.property(document, fc.array(slip, { minLength: 1, maxLength: 3 }), (whole, slips) => {
      taken.whole += Number(agrees(whole));
      let text = whole;
      for (const [at, removed, added] of slips) {
        const offset = at % (text.length + 1);
        text = text.slice(0, offset) + added + text.slice(offset + removed);
        taken.damaged += Number(agrees(text));
      }
    }),
    { seed: 11, numRuns: RUNS },
  );
  expect(taken.whole).toBeGreaterThan(RUNS / 3);
  expect(taken.damaged).toBeGreaterThan(RUNS / 4);
});

test.each([
  ['an empty file', ''],
  ['a repeated key', 'a: 1\na: 2'],
  ['a merge', 'a: {b: 1}\n<<: {c: 2}'],
  ['a long key', `${'k'.repeat(1030)}: 1`],
  ['deep lists', `${'- '.repeat(LIMITS.yamlDepth + 1)}a`],
  ['deep brackets', '['.repeat(100_000)],
  ['deep mappings', '{a: '.repeat(100_000)],
  ['too many values', `[${'[],'.repeat(LIMITS.yamlValues)}]`],
])('it leaves %s to the full reader', (_, text) => {
  expect(parseSimpleYaml({ path: 'a.yml', text })).toBeUndefined();
});
