import type { Place } from '../../errors/index.js';
import { defineFunction } from './functions.js';
import type { Value } from './value.js';

/** Thrown by a host function to end the innermost running macro that was made by `bind`. Captures no stack. */
export class MacroReturn {
  /** The place of the call that threw it, in case no macro is running. */
  place: Place | undefined;

  constructor(readonly value: Value) {}
}

/** A ready-made `return`. Where its call is a whole statement, the evaluator ends the macro without throwing. */
export const returnFunction = defineFunction('return', ['data'], ([data = null]) => {
  throw new MacroReturn(data);
});
