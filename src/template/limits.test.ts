import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { StarloomError } from '../errors/index.js';
import { failureOf, later, parse, render, withMacros } from './fixtures/harness.js';
import { callValue, defineFunction, findBlocks, returnFunction } from './index.js';

const doubling = (start: string, step: string): string =>
  `{% set n = namespace(x=${start}) %}{% for i in range(99) %}{% set n.x = ${step} %}{% endfor %}`;
const nesting = (step: string): string =>
  `{% set n = namespace(x=[1]) %}{% for i in range(50000) %}{% set n.x = ${step} %}{% endfor %}`;
const CYCLES = '{% set a = [] %}{% do a.append(a) %}{% set b = [] %}{% do b.append(b) %}';

describe('a runaway template ends in a located error', () => {
  test.each([
    ['{{ range(10 ** 12) }}', 'range is too big'],
    ["{{ 'a' * 10 ** 12 }}", 'text would be too long'],
    ['{{ [0] * 10 ** 12 }}', 'list would be too long'],
    ['{{ 2 ** (10 ** 12) }}', 'number would be too large'],
    ['{{ 10 ** 5000 }}', 'too long to write'],
    ["{{ 'a' | center(10 ** 12) }}", 'text would be too long'],
    ["{{ 'a' | indent(10 ** 12) }}", 'text would be too long'],
    ["{{ 'a'.zfill(10 ** 30) }}", 'text would be too long'],
    ["{{ '{:999999999999}'.format(1) }}", 'text would be too long'],
    ["{{ '%999999999999s' % 1 }}", 'text would be too long'],
    ["{{ '%.999999999f' % 1 }}", 'number would be too large'],
    ["{{ ('é' * 19000000) | urlencode }}", 'text would be too long'],
    ['{{ [1] | tojson(10 ** 12) }}', 'text would be too long'],
    ['{{ [1] | batch(10 ** 12, 0) | list }}', 'list would be too long'],
    ['{{ [1] | slice(10 ** 12) | list }}', 'list would be too long'],
    ["{{ ('a' * 100000).replace('a', 'b' * 100000) }}", 'text would be too long'],
    ["{{ (['a' * 100000] * 100000) | join }}", 'text would be too long'],
    ["{% for i in range(100000) %}{{ 'a' * 100000 }}{% endfor %}", 'text would be too long'],
    [doubling("'a'", 'n.x ~ n.x'), 'text would be too long'],
    [doubling("'a'", 'n.x + n.x'), 'text would be too long'],
    [doubling('[1]', 'n.x + n.x'), 'list would be too long'],
    [doubling('3', 'n.x * n.x'), 'number would be too large'],
    [`${doubling("'a' * 1000", '[n.x, n.x]')}{{ n.x }}`, 'text would be too long'],
    [`${CYCLES}{{ a == b }}`, 'contains itself'],
    [`${CYCLES}{{ a < b }}`, 'contains itself'],
    [`${CYCLES}{{ a | tojson }}`, 'contains itself'],
    ['{% set n = namespace() %}{% set n.x = n %}{{ n }}', 'contains itself'],
    [`${nesting('[n.x]')}{{ n.x }}`, 'levels deep'],
    [`${nesting('n.x | select')}{{ n.x | list }}`, 'nested too deeply'],
    ['{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}', 'calls deep'],
    ['{% macro m() %}{{ later(1) }}{{ m() }}{% endmacro %}{{ m() }}', 'calls deep'],
    ['{% for i in [1] recursive %}{{ loop([1]) }}{% endfor %}', 'calls deep'],
  ])('%s', async (text, message) => {
    const failure = await failureOf(() => render(text, { later }));
    expect(failure).toMatchObject({ message: expect.stringContaining(message), place: expect.anything() });
  });

  test.each(['(', '[', '{1:', 'f(', 'x[', '-', 'not ', '1 if 1 else ', '1 + ', 'x.', 'x|', '1 or ', '1 if '])(
    "for '%s' repeated without end",
    async (part) => {
      const failure = await failureOf(() => render(`{{ ${part.repeat(20000)}x }}`));
      expect(failure).toMatchObject({ message: expect.stringMatching(/more than \d+/), place: expect.anything() });
    },
  );

  test('for tags nested without end', async () => {
    expect((await failureOf(() => parse('{% if x %}'.repeat(20000)))).message).toContain('levels deep');
  });

  test.each([false, true])('for recursion through the host (waiting: %s)', async (waits) => {
    const apply = defineFunction('apply', ['macro'], ([macro = null]) =>
      waits ? Promise.resolve().then(() => callValue(macro, [])) : callValue(macro, []),
    );
    const globals = withMacros('{% macro m() %}{{ apply(m) }}{% endmacro %}', { apply });
    const failure = await failureOf(() => parse('{{ m() }}').render(globals));
    expect(failure).toMatchObject({ message: expect.stringContaining('nested'), place: expect.anything() });
  });
});

test('recursion that ends can go 300 macros deep', () => {
  const macro = `{% macro sum(n) %}{% for i in [1] %}{% if n %}
    {% set rest = sum(n - 1) %}{{ return(n + rest) }}{% endif %}{% endfor %}{{ return(0) }}{% endmacro %}`;
  expect(parse('{{ sum(300) }}').render(withMacros(macro, { return: returnFunction }))).toBe('45150');
});

describe('generated input gives a result or a located error', () => {
  const words = (text: string): fc.Arbitrary<string> => fc.constantFrom(...text.split(' '));
  const atom = words(
    "0 -1 2.5 1e308 10**20 '' 'a%s{}' '😀' none true x [] [1,'a'] (1,) {} {'a':1} range(3) namespace()",
  );
  const filter = words(
    'abs batch center dictsort first format groupby indent int join map max pprint random round slice sort sum tojson truncate urlize wordwrap',
  );
  const method = words(
    'center count encode format get index insert items join pop replace split translate update zfill',
  );
  const { expression } = fc.letrec<{ expression: string }>((tie) => {
    const [inner, args] = [tie('expression'), fc.array(atom, { maxLength: 3 })];
    return {
      expression: fc.oneof(
        { maxDepth: 3 },
        atom,
        fc.tuple(inner, words('+ - * / // % ** ~ < == in or'), inner).map((parts) => `(${parts.join(' ')})`),
        fc.tuple(inner, filter, args).map(([value, name, given]) => `(${value} | ${name}(${given}))`),
        fc.tuple(inner, method, args).map(([value, name, given]) => `(${value}).${name}(${given})`),
      ),
    };
  });
  const token = words(
    `{{ }} {% %} {# #} - ( ) [ ] { } , : . | = * ' " \\ \n x 1 if else endif for in endfor set endset macro endmacro call raw endraw is not`,
  );
  const soup = fc.array(fc.tuple(token, fc.constantFrom('', ' '))).map((parts) => parts.flat().join(''));

  function isOrderly(action: () => unknown): boolean {
    try {
      return action() !== undefined;
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      return error.diagnostics.every((each) => each.place);
    }
  }

  test('for expressions', () => {
    const holds = (text: string): boolean => isOrderly(() => render(`{{ ${text} }}{{ ${text} | list }}`));
    fc.assert(fc.property(expression, holds), { seed: 1, numRuns: 3000 });
  });

  test('for any run of tokens', () => {
    const holds = (opening: string, rest: string): boolean => {
      const text = opening + rest;
      return isOrderly(() => render(text)) && isOrderly(() => findBlocks({ path: 'a', text }, ['macro']));
    };
    fc.assert(fc.property(words('{{ {% x'), soup, holds), { seed: 1, numRuns: 3000 });
  });
});
