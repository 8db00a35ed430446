import { type Diagnostic, formatDiagnostic, type Place, StarloomError } from '../../errors/index.js';
import type { MaybePromise } from '../maybe-promise.js';
import { MacroReturn } from '../values/macro-return.js';

/** What V8 says when it runs out of room before one of our own limits is reached. */
const EXHAUSTION = new Map([
  ['Maximum call stack size exceeded', 'macros or values are nested too deeply here'],
  ['Invalid string length', 'this text would be too long'],
]);

/** The macros that an error has left, innermost first, whose place of call is not yet known. */
const unplacedCalls = new WeakMap<StarloomError, string[]>();

/** Gives a passing error the place that it lacks. The call chain is built in this way, so it costs nothing until needed. */
export function locate(error: unknown, place: Place): unknown {
  if (error instanceof MacroReturn) error.place ??= place;
  const exhaustion = error instanceof RangeError ? EXHAUSTION.get(error.message) : undefined;
  if (exhaustion) return new StarloomError({ message: exhaustion, place });
  if (!(error instanceof StarloomError)) return error;
  const calls = unplacedCalls.get(error)?.map((name) => ({ name, place })) ?? [];
  if (calls.length === 0 && error.diagnostics.every((each) => each.place && each.code)) return error;
  unplacedCalls.delete(error);
  const diagnostics = error.diagnostics.map(
    (each): Diagnostic => ({
      ...each,
      code: each.code ?? 'TemplateError',
      place: each.place ?? place,
      calls: [...(each.calls ?? []), ...calls],
    }),
  );
  // Changed in place, so that a subclass keeps its identity and its fields.
  Object.assign(error, { diagnostics });
  return describeLater(error);
}

/** Formatting counts lines, which is too slow to repeat at each level of a deep recursion. */
function describeLater(error: StarloomError): StarloomError {
  return Object.defineProperty(error, 'message', {
    configurable: true,
    get: () => error.diagnostics.map(formatDiagnostic).join('\n\n'),
    set: (value: string) => Object.defineProperty(error, 'message', { value, writable: true }),
  });
}

/** Notes that an error is leaving the macro `name`. The next `locate` is at the call. */
export function leaving(error: unknown, name: string): unknown {
  if (error instanceof StarloomError) unplacedCalls.set(error, [...(unplacedCalls.get(error) ?? []), name]);
  return error;
}

export function locateRejection<T>(result: MaybePromise<T>, place: Place): MaybePromise<T> {
  if (!(result instanceof Promise)) return result;
  return result.catch((error: unknown) => {
    throw locate(error, place);
  });
}

/** Runs `action`, and reports at `place` whatever it throws or rejects with. */
export function attempt<T>(place: Place, action: () => MaybePromise<T>): MaybePromise<T> {
  try {
    return locateRejection(action(), place);
  } catch (error) {
    throw locate(error, place);
  }
}
