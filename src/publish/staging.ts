import type { ExistingRelation, RelationKind, RelationName, SchemaName, Sql } from '../sql/index.js';
import type { QueryOptions, QueryResult, SwapRules } from '../warehouse/index.js';

/** A table for the rows of one piece of work, which no other session sees or needs. */
export interface ScratchTable {
  /** As it stands in SQL. */
  readonly text: string;
  readonly name: RelationName;
}

/** What a scratch table starts with: the rows of a select, or no rows and these column definitions. */
export type ScratchContent = { readonly select: Sql } | { readonly definitions: string };

/** A relation that is to take the place of whatever has `name`. */
export interface Replacement<T> {
  readonly kind: RelationKind;
  readonly name: RelationName;
  readonly published: ExistingRelation | undefined;
  /** Creates it under the given name, which need not be `name`. */
  create(target: RelationName): Promise<T>;
}

/**
 * One way to keep a session's changes from readers, and then to show them all or none.
 * While it is not open, statements take effect at once.
 */
export interface Staging {
  readonly isOpen: boolean;
  open(): Promise<void>;
  /** Calls `onDurable` once the changes can no longer be lost, even if it throws afterwards. */
  publish(rules: SwapRules | undefined, onDurable: () => void): Promise<void>;
  /** Never throws. */
  discard(): Promise<void>;

  /** Sends a statement, which reads and writes the staged state. */
  send(statement: Sql, options?: QueryOptions): Promise<QueryResult>;
  /** The text under which a select reads the staged state. */
  bind(select: Sql): Promise<Sql>;
  /** Finds a relation as the staged state has it. `name` has its database and its schema. */
  find(name: RelationName): Promise<ExistingRelation | undefined>;
  list(schema: SchemaName): Promise<ExistingRelation[]>;
  /** The name that the catalog has for a relation's staged state. */
  physicalName(name: RelationName): RelationName;

  replace<T>(replacement: Replacement<T>, rules: SwapRules | undefined): Promise<T>;
  createScratch(content: ScratchContent): Promise<ScratchTable>;

  /** Call before a table's columns are changed. `wantsCopy` says that readers should not wait for the change. */
  prepareToAlter?(name: RelationName, wantsCopy: boolean): Promise<void>;
  /** Is told that a table's rows were changed, and that its columns may be yet. `onCopy` hears if that takes a copy. */
  noteChangedRows?(name: RelationName, onCopy: () => void): void;
  /** Gives replacements their names already, where that can still be undone. From then on their readers wait. */
  swapIn?(rules: SwapRules | undefined): Promise<void>;
  /** Whether statements can still be sent after an error. */
  isUsable?(): Promise<boolean>;
  /** Runs `work` so that neither its errors nor its locks outlast it, unless `hasWritten` afterwards. */
  isolate?<T>(work: () => Promise<T>, hasWritten: () => boolean): Promise<T>;
  /** Completes a publication that a killed run has begun. */
  recover?(): Promise<void>;
  /** Drops the old relations that were kept for views. Gives the views that still read one. */
  sweep?(): Promise<string[]>;
  /** Drops what is left of a session's work, before the session is lent again. */
  reset?(): Promise<void>;
  close?(): Promise<void>;
}

/** `Staging.replace` where the dialect's `create` takes the place of a relation of the same kind. */
export async function replaceInPlace<T>(
  { kind, name, published, create }: Replacement<T>,
  drop: (kind: RelationKind) => Promise<unknown>,
): Promise<T> {
  if (published && published.kind !== kind) await drop(published.kind);
  return create(name);
}
