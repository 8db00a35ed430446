import { didYouMean, StarloomError } from '../../errors/index.js';
import { isLower, isUpper } from '../methods/string-classes.js';
import { compare, contains, equals } from '../values/compare.js';
import { asMapping, asSequence, isCallable, isIterable } from '../values/inspect.js';
import { Range } from '../values/iterables.js';
import { asNumber } from '../values/numbers.js';
import { operate } from '../values/operators.js';
import { toStr } from '../values/text.js';
import { Float, HostObject, plainText, Undefined, type Value } from '../values/value.js';
import { type Filter, type FilterEntry, filter } from './filter.js';
import { FILTERS } from './index.js';

function unary(name: string, holds: (value: Value) => boolean): FilterEntry<boolean> {
  return filter<boolean>(name, [], holds);
}

function binary(names: string[], parameter: string, holds: (a: Value, b: Value) => boolean): FilterEntry<boolean>[] {
  return names.map((name) => filter<boolean>(name, [parameter], (value, [other = null]) => holds(value, other)));
}

/** To Jinja, a sequence is anything that has a length and can be indexed. */
function isSequence(value: Value): boolean {
  if (typeof value === 'string' || value instanceof Undefined || value instanceof Range) return true;
  if (value instanceof HostObject && value.length && value.getItem) return true;
  return (asSequence(value) ?? asMapping(value)) !== undefined;
}

export const TESTS: ReadonlyMap<string, Filter<boolean>> = new Map([
  unary('defined', (value) => !(value instanceof Undefined)),
  unary('undefined', (value) => value instanceof Undefined),
  unary('none', (value) => value === null),
  unary('true', (value) => value === true),
  unary('false', (value) => value === false),
  unary('boolean', (value) => typeof value === 'boolean'),
  unary('integer', (value) => typeof value === 'number' || typeof value === 'bigint'),
  unary('float', (value) => value instanceof Float),
  unary('number', (value) => asNumber(value) !== undefined),
  unary('string', (value) => typeof plainText(value) === 'string'),
  unary('mapping', (value) => asMapping(value) !== undefined),
  unary('sequence', isSequence),
  unary('iterable', isIterable),
  unary('callable', (value) => value instanceof Undefined || isCallable(value)),
  unary('lower', (value) => isLower(toStr(value))),
  unary('upper', (value) => isUpper(toStr(value))),
  unary('odd', (value) => equals(operate('%', value, 2), 1)),
  unary('even', (value) => equals(operate('%', value, 2), 0)),
  // Without autoescaping, text carries no mark of having been escaped.
  unary('escaped', () => false),
  unary('test', (value) => typeof value === 'string' && isTestName(value)),
  filter<boolean>('filter', [], (value, _, { filters }) => {
    return typeof value === 'string' && (FILTERS.has(value) || (filters?.has(value) ?? false));
  }),
  ...binary(['divisibleby'], 'num', (value, divisor) => equals(operate('%', value, divisor), 0)),
  ...binary(['sameas'], 'other', (a, b) => a === b),
  ...binary(['in'], 'seq', (item, container) => contains(container, item)),
  ...binary(['==', 'eq', 'equalto'], 'other', equals),
  ...binary(['!=', 'ne'], 'other', (a, b) => !equals(a, b)),
  ...binary(['<', 'lt', 'lessthan'], 'other', (a, b) => compare(a, b) < 0),
  ...binary(['<=', 'le'], 'other', (a, b) => compare(a, b) <= 0),
  ...binary(['>', 'gt', 'greaterthan'], 'other', (a, b) => compare(a, b) > 0),
  ...binary(['>=', 'ge'], 'other', (a, b) => compare(a, b) >= 0),
]);

export function isTestName(name: string): boolean {
  return TESTS.has(name);
}

export function findTest(name: string): Filter<boolean> {
  const test = TESTS.get(name);
  if (test) return test;
  const hint = didYouMean(name === 'null' ? 'None' : name, TESTS.keys());
  throw new StarloomError({ message: `there is no test named '${name}'`, hint });
}
