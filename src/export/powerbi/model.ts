import type { BuildNode, Manifest, Node } from '../../compile/index.js';
import type { Dag } from '../../graph/index.js';
import type { Session } from '../../session/index.js';
import type { Column, RelationName } from '../../sql/index.js';

/** What a semantic model is read from. */
export interface StarSource {
  readonly manifest: Manifest;
  readonly dag: Dag<Node>;
  readonly session: Session;
  /** Takes the secrets out of a text. */
  mask(text: string): string;
}

export interface Field {
  /** In the model. */
  readonly name: string;
  /** In the warehouse. */
  readonly source: Column;
  readonly description: string;
  readonly isKey: boolean;
}

export interface ModelTable {
  readonly name: string;
  readonly node: BuildNode;
  readonly relation: RelationName;
  readonly fields: readonly Field[];
  /** The date column of a date table. */
  readonly dateField?: Field | undefined;
  /** The original of a hidden copy that has a fact's rows as they are without rules. */
  readonly original?: ModelTable | undefined;
}

export interface Relationship {
  /** The side with many rows. */
  readonly from: ModelTable;
  readonly fromField: Field;
  readonly to: ModelTable;
  readonly toField: Field;
  isActive: boolean;
  filtersBothWays: boolean;
}

export interface Measure {
  readonly name: string;
  readonly table: ModelTable;
  readonly field: Field;
  readonly rollUp: string;
}

/** Tells the user of something that the model cannot do as the project declares it. */
export function warn({ manifest }: StarSource, { place }: BuildNode, message: string, hint?: string): void {
  manifest.project.basis.invocation.warn({ event: 'PowerBiModel', message, place, hint });
}
