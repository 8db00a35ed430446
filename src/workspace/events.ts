import type { Problem } from '../errors/index.js';
import type { NodeResult, NodeSummary } from './results.js';

/** What dbt's logs tell of a node, beyond its summary. */
export interface NodeDetails extends NodeSummary {
  readonly meta: Readonly<Record<string, unknown>>;
  readonly checksum: string;
  /** Its file, from its package's folder. */
  readonly path: string;
  /** Its `materialized` config, whatever its type. */
  readonly materialization: string | undefined;
  /** Also for a node that makes no relation, such as a test or a source. */
  readonly location: NodeSummary['relationParts'];
  /** For a generic test, the unique id of the node that it is declared on. */
  readonly attachedTo: string | undefined;
}

/** Where an event comes from. */
export interface EventOrigin {
  /** `MainThread`, or such as `Thread-1 (worker)`. */
  readonly thread: string;
  readonly node?: NodeDetails | undefined;
  /** For a node that has ended, when it had been rendered, in ISO form. */
  readonly compiledAt?: string | undefined;
  /** For a node that has ended, its `adapter_response` as in `run_results.json`. */
  readonly response?: Readonly<Record<string, string | number>> | undefined;
}

/** What a command reports while it works. Later releases may add types. `origin` comes under `detailedEvents`. */
export type StarloomEvent = (RunEvent | DetailedEvent) & { readonly origin?: EventOrigin };

/** These come only under `detailedEvents`. */
type DetailedEvent =
  | {
      readonly type: 'projectLoaded';
      readonly adapter: string;
      readonly target: string;
      readonly nodes: readonly NodeSummary[];
    }
  /** `manifest.json` describes the run that is about to start. */
  | { readonly type: 'manifestWritten'; readonly path: string }
  | { readonly type: 'statementSent'; readonly sql: string }
  /** `status` is the warehouse's answer, such as `INSERT 0 3`, or its error. */
  | { readonly type: 'statementEnded'; readonly status: string; readonly isError: boolean; readonly seconds: number };

type RunEvent =
  /** The project's folder has been found. The paths in messages start from it. */
  | { readonly type: 'commandStarted'; readonly invocationId: string; readonly projectDir: string }
  /** A pass over the selection begins, and `total` results will follow. A range of dates has a pass for each. */
  | {
      readonly type: 'runStarted';
      readonly project: string;
      readonly target: string;
      readonly threads: number;
      readonly total: number;
      /** Present when a selected node uses it. */
      readonly dataDate: string | undefined;
    }
  /** These are built although they were not selected. */
  | { readonly type: 'missingParents'; readonly nodes: readonly NodeSummary[] }
  | { readonly type: 'nodeStarted'; readonly node: NodeSummary }
  | { readonly type: 'nodeFinished'; readonly result: NodeResult }
  /** `name` is what `warnErrorOptions` calls it. */
  | { readonly type: 'warning'; readonly name: string; readonly problem: Problem }
  /** From a template's `log()` or `print()`. */
  | { readonly type: 'log'; readonly level: 'debug' | 'info' | 'print'; readonly message: string };
