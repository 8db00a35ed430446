import type { Adjuster, AdjustOptions } from '../adjust/index.js';
import type { Compiler, Manifest, Node } from '../compile/index.js';
import type { Dag } from '../graph/index.js';
import type { SessionPool } from '../session/index.js';
import type { Landings } from './landing.js';
import type { Outcome, Pending } from './outcome.js';
import type { ReadWriteLock } from './read-write-lock.js';
import type { WriteLog } from './write-log.js';

export type Publish = 'audited' | 'immediate';

export interface RunListener {
  /** `total` counts the outcomes that will follow. */
  planned(total: number): void;
  started(node: Node): void;
  finished(outcome: Outcome): void;
}

/** One pass over a selection. */
export interface RunContext {
  readonly manifest: Manifest;
  readonly dag: Dag<Node>;
  readonly compiler: Compiler;
  readonly pool: SessionPool;
  readonly stageLock: ReadWriteLock;
  readonly landings: Landings;
  /** Absent where nothing is written. */
  readonly writes?: WriteLog;
  /** Absent where no rule is applied. */
  readonly adjusting?: AdjustOptions;
  /** Present in a pass of a project in which rules play a part. */
  readonly adjuster?: Adjuster | undefined;
  /** Whether the selected sources are checked for freshness, and not loaded. */
  readonly checksFreshness?: boolean;
  /** Whether a test that does not pass keeps the nodes downstream from running. */
  readonly testsHoldUp?: boolean;
  readonly skipsUnchanged?: boolean;
  /** Under `retry`: the nodes whose rows the last run committed, by unique id. */
  readonly pending?: ReadonlyMap<string, Pending> | undefined;
  readonly threads: number;
  readonly listener: RunListener;
  readonly signal: AbortSignal | undefined;
  publishOf(node: Node): Publish;
}
