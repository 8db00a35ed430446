import { afterEach, beforeEach, chai, expect } from 'vitest';

// This warehouse folds `id` to `ID`, and Starloom's messages and results spell a column as the warehouse does. So
// while a test runs on it, texts are compared whatever their case.
let isOn = false;

const escaped = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const blind = (pattern: string | RegExp) =>
  pattern instanceof RegExp
    ? new RegExp(pattern, `${pattern.flags.replace('i', '')}i`)
    : new RegExp(escaped(pattern), 'i');
const isText = (value: unknown) => typeof value === 'string';

expect.addEqualityTesters([
  (a, b) => (isOn && isText(a) && isText(b) ? a.toLowerCase() === b.toLowerCase() : undefined),
]);

for (const name of ['toContain', 'toMatch', 'toBe', 'toThrow']) {
  const usual = chai.Assertion.prototype[name];
  chai.Assertion.addMethod(name, function (expected) {
    const actual = chai.util.flag(this, 'object');
    if (!isOn || !(isText(expected) || expected instanceof RegExp) || chai.util.flag(this, 'negate'))
      return usual.call(this, expected);
    if (name === 'toBe') return this.toEqual(expected);
    if (name !== 'toContain') return usual.call(this, blind(expected));
    return isText(actual) ? this.toMatch(expected) : this.toContainEqual(expected);
  });
}

/** Rows that are objects have columns for keys. */
function withLowerKeys(value) {
  if (Array.isArray(value)) return value.map(withLowerKeys);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key.toLowerCase(), withLowerKeys(each)]));
}

const { toMatchObject } = chai.Assertion.prototype;
chai.Assertion.addMethod('toMatchObject', function (expected) {
  if (!isOn || chai.util.flag(this, 'object')?.constructor !== Object) return toMatchObject.call(this, expected);
  chai.util.flag(this, 'object', withLowerKeys(chai.util.flag(this, 'object')));
  return toMatchObject.call(this, withLowerKeys(expected));
});

const { stringContaining, stringMatching } = expect;
const matching = (pattern) => Reflect.apply(stringMatching, expect, [pattern]);
expect.stringContaining = (text) => (isOn ? matching(blind(text)) : Reflect.apply(stringContaining, expect, [text]));
expect.stringMatching = (pattern) => matching(isOn ? blind(new RegExp(pattern)) : pattern);

/** For the tests of the surrounding `describe`. */
export function ignoreCase() {
  beforeEach(() => {
    isOn = true;
  });
  afterEach(() => {
    isOn = false;
  });
}
