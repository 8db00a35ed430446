import { didYouMean, StarloomError } from '../../errors/index.js';
import type { MaybePromise } from '../maybe-promise.js';
import { typeName, unusable } from './inspect.js';
import { asInteger } from './numbers.js';
import { type Arguments, HostObject, NO_KEYWORDS, plainText, type Value } from './value.js';

/** Arguments in the order of their parameters. One that was not given is `undefined`. */
export type Bound = (Value | undefined)[];

export class NativeFunction extends HostObject {
  readonly typeName: string = 'function';

  constructor(
    readonly name: string,
    private readonly body: (args: Arguments) => MaybePromise<Value>,
  ) {
    super();
  }

  override call(args: Arguments): MaybePromise<Value> {
    return this.body(args);
  }

  override toRepr(): string {
    return `<function ${this.name}>`;
  }
}

/** Named parameters, of which those ending in `?` are optional. */
export class Signature {
  readonly #names: readonly string[];
  readonly #required: number;

  constructor(
    readonly name: string,
    private readonly parameters: readonly string[],
  ) {
    this.#names = parameters.map((each) => (each.endsWith('?') ? each.slice(0, -1) : each));
    this.#required = parameters.findLastIndex((each) => !each.endsWith('?')) + 1;
  }

  /** May give back `positional` itself. */
  bind({ positional, keywords }: Arguments): readonly (Value | undefined)[] {
    const names = this.#names;
    if (positional.length > names.length) {
      throw new StarloomError(`${this.name}() takes at most ${names.length} argument(s), but got ${positional.length}`);
    }
    if (keywords.size === 0 && positional.length >= this.#required) return positional;
    const bound: Bound = names.map((_, index) => positional[index]);
    for (const [keyword, value] of keywords) {
      const index = names.indexOf(keyword);
      if (index === -1) {
        const message = `${this.name}() got an unexpected keyword argument '${keyword}'`;
        throw new StarloomError({ message, hint: didYouMean(keyword, names) });
      }
      if (index < positional.length) {
        throw new StarloomError(`${this.name}() got multiple values for argument '${keyword}'`);
      }
      bound[index] = value;
    }
    const missing = this.parameters.find((each, index) => bound[index] === undefined && !each.endsWith('?'));
    if (missing) throw new StarloomError(`${this.name}() is missing the required argument '${missing}'`);
    return bound;
  }
}

/** A function whose arguments are bound to `parameters` by Python's rules. `'name?'` is optional. */
export function defineFunction(
  name: string,
  parameters: readonly string[],
  body: (bound: Bound, args: Arguments) => MaybePromise<Value>,
): NativeFunction {
  // Hosts define many functions for each render, and few of them are called.
  let signature: Signature | undefined;
  return new NativeFunction(name, (args) => {
    signature ??= new Signature(name, parameters);
    return body(signature.bind(args).slice(), args);
  });
}

export function invoke(callee: Value, args: Arguments): MaybePromise<Value> {
  if (callee instanceof HostObject && callee.call) return callee.call(args);
  throw unusable(callee, `'${typeName(callee)}' object is not callable`);
}

/** Calls a macro or a function from the host. */
export function callValue(
  callee: Value,
  positional: readonly Value[],
  keywords: ReadonlyMap<string, Value> = NO_KEYWORDS,
): MaybePromise<Value> {
  return invoke(callee, { positional, keywords });
}

/** An argument that must be an int. A huge one comes back rounded, which is enough for a count or an index. */
export function expectInteger(value: Value, what: string): number {
  const integer = asInteger(value);
  if (integer === undefined) throw unusable(value, `${what} must be an integer, not '${typeName(value)}'`);
  return Number(integer);
}

/** An argument that Python takes as a bool or an int, and not by its truth. */
export function expectFlag(value: Value, what: string): boolean {
  return expectInteger(value, what) !== 0;
}

export function expectText(value: Value, what: string): string {
  const text = plainText(value);
  if (typeof text !== 'string') throw unusable(value, `${what} must be a string, not '${typeName(value)}'`);
  return text;
}
