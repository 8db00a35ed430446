import { formatDiagnostic, type Problem } from '../errors/index.js';
import type { NodeResult, RunResult } from '../workspace/index.js';

/** How a run ended, for those who were not watching. It holds no secret. */
export interface Report {
  readonly command: string;
  readonly invocationId: string | undefined;
  readonly project: string | undefined;
  readonly target: string | undefined;
  readonly startedAt: Date;
  readonly isInterrupted: boolean;
  /** With the results so far, if `errors` ended it. */
  readonly result: RunResult;
  /** What kept it from starting, or from going on. */
  readonly errors: readonly Problem[];
  /** The warnings that came while its nodes ran. */
  readonly warnings: readonly Problem[];
}

/** All that a result has to say. */
export function detailsOf({ problems, message }: NodeResult): string {
  return problems.map(formatDiagnostic).join('\n\n') || (message ?? '');
}
