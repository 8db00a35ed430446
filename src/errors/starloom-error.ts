import type { ErrorCode } from './codes.js';
import { type Diagnostic, formatDiagnostic } from './diagnostic.js';
import { type Problem, toProblem } from './problem.js';

/** One or more mistakes that the user can mend. Any other error is a fault in Starloom. */
export class StarloomError extends Error {
  override readonly name: string = 'StarloomError';
  /** @internal */
  readonly diagnostics: readonly Diagnostic[];

  /** @internal The code of the mistakes that have none of their own. */
  static readonly code: ErrorCode | undefined = undefined;

  constructor(problem: string | Diagnostic | Diagnostic[]) {
    const { code } = new.target;
    const given: Diagnostic[] = typeof problem === 'string' ? [{ message: problem }] : [problem].flat();
    const diagnostics = code ? given.map((each) => ({ ...each, code: each.code ?? code })) : given;
    super(diagnostics.map(formatDiagnostic).join('\n\n'));
    this.diagnostics = diagnostics;
  }

  /** Each mistake, with its place. */
  get problems(): Problem[] {
    return this.diagnostics.map((diagnostic) => toProblem(diagnostic));
  }
}
