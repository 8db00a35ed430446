import type { Dict } from '../template/index.js';
import type { NodeLookup } from './lookup.js';
import type { Group, Node } from './nodes.js';
import type { DocBlock } from './parse/properties/docs.js';
import type { ProjectContext } from './project-context.js';

/** Every node of a project, configured, named and linked. */
export interface Manifest extends ProjectContext, Linked {
  readonly lookup: NodeLookup;
  readonly docs: readonly DocBlock[];
  readonly groups: readonly Group[];
  /** What YAML says of macros, by unique id and under dbt's keys. */
  readonly macroProperties: ReadonlyMap<string, Dict>;
  /** Whether settings that reach every node depend on `data_date`. */
  readonly readsDataDate: boolean;
  readonly cache: ManifestCache | undefined;
}

export interface Linked {
  /** The nodes that are enabled, with their parents. */
  readonly nodes: ReadonlyMap<string, Node>;
  readonly disabled: readonly Node[];
  /** The tests of what is disabled or missing. They never run, but dbt shows them among the enabled nodes. */
  readonly idleTests: readonly Node[];
}

/** Keeps nodes' texts in `manifest.json` for the next command. */
export interface ManifestCache {
  /** The bytes of what `make` gives, which must follow from the node alone. Undefined for a node that is not kept. */
  jsonOf(node: Node, make: (node: Node) => string): Buffer | undefined;
  save(): void;
}
