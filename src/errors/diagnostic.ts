import type { ErrorCode } from './codes.js';
import { describePlace, type Line, lineAt, type Place, type Range } from './place.js';
import { printable } from './printable.js';

/** One call on the way to an error: `name` was called at `place`. */
export interface Call {
  readonly name: string;
  readonly place: Place | Line;
}

/** A mistake in the user's input, or a warning about it. */
export interface Diagnostic {
  /** The kind of an error. A warning goes by the name of its event. */
  readonly code?: ErrorCode | (string & {}) | undefined;
  /** Present on one that was made from a `Problem`, whose place is only a line. */
  readonly range?: Range | undefined;
  readonly message: string;
  readonly place?: Place | Line | undefined;
  /** The line of SQL that a warehouse refused, where the line at `place` does not show it. */
  readonly sql?: string | undefined;
  /** The likely mend. */
  readonly hint?: string | undefined;
  /** Innermost first. */
  readonly calls?: readonly Call[] | undefined;
}

const LONGEST_QUOTED_LINE = 200;
const MOST_CALLS_SHOWN = 12;

export function formatDiagnostic({ message, place, sql, hint, calls = [] }: Diagnostic): string {
  const lines: string[] = [];
  if (place) {
    const { path, line, text } = lineAt(place);
    lines.push(`${path}:${line}: ${message}`);
    if (text.trim()) lines.push(`  ${line} | ${shorten(text.trim())}`);
  } else {
    lines.push(message);
  }
  if (sql) lines.push(`  sql: ${shorten(sql)}`);
  lines.push(...formatCalls(calls));
  if (hint) lines.push(`  hint: ${hint}`);
  // A message may quote a cell.
  return printable(lines.join('\n'));
}

function shorten(text: string): string {
  return text.length > LONGEST_QUOTED_LINE ? `${text.slice(0, LONGEST_QUOTED_LINE)}…` : text;
}

function formatCalls(calls: readonly Call[]): string[] {
  const format = (call: Call): string => `  in ${call.name}, called at ${describePlace(call.place)}`;
  if (calls.length <= MOST_CALLS_SHOWN) return calls.map(format);
  const half = MOST_CALLS_SHOWN / 2;
  return [
    ...calls.slice(0, half).map(format),
    `  … ${calls.length - MOST_CALLS_SHOWN} more calls`,
    ...calls.slice(-half).map(format),
  ];
}
