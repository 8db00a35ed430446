import type { RelationName, SchemaName } from '../sql/index.js';
import type { Query } from './driver.js';

export interface Content {
  readonly digest: string;
  /** Whether any change to any row changes it. */
  readonly isWhole: boolean;
}

/** What tells, at a small and bounded cost, that something other than Starloom has changed a relation. */
export interface Fingerprints {
  /** For each relation of the schema, a text that changes with its definition. */
  definitions(query: Query, schema: SchemaName): Promise<[identifier: string, definition: string][]>;
  /** The fingerprint of a relation that stores rows. */
  content(query: Query, name: RelationName): Promise<Content>;
}
