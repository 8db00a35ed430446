import type { BuildNode, RunScope } from '../compile/index.js';
import type { Diagnostic } from '../errors/index.js';
import type { Policy } from '../project/index.js';
import type { Session } from '../session/index.js';
import type { Column, MappedSql, Sql } from '../sql/index.js';
import type { Dialect } from '../warehouse/index.js';
import type { Keys } from './keys.js';

/** One node on its way into the warehouse. */
export interface Build {
  readonly node: BuildNode;
  readonly select: MappedSql;
  readonly scope: RunScope;
  /** In a stage that the caller will publish or discard. */
  readonly session: Session;
  readonly dialect: Dialect;
  /** What has to be done to the model's select if it is rendered again, such as a fact's lookups. */
  readonly complete?: (select: MappedSql) => Promise<MappedSql>;
  /**
   * For an incremental load, in place of its strategy: a condition on the stored rows that the batch stands for.
   * `groups` are what the strategy goes by, if it has keys or partitions.
   */
  readonly replacing?: (load: IncrementalLoad, groups: Keys | undefined) => Promise<Sql>;
  /** Present where the node's table keeps rows, and its zone is recorded. */
  readonly zone?: LoadZone | undefined;
  /** Ends work that is not the warehouse's. */
  readonly signal?: AbortSignal | undefined;
}

export interface Written {
  /** Where the warehouse counts them. */
  readonly rows?: number | undefined;
  /** Whether the relation was created or replaced, as against added to. */
  readonly isNew?: boolean;
  /** Whether a copy has taken the place of a table that was only added to. */
  readonly lacksIndexes?: boolean;
}

/** What `adjustment_columns` adds to a table, unless its select brings them. */
export const ADJUSTMENT_COLUMNS = ['adjustment_flag', 'adjustment_ids'] as const;

/** Writes a node's new state. It neither publishes nor discards it. */
export type Materialization = (build: Build) => Promise<Written>;

export function warn({ scope, node }: Build, event: string, diagnostic: Diagnostic): void {
  scope.basis.invocation.warn({ event, ...diagnostic, place: diagnostic.place ?? node.place });
}

export function policyOf({ scope }: Pick<Build, 'scope'>): Policy {
  return scope.projectContext.project.root.file.policy;
}

/** The time zone in which a table's partitions were cut or its keys were made. */
export interface LoadZone {
  readonly stored: string | undefined;
  /** Set by a load whose partitions or keys may depend on it. */
  used?: string;
  /** Whether this load has made the table anew. It may go on to add further batches. */
  isNew?: boolean;
}

/** New rows, in a scratch table, on their way into a stored one. */
export interface IncrementalLoad {
  readonly build: Build;
  readonly table: string;
  readonly batch: string;
  /** The columns that both the table and the batch have. */
  readonly columns: readonly Column[];
  readonly keys: Keys;
}
