import type { Diagnostic } from './diagnostic.js';
import { type Line, lineAt, type Range, rangeAt } from './place.js';
import { maskSecrets } from './secrets.js';

/** A mistake or a warning, as plain data. */
export interface Problem {
  /** Stays the same when the wording changes: an error's kind, such as `MissingRef`, or a warning's name. */
  readonly code: string;
  readonly message: string;
  readonly place: Line | undefined;
  /** The part of the line at `place` that it is about. */
  readonly range: Range | undefined;
  /** The line of SQL that the warehouse refused, where the line at `place` does not show it. */
  readonly sql: string | undefined;
  /** The likely mend. */
  readonly hint: string | undefined;
  /** The macros that were running, innermost first, each with the line that called it. */
  readonly calls: readonly { readonly name: string; readonly place: Line }[];
}

export function toProblem(
  { event, code, message, place, range, sql, hint, calls = [] }: Diagnostic & { readonly event?: string },
  secrets: readonly string[] = [],
): Problem {
  const mask = (text: string): string => maskSecrets(text, secrets);
  return {
    code: event ?? code ?? 'Error',
    message: mask(message),
    place: place && lineAt(place),
    range: range ?? (place && rangeAt(place)),
    sql: sql && mask(sql),
    hint: hint && mask(hint),
    calls: calls.map((call) => ({ name: call.name, place: lineAt(call.place) })),
  };
}
