import type { Problems } from '../errors/index.js';
import type { Project } from '../project/index.js';
import type { Dict } from '../template/index.js';
import type { Warehouse } from '../warehouse/index.js';
import { withAutoSettled } from './auto.js';
import { type CacheOptions, ParseCache } from './cache/parse-cache.js';
import { changePolicy } from './context/relation.js';
import { NodeLookup } from './lookup.js';
import { MacroRegistry } from './macros/registry.js';
import type { Group, Node } from './nodes.js';
import { checkGroups } from './parse/access.js';
import { readExposure } from './parse/declared/exposures.js';
import { readGroups } from './parse/declared/groups.js';
import { readSemanticLayer } from './parse/declared/semantic-layer.js';
import { readUnitTest } from './parse/declared/unit-tests.js';
import { warnOfDeprecations } from './parse/deprecation.js';
import { describedBy } from './parse/described.js';
import type { DocBlock } from './parse/docs.js';
import { readFunctions } from './parse/functions.js';
import { testsOfNode } from './parse/generic-tests.js';
import { link } from './parse/link.js';
import { readMacroProperties } from './parse/macro-properties.js';
import { readModels } from './parse/models.js';
import { readAnalyses, readRunHooks, readSingularTests } from './parse/other-sql.js';
import { createParser, type Parser } from './parse/parser.js';
import { Properties } from './parse/properties.js';
import { readSeeds, withoutUnnamedSeeds } from './parse/seeds.js';
import { readSnapshots } from './parse/snapshots.js';
import { sourceEntries } from './parse/source-overrides.js';
import { readSource } from './parse/sources.js';
import { withRules } from './rules/stages.js';
import { withStars } from './star/stars.js';
import type { Workspace } from './workspace.js';

/** Every node of a project, configured, named and linked. */
export interface Manifest extends Workspace, Linked {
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
  /** Those that are enabled, with their parents. */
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
