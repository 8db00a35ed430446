import type { Diagnostic, Place, Problems, SourceFile } from '../errors/index.js';
import type { S3 } from '../s3/index.js';
import type { Column, ExistingRelation, RelationName, SchemaName, Sql } from '../sql/index.js';
import type { Dict } from '../template/index.js';
import type { Connection, QueryResult, TextRow } from './connection.js';
import type { Design, Dialect, IndexSpec } from './dialect.js';
import type { Fingerprints } from './fingerprints.js';
import type { PendingSwap, Trace } from './staged-names.js';

/** One output of a profile, rendered. */
export interface TargetSettings {
  readonly values: Dict;
  /** Where relative paths start. */
  readonly directory: string;
  /** The file of an embedded warehouse whose target names none. Without it, that lives in memory. */
  readonly defaultFile: string | undefined;
  /** Secrets that are known before the target is read. */
  readonly secrets: readonly string[];
  /** The project's `time-zone`. */
  readonly timeZone?: string | undefined;
  placeOf(key: string): Place;
  /** Tells the user of a wait that is still going on. */
  readonly log?: (message: string) => void;
}

export type Query = (statement: Sql) => Promise<QueryResult>;

/** A relation with all that the warehouse says about it. */
export interface CatalogEntry extends ExistingRelation {
  readonly comment: string | null;
  readonly owner: string | null;
  /** In their order. */
  readonly columns: readonly (Column & { readonly comment: string | null })[];
}

/** Reads what a warehouse holds, as the connection behind `query` sees it. */
export interface Catalog {
  schemas(query: Query): Promise<SchemaName[]>;
  /** The relations that match every given part of the name. */
  relations(query: Query, filter: SchemaName & Partial<RelationName>): Promise<ExistingRelation[]>;
  /** Every relation of a schema, with its columns and comments. */
  entries(query: Query, schema: SchemaName): Promise<CatalogEntry[]>;
  /** The columns that a select would give, without running it. */
  describe(query: Query, select: Sql): Promise<Column[]>;
}

/** Keeps two runs from writing one relation, on a warehouse that several can reach at once. */
export interface Locks {
  /** Whether they are taken on a connection of their own, since a transaction would hide them. */
  readonly areApart?: boolean;
  /** `taker` stays the same when a lost connection is replaced. */
  tryLock(query: Query, name: RelationName, taker: string): Promise<boolean>;
  /** Who holds the lock, in words. */
  holder(query: Query, name: RelationName): Promise<string>;
  unlockAll(query: Query, taker: string): Promise<void>;
}

export interface Grant {
  /** In lower case. */
  readonly privilege: string;
  /** As SQL. */
  readonly grantee: string;
  /** On a warehouse that has more kinds of grantee than one. */
  readonly kind?: 'user' | 'group' | 'role' | 'public';
}

export interface Privileges {
  /** The privileges of others than its owner and the session's user, less any that cannot be granted or revoked. */
  granted(query: Query, name: RelationName): Promise<Grant[]>;
  /** Why the session's user may not see them all, so that a replacement may lack some. Given once for a warehouse. */
  unreadable?(query: Query, warehouse: Warehouse): Promise<Diagnostic | undefined>;
  /** The datashares that hold it, which a replacement does not join. */
  shares?(query: Query, name: RelationName): Promise<string[]>;
  /** A grantee of the `grants` config as SQL, where that is more than a role's name. */
  grantee?(given: string): string;
}

export interface SwapRules {
  /** Whether this run builds it later, so that it may be left out of date until then. */
  willBeRebuilt(name: RelationName): boolean;
  warn(message: string): void;
}

/** How long a swap may wait for a relation's readers. */
export interface Timeout {
  readonly seconds: number;
  readonly signal: AbortSignal;
}

export interface Copier {
  /** Whether `copy` would lose nothing. */
  canCopy(query: Query, table: RelationName): Promise<boolean>;
  /** A table with its rows, indexes and constraints. Others cannot write the original from then on. */
  copy(query: Query, from: RelationName, to: RelationName): Promise<void>;
}

/** For a warehouse on which replacing a relation blocks its readers until the commit, and unbinds its views. */
export interface Swapper {
  /** Frees the names of a relation's indexes and keys for its replacement. Readers are not held up. */
  makeRoom?(query: Query, published: RelationName): Promise<void>;
  /** Gives the staged relation the privileges of the published one. */
  inherit(query: Query, published: RelationName, staged: RelationName): Promise<Trace>;
  /** Whether any view is bound to the relation. */
  hasViews(query: Query, name: RelationName): Promise<boolean>;
  /** Where a copy of a table can take a change of its columns. */
  readonly copier?: Copier;
  /** Keeps the readers of a table and its views waiting until the commit, so that it can be changed in place. */
  lockOut(query: Query, table: RelationName, timeout: Timeout): Promise<void>;
  /** Gives the staged relation the published one's name and views. Throws where a view would break. */
  swap(query: Query, pending: PendingSwap, rules: SwapRules | undefined, timeout: Timeout): Promise<void>;
  /** Where a materialized view cannot be renamed: has `create` make one in the published relation's place at once. */
  displace?<T>(
    query: Query,
    published: ExistingRelation,
    create: () => Promise<T>,
    rules: SwapRules | undefined,
    timeout: Timeout,
  ): Promise<T>;
  /** Where an old relation must outlast the commit: drops the one that had this name, unless it is still needed. */
  discard?(query: Query, name: RelationName): Promise<void>;
  /** Drops the old relations that no view needs any more, and names the views that still need one. */
  sweep(query: Query): Promise<string[]>;
}

/** What a warehouse without transactions must offer, besides an atomic `merge`. */
export interface SideTables {
  /** One atomic statement that gives `staged` the name `name`, in place of any relation that has it. */
  swap(staged: ExistingRelation, name: RelationName): string;
  /** Makes an empty table with the columns, defaults and checks of another. */
  createLike(query: Query, name: RelationName, original: RelationName): Promise<void>;
  /** Every view, with what follows its name in `create view`. */
  views(query: Query): Promise<{ readonly name: RelationName; readonly definition: string }[]>;
  /** The schema in which a name without one is looked up. */
  currentSchema(query: Query): Promise<SchemaName>;
}

/** An empty temporary table of `width` columns of text, in a session's transaction. */
export interface BulkLoad {
  readonly table: string;
  readonly width: number;
  readonly query: Query;
  readonly signal: AbortSignal;
  /** Adds rows through the connection. */
  append(rows: readonly TextRow[]): Promise<void>;
  warn(diagnostic: Diagnostic): void;
}

/** For a warehouse that has a quicker road for many rows than its connection. */
export interface Loader {
  load(load: BulkLoad, batches: AsyncIterable<readonly TextRow[]>): Promise<void>;
}

/** A table that a warehouse is to write to S3: as one file, or as a folder for each partition. */
export interface Unload {
  readonly table: string;
  readonly columns: readonly Column[];
  /** An empty one, with its closing slash. */
  readonly folder: string;
  readonly format: 'parquet' | 'csv' | 'json';
  readonly partitions: readonly string[];
  readonly isGzipped: boolean;
  /** These two are of CSV. */
  readonly hasHeader: boolean;
  readonly delimiter: string | undefined;
}

/** What `on_configuration_change` watches in a materialized view. */
export interface ViewConfigs {
  readonly design: Design;
  readonly indexes: readonly IndexSpec[];
}

export interface Capabilities {
  /** Without them, such a model is a table. */
  readonly materializedViews: boolean;
  /** Whether its SQL can read and write this machine's files. If not, rows are streamed to and from it. */
  readonly readsFiles: boolean;
  /** Whether part of a transaction can be undone. */
  readonly savepoints: boolean;
  /** Whether a table can have two columns whose names differ only in case. */
  readonly caseSensitiveColumns?: boolean;
  /** Whether its memory is this process's. */
  readonly runsInProcess?: boolean;
  /** Whether counting the rows of a large table costs next to nothing. */
  readonly countsQuickly?: boolean;
  /** Whether a table's rows are distributed and sorted by keys, which take the place of indexes. */
  readonly physicalDesign?: boolean;
  /** Whether a column's type is fixed in a transaction, so that only a new table can change it. */
  readonly fixedColumns?: boolean;
  /** Whether keys are taken on trust and checks are refused, so that Starloom must test them itself. */
  readonly trustedConstraints?: boolean;
}

/** A configured warehouse. Nothing is opened, and no client library is loaded, before the first `connect`. */
export interface Warehouse {
  readonly driver: Driver;
  readonly database: string;
  readonly schema: string;
  /** The file of an embedded warehouse that is kept in one. */
  readonly file?: string | undefined;
  /** The warehouse's own keys of `target`. Holds no secret. */
  readonly settings: Dict;
  /** Texts that must never be shown. */
  readonly secrets: readonly string[];
  /** Where `s3://` paths lead. */
  readonly s3: S3;
  /** That of every session, if the project sets one. */
  readonly timeZone?: string | undefined;
  /** How many seconds to wait for another writer. */
  readonly lockTimeout: number;
  /** How many seconds to wait for a lock that another session holds. */
  readonly readerTimeout?: number;
  /** Why an embedded warehouse could not move committed rows from its log into its file, if that happened. */
  readonly checkpointFailure?: string | undefined;
  loader?(): Promise<Loader>;
  /** Counts the rows. Undefined, with nothing written, where the files would lose something. */
  unload?(query: Query, job: Unload): Promise<number | undefined>;
  /** `signal` ends a wait for the warehouse. */
  connect(signal: AbortSignal): Promise<Connection>;
  close(): Promise<void>;
}

/** How Power BI reaches a warehouse. */
export interface PowerQuery {
  /** In M. It reads the parameters. */
  readonly source: string;
  /** The parameters, by name. They hold no credentials. */
  parameters(warehouse: Warehouse): Record<string, string>;
  /** The way from `source` to a table: the fields that pick each step. */
  steps(name: RelationName): Record<string, string | null | undefined>[];
}

/** A kind of warehouse. */
export interface Driver {
  /** `type` in a profile. */
  readonly type: string;
  /** What `adapter.dispatch` tries before `default`. */
  readonly macroPrefixes: readonly string[];
  /** Its versions of the built-in macros. */
  readonly macros: readonly SourceFile[];
  readonly dialect: Dialect;
  readonly catalog: Catalog;
  readonly capabilities: Capabilities;
  readonly locks?: Locks;
  readonly privileges?: Privileges;
  readonly swapper?: Swapper;
  /** Present on a warehouse without transactions, where changes are staged in side tables. It needs `locks`. */
  readonly sideTables?: SideTables;
  /** Without them, `--skip-unchanged` is refused. */
  readonly fingerprints?: Fingerprints;
  /** Without it, `export powerbi` is refused. */
  readonly powerQuery?: PowerQuery;
  /** Where a refresh holds up no reader: refreshes a materialized view if `statement` made it, and says so. */
  refresh?(query: Query, name: RelationName, statement: string): Promise<boolean>;
  /** The names of the configs in which a stored materialized view differs from those wanted. In a transaction. */
  changedConfigs?(query: Query, name: RelationName, wanted: ViewConfigs): Promise<string[]>;
  /** Where SQL reads files: whether it reads those on S3, though the target does not set that up. */
  readsS3?(warehouse: Warehouse): boolean | Promise<boolean>;
  configure(target: TargetSettings, problems: Problems): Warehouse;
}
