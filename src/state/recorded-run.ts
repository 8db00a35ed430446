/** What history holds of every node and test. Null stands for a figure that is not known. */
interface Recorded {
  readonly uniqueId: string;
  readonly name: string;
  readonly resourceType: string;
  /** As in a run's results. `no-op` is that of a node which was passed over as unchanged. */
  readonly status: string;
  readonly dataDate: string;
  /** In ISO form, in UTC. */
  readonly startedAt: string;
  readonly seconds: number;
  readonly message: string | null;
}

/** One node's part in a recorded run. */
export interface RecordedNode extends Recorded {
  readonly materialized: string | null;
  readonly relation: string | null;
  readonly rowsWritten: number | null;
  /** The rows of its relation afterwards. */
  readonly rowCount: number | null;
  readonly peakMemoryBytes: number | null;
  /** Why it ran, in a run that passed over unchanged nodes. */
  readonly reason: string | null;
  /** The limits of its `sla` that it broke, in words. */
  readonly slaBreach: string | null;
}

/** One test's part in a recorded run. */
export interface RecordedTest extends Recorded {
  /** A generic test's own name, such as `not_null`. */
  readonly test: string | null;
  /** The unique id of the node that it tests, if that is one. */
  readonly testedNode: string | null;
  readonly failures: number | null;
  /** What it measured, whether or not it passed. `message` has it in words. */
  readonly figure: number | null;
}

/** One run, as the history has it. */
export interface RecordedRun {
  /** Its `invocation_id`. */
  readonly id: string;
  readonly command: string;
  /** Its `--select`, `--exclude` and `--selector`, as typed. */
  readonly selection: string | null;
  readonly project: string;
  readonly target: string;
  /** `success`, `error` or `interrupted`. */
  readonly status: string;
  readonly dataDate: string;
  /** The last date of a range that it came to, and else `dataDate`. */
  readonly lastDataDate: string;
  readonly startedAt: string;
  readonly seconds: number;
  readonly threads: number;
  /** How many results it had, and how many of them ended in each way. */
  readonly total: number;
  readonly failed: number;
  readonly warned: number;
  readonly skipped: number;
  readonly unchanged: number;
  readonly rowsWritten: number | null;
  readonly peakMemoryBytes: number | null;
  readonly starloomVersion: string;
  /** In the order that they started. */
  readonly nodes: readonly RecordedNode[];
  readonly tests: readonly RecordedTest[];
  /** The five of `nodes` that took longest, the slowest first. */
  readonly slowest: readonly RecordedNode[];
  /** The chain of dependent nodes that took longest, in order, for each date in turn. No count of threads shortens it. */
  readonly criticalPath: readonly RecordedNode[];
}
