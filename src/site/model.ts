/**
 * All that the web application shows, as JSON. The static site embeds it, and a server can send it again.
 * Both sides import this file, so it imports nothing.
 */

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export interface JsonObject {
  readonly [key: string]: Json;
}

/** What every view needs. It is parsed at once. */
export interface Site {
  readonly project: SiteProject;
  /** Tests too. */
  readonly nodes: readonly SiteNode[];
  readonly macros: readonly SiteMacro[];
  readonly stars: readonly Star[];
  readonly rules: readonly SiteRule[];
  readonly lastRun?: RunSummary | undefined;
}

/** What few views need. Each part is parsed when it is first asked for. */
export interface SiteParts {
  /** By the id of a node or macro. */
  readonly code: Readonly<Record<string, Code>>;
  readonly lineage: ColumnLineage;
  /** The latest first. */
  readonly runs: readonly Run[];
  /** By node id. */
  readonly samples: Readonly<Record<string, Sample>>;
  /** The images that descriptions show, as `data:` URLs, by their path from the project's folder. */
  readonly images: Readonly<Record<string, string>>;
}

export interface SiteData {
  readonly site: Site;
  readonly parts: SiteParts;
}

export interface SiteProject {
  readonly name: string;
  readonly warehouse: string;
  /** As `sql-formatter` names it. */
  readonly dialect: string;
  readonly generatedAt: string;
  /** Whether the warehouse was read, and held any of the project. */
  readonly hasCatalog: boolean;
  /** Markdown, from an `__overview__` block. */
  readonly overview?: string | undefined;
  readonly packages: readonly { readonly name: string; readonly overview?: string | undefined }[];
  readonly groups: readonly {
    readonly name: string;
    readonly owner?: Owner | undefined;
    readonly description: string;
  }[];
  /** The selectors of `selectors.yml`, parsed. */
  readonly selectors: readonly { readonly name: string; readonly parsed: Json }[];
  /** By resource type. */
  readonly configDefaults: Readonly<Record<string, JsonObject>>;
}

export interface Owner {
  readonly name?: string | undefined;
  readonly email?: string | undefined;
}

export type Status = 'success' | 'error' | 'skipped' | 'no-op' | 'pass' | 'warn' | 'fail';

export type NodeType =
  | 'model'
  | 'seed'
  | 'snapshot'
  | 'source'
  | 'test'
  | 'unit_test'
  | 'analysis'
  | 'operation'
  | 'function'
  | 'exposure'
  | 'metric'
  | 'semantic_model'
  | 'saved_query';

export type StarRole = 'fact' | 'dimension' | 'bridge' | 'aggregate';

export interface SiteNode {
  readonly id: string;
  readonly type: NodeType;
  readonly name: string;
  readonly package: string;
  readonly fqn: readonly string[];
  /** From its package's folder. */
  readonly path: string;
  /** `package://path` */
  readonly yamlPath?: string | undefined;
  /** Markdown. */
  readonly description: string;
  readonly tags: readonly string[];
  readonly parents: readonly string[];
  readonly macros: readonly string[];
  /** The configs that the project set. */
  readonly config: JsonObject;
  readonly columns: readonly SiteColumn[];
  readonly materialized?: string | undefined;
  readonly role?: StarRole | undefined;
  readonly relation?: { readonly database: string | null; readonly schema: string; readonly name: string } | undefined;
  readonly rowCount?: number | undefined;
  readonly hasSample?: boolean | undefined;
  readonly owner?: Owner | undefined;
  readonly group?: string | undefined;
  /** From `docs: {show: false}`. It is left out of the lists and the search, and stays in the graph. */
  readonly isHidden?: boolean | undefined;
  readonly color?: string | undefined;
  readonly source?: { readonly name: string; readonly description: string } | undefined;
  readonly version?: { readonly own: string | number; readonly latest: string | number } | undefined;
  readonly deprecatedOn?: string | undefined;
  readonly test?: TestFacts | undefined;
  /** What else its kind has to say, such as an exposure's `url`. */
  readonly fields?: JsonObject | undefined;
  readonly last?: LastResult | undefined;
}

export interface SiteColumn {
  readonly name: string;
  readonly dataType?: string | undefined;
  readonly description?: string | undefined;
  readonly tags?: readonly string[] | undefined;
  readonly constraints?: readonly string[] | undefined;
  readonly meta?: JsonObject | undefined;
  readonly isKey?: boolean | undefined;
  /** Whether YAML describes it and the warehouse's relation lacks it. */
  readonly isMissing?: boolean | undefined;
}

/** The facts of a generic test. */
export interface TestFacts {
  readonly name: string;
  readonly column?: string | undefined;
  readonly attachedTo?: string | undefined;
  readonly isImplied?: boolean | undefined;
}

export interface SiteMacro {
  readonly id: string;
  readonly name: string;
  readonly package: string;
  readonly path: string;
  readonly description: string;
  readonly arguments: readonly { readonly name: string; readonly dataType?: string; readonly description?: string }[];
  readonly macros: readonly string[];
  readonly isHidden?: boolean | undefined;
}

export interface Code {
  readonly source: string;
  readonly compiled?: string | undefined;
  readonly isPython?: boolean | undefined;
}

/** A fact or a bridge, with what it points at. */
export interface Star {
  readonly id: string;
  /** Whether it follows from `relationships` tests, and from no declaration. */
  readonly isInferred: boolean;
  readonly grain: readonly string[];
  readonly measures: readonly { readonly name: string; readonly rollUp: string }[];
  readonly links: readonly StarLink[];
  readonly aggregates: readonly string[];
}

export interface StarLink {
  /** The dimension. */
  readonly id: string;
  /** In the fact. */
  readonly column: string;
  /** In the dimension. */
  readonly key: string;
}

export interface SiteRule {
  readonly name: string;
  /** The node that it adjusts. */
  readonly id: string;
  /** Whether a build for the site's data date applies it, and else why not. */
  readonly status: 'in force' | 'draft' | 'scenario' | 'not yet effective' | 'expired';
  readonly reason: string;
  readonly path: string;
  /** Each in words. */
  readonly conditions: readonly string[];
  readonly adjustments: readonly string[];
  readonly priority: number;
  readonly effectiveDate?: string | undefined;
  readonly expiryDate?: string | undefined;
  readonly approval?: { readonly user: string; readonly at?: string | undefined } | undefined;
  readonly scenarios: readonly string[];
}

/** The lineage of each node's columns, by node id. */
export type ColumnLineage = Readonly<Record<string, NodeColumns>>;

export interface NodeColumns {
  readonly columns: readonly {
    readonly name: string;
    /** `node` is an id, or the name of a relation outside the project. */
    readonly inputs: readonly { readonly node: string; readonly column: string; readonly isCopy: boolean }[];
    /** In words, for a column that its select does not give. */
    readonly origin?: string | undefined;
  }[];
  /** Why columns or their inputs may be missing, in words that follow "because". */
  readonly reason?: string | undefined;
}

export interface NodeRun {
  readonly id: string;
  readonly status: Status;
  /** Seconds from the start of the run. */
  readonly start: number;
  readonly seconds: number;
  /** Written. */
  readonly rows?: number | undefined;
  /** In its relation afterwards. */
  readonly rowCount?: number | undefined;
  /** The measured figure of a test. */
  readonly figure?: number | undefined;
  readonly message?: string | undefined;
}

export interface LastResult extends Omit<NodeRun, 'id' | 'start'> {
  readonly at: string;
}

export interface RunSummary {
  readonly id: string;
  readonly command: string;
  readonly startedAt: string;
  readonly seconds: number;
  readonly dataDate?: string | undefined;
  readonly counts: Readonly<Partial<Record<Status, number>>>;
}

export interface Run extends RunSummary {
  readonly results: readonly NodeRun[];
  /** The ids of the chain of nodes that took longest, first to last. */
  readonly criticalPath: readonly string[];
}

/** A cell of more characters is cut, and ends in `…`. */
export const LONGEST_CELL = 500;

export interface Sample {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | null)[])[];
}
