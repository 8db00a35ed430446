import { describe, expect, test } from 'vitest';
import { failureOf, later, render } from '../fixtures/harness.js';
import { Dict, Float, fromPlain, HostObject, PySet, Tuple, type Value } from '../index.js';

class Row extends HostObject {
  readonly typeName = 'Row';
  readonly secret = 'hidden';
  override asSequence = (): Value[] => [1, 2];
  override getAttribute = (name: string): Value | undefined => (name === 'id' ? 7 : undefined);
}

class Settings extends HostObject {
  readonly typeName = 'Settings';
  override asMapping = (): Dict => Dict.of({ b: 1, a: null });
}

class Money extends HostObject {
  readonly typeName = 'Money';
  override asNumber = (): Float => new Float(2.5);
  override toStr = (): string => '2.50';
  override hashKey = (): string => '2.50';
  override equals = (other: Value): boolean => other instanceof Money;
  override compare = (other: Value): number | undefined => (typeof other === 'number' ? 2.5 - other : undefined);
  override operate = (operator: string, _: Value, reflected: boolean): Value => `${operator}${reflected}`;
}

const VALUES = { row: new Row(), settings: new Settings(), money: new Money(), same: new Money(), later };

test.each([
  ["row.id, row['id'], row[-1], row[:1], row | length, 2 in row", '(7, 7, 2, [1], 2, True)'],
  [
    'settings is mapping, settings.a, dict(**settings), settings | tojson',
    `(True, None, {'b': 1, 'a': None}, '{"a": null, "b": 1}')`,
  ],
  ["money is number, money | int, money | round, '%d %s' % (money, money)", "(True, 2, 2.0, '2 2.50')"],
  ['money + 1, 1 * money, money > 2, 3 > money, money == same', "('+false', '*true', True, True, True)"],
  ['{money: 1}[same], {(row, 1): 2}[row, 1], {row: 3}[settings]', '(1, 2, Undefined)'],
])('a host object answers %s', (text, expected) => {
  expect(render(`{{ ${text} }}`, VALUES)).toBe(expected);
});

describe('JavaScript is out of reach', () => {
  const NAMES = 'constructor __proto__ prototype __class__ toString call apply body value length secret typeName size';
  const subjects = [
    "'a'",
    '1',
    '1.5',
    '[]',
    '()',
    '{}',
    'none',
    'row',
    'later',
    'range',
    'range(1)',
    "'a'.upper",
    'namespace()',
    'cycler(1)',
    'm',
  ];

  test.each(subjects)('from %s', (subject) => {
    const reads = NAMES.split(' ').map(
      (name) => `[x.${name}, x['${name}'], x | attr('${name}')] | select('defined') | list`,
    );
    const text = `{% macro m() %}{% endmacro %}{% set x = ${subject} %}{{ ${reads.join(' + ')} }}`;
    expect(render(text, VALUES)).toBe('[]');
  });

  test.each(['{{ 1 | constructor }}', '{{ 1 is constructor }}', '{% constructor %}', '{{ constructor() }}'])(
    'by %s',
    async (text) => {
      expect((await failureOf(() => render(text))).message).toContain("'constructor'");
    },
  );
});

test('keys that Python takes as equal are one key, and keep their first form', () => {
  const dict = new Dict([
    [true, 'a'],
    [new Tuple(['1', 2]), 'b'],
    [new Float(1), 'c'],
    [new Tuple([1, 2]), 'd'],
  ]);
  expect(dict.entries()).toEqual([
    [true, 'c'],
    [new Tuple(['1', 2]), 'b'],
    [new Tuple([1, 2]), 'd'],
  ]);
  expect(new PySet([2n ** 60n, new Float(2 ** 60), '1', 1]).size).toBe(3);
});

test('plain data keeps host objects that are inside it', () => {
  expect(render('{{ x.rows[0].id }} {{ x.half }}', { x: fromPlain({ rows: [new Row()], half: 0.5 }) })).toBe('7 0.5');
});
