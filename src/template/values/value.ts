import { type Diagnostic, type Place, StarloomError } from '../../errors/index.js';
import type { MaybePromise } from '../maybe-promise.js';
import type { Dict, PySet } from './dict.js';

/**
 * A Python value. `null` is None, an array is a list, a `number` is always an int in the safe range,
 * a `bigint` is an int beyond it, and floats are always boxed.
 */
export type Value =
  null | boolean | number | bigint | string | Value[] | Float | Tuple | Dict | PySet | Undefined | HostObject;

export type Integer = number | bigint;
export type Operator = '+' | '-' | '*' | '/' | '//' | '%' | '**';

export class Float {
  constructor(readonly value: number) {}
}

export class Tuple {
  constructor(readonly items: readonly Value[]) {}
}

/** A tuple whose items can also be read by name. */
export class NamedTuple extends Tuple {
  constructor(
    readonly names: readonly string[],
    items: readonly Value[],
  ) {
    super(items);
  }
}

/** What a missing name gives. It prints as nothing, is false and is empty; any other use is an error. */
export class Undefined {
  /** `explain` is put off because most undefined values are only tested. */
  constructor(
    readonly name?: string,
    private readonly explain?: () => Diagnostic,
  ) {}

  static because(message: string): Undefined {
    return new Undefined(undefined, () => ({ message }));
  }

  toError(): StarloomError {
    return new StarloomError(this.explain?.() ?? `${this.name ? `'${this.name}'` : 'this value'} is undefined`);
  }
}

export interface Arguments {
  readonly positional: readonly Value[];
  readonly keywords: ReadonlyMap<string, Value>;
  /** The place of the call. */
  readonly place?: Place | undefined;
  /** How many macros are running around the call. */
  readonly depth?: number | undefined;
}

export const NO_KEYWORDS: ReadonlyMap<string, Value> = new Map();

/** An object that the host hands to templates. They reach it through these methods and in no other way. */
export abstract class HostObject {
  abstract readonly typeName: string;
  /** `object.name`. This and `getItem` fall back on each other. */
  getAttribute?(name: string): Value | undefined;
  /** The names of its attributes, for hints. */
  attributeNames?(): Iterable<string>;
  getItem?(key: Value): Value | undefined;
  iterate?(): Iterable<Value>;
  length?(): number;
  contains?(item: Value): boolean;
  isTruthy?(): boolean;
  /** Gives indexing, slicing, iteration and length. */
  asSequence?(): readonly Value[];
  /** Gives `is mapping`, `dict(x)`, `**x`, `|items`, `|dictsort` and `|tojson`. */
  asMapping?(): Dict;
  /** Gives `is number`, `|int`, `|float`, `|round` and `%d`. */
  asNumber?(): Integer | Float;
  /** Gives `is string`, `|tojson` and slices, and lets it stand wherever text is expected. */
  asText?(): string;
  /** For a number that is exact: `|round` to these places, with a tie going to the even side. */
  round?(places: number): Value;
  /** For a number that is exact: the int at or below it. */
  floor?(): Integer;
  /** For a number that is exact: its whole part, which the nearest float may not share. */
  truncate?(): Integer;
  toStr?(): string;
  toRepr?(): string;
  format?(spec: string): string;
  equals?(other: Value): boolean;
  /** A text that is the same text for objects that are equal. Without it, a dict tells objects apart by identity. */
  hashKey?(): string;
  compare?(other: Value): number | undefined;
  /** `reflected` when this object is the right operand. */
  operate?(operator: Operator, other: Value, reflected: boolean): Value | undefined;
  negate?(): Value;
  call?(args: Arguments): MaybePromise<Value>;
}

/** The text of an object that stands for one, such as an enum's member. Any other value is left as it is. */
export function plainText(value: Value): Value {
  return value instanceof HostObject && value.asText ? value.asText() : value;
}
