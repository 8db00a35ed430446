import { atUsersLine, type Macro, type Node } from '../compile/index.js';
import { type Diagnostic, formatDiagnostic, StarloomError } from '../errors/index.js';
import { threadName } from '../project/index.js';
import type { Freshness } from '../quality/index.js';
import { type QueryResult, WarehouseError } from '../warehouse/index.js';
import { doing, type NodeWork } from './current-work.js';

/** As in dbt's `run_results.json`. A test passes, warns or fails; `error` is for a node that could not be run. */
export type Status = 'success' | 'error' | 'skipped' | 'no-op' | 'pass' | 'warn' | 'fail';

/** What is left to do for a node whose rows are committed: all its post-hooks, or those outside its transaction. */
export type Pending = 'post-hooks' | 'after-commit';

/** How a node ended. */
export interface Ending {
  readonly status: Status;
  readonly message?: string | undefined;
  readonly diagnostics?: readonly Diagnostic[];
  /** What was thrown. */
  readonly cause?: StarloomError;
  /** Present when it failed although its rows were committed. */
  readonly pending?: Pending | undefined;
  readonly failures?: number;
  /** What a test measured, whether or not it passed. */
  readonly figure?: number | undefined;
  readonly rows?: number | undefined;
  /** Whether its relation was made anew, so that `rows` are all that it holds. */
  readonly isNew?: boolean | undefined;
  /** Some of a test's failing rows. */
  readonly sample?: QueryResult | undefined;
  /** Whether a test's failing rows are kept in its relation. */
  readonly isStored?: boolean;
  readonly freshness?: Freshness;
  /** The macros that its build called on. */
  readonly macros?: readonly Macro[] | undefined;
  /** Under `--skip-unchanged`: whether it was passed over, and if not, why. */
  readonly isUnchanged?: boolean;
  readonly reason?: string;
}

export interface Outcome extends Ending {
  readonly node: Node;
  readonly startedAt: Date;
  /** Absent when it was never rendered. */
  readonly compiledAt?: Date | undefined;
  readonly finishedAt: Date;
  /** For one that was skipped, the node whose failure is the reason. */
  readonly blockedBy?: Node | undefined;
  /** The worker that ran it. */
  readonly thread?: string;
  /** What was sent to the warehouse for it. */
  readonly statements?: readonly string[];
  /** Whether the warehouse answered them with tags such as `SELECT 3`. */
  readonly hasCommandTags?: boolean;
}

/** Whether it keeps the nodes downstream from running. */
export function isBlocking({ status }: Ending): boolean {
  return status === 'error' || status === 'fail' || status === 'skipped';
}

/** A skip follows from a failure, or else from files that are not ready, which is none. */
export function hasFailed({ status }: Ending): boolean {
  return status === 'error' || status === 'fail';
}

export function skipped(node: Node, message: string): Outcome {
  const now = new Date();
  return { node, status: 'skipped', message, startedAt: now, finishedAt: now };
}

/** Runs one node's work, and turns a mistake into its outcome. `work` calls `compiled` once it has rendered. */
export async function attempt(node: Node, work: (compiled: () => void) => Promise<Ending>): Promise<Outcome> {
  const startedAt = new Date();
  let compiledAt: Date | undefined;
  const compiled = (): void => {
    compiledAt = new Date();
  };
  const sent: NodeWork = { node, statements: [], hasCommandTags: false };
  const ending = await doing(sent, () => work(compiled)).catch((error: unknown): Ending => {
    if (!(error instanceof StarloomError)) throw error;
    const hint = error instanceof WarehouseError ? unbuiltHint(node, error.details.missing) : undefined;
    const diagnostics = error.diagnostics.map((each) => ({
      ...atUsersLine(each, node.place),
      hint: hint ?? each.hint,
    }));
    return { status: 'error', diagnostics, cause: error };
  });
  return { ...ending, ...sent, startedAt, compiledAt, finishedAt: new Date(), thread: threadName() };
}

function unbuiltHint({ dependencies }: Node, missing: string | undefined): string | undefined {
  if (!dependencies.refs.some(({ name }) => name === missing)) return undefined;
  return `'${missing}' is not built yet: run 'starloom build --select +${missing}'`;
}

/** One text for all that an outcome has to say, as dbt's `message`. */
export function messageOf({ status, message, diagnostics }: Outcome): string | null {
  return diagnostics?.map(formatDiagnostic).join('\n\n') ?? message ?? (status === 'success' ? 'OK' : null);
}
