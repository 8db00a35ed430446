import type { BuildNode, RunScope } from '../compile/index.js';
import type { Diagnostic } from '../errors/index.js';
import type { Dialect, MappedSql, Session, Sql } from '../warehouse/index.js';
import type { Load } from './incremental/load.js';
import type { Keys } from './keys.js';
import type { LoadZone } from './time-zone/zone-bound.js';

/** One node on its way into the warehouse. */
export interface Build {
  readonly node: BuildNode;
  readonly select: MappedSql;
  readonly scope: RunScope;
  /** In a transaction that the caller began and will end. */
  readonly session: Session;
  readonly dialect: Dialect;
  /** What has to be done to the model's select if it is rendered again, such as a fact's lookups. */
  readonly complete?: (select: MappedSql) => Promise<MappedSql>;
  /**
   * For an incremental load, in place of its strategy: a condition on the stored rows that the batch stands for.
   * `groups` are what the strategy goes by, if it has keys or partitions.
   */
  readonly replacing?: (load: Load, groups: Keys | undefined) => Promise<Sql>;
  /** Present where the node's table keeps rows, and its zone is recorded. */
  readonly zone?: LoadZone | undefined;
  /** Ends work that is not the warehouse's. */
  readonly signal?: AbortSignal | undefined;
  /** A materialization adds to these, and the caller settles them. */
  readonly exports?: Export[];
}

/** Files that have been written aside, and that share the fate of the transaction. */
export interface Export {
  /** Puts them in place. Call just before the commit. */
  publish(): Promise<void>;
  /** Call after the commit. */
  keep(): void | Promise<void>;
  /** Call in place of `keep`. Puts the old files back if need be. */
  discard(): void | Promise<void>;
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

/** Writes a node's new state. It neither begins nor ends a transaction. */
export type Materialization = (build: Build) => Promise<Written>;

export function warn({ scope, node }: Build, event: string, diagnostic: Diagnostic): void {
  scope.basis.invocation.warn({ event, ...diagnostic, place: diagnostic.place ?? node.place });
}

export function isNative({ scope }: Build): boolean {
  return scope.workspace.project.root.file.isNative;
}
