import type { Diagnostic, Place } from '../errors/index.js';
import type { PackageFile, YamlNode } from '../project/index.js';
import type { RelationName } from '../sql/index.js';
import type { Dict, Template, Value } from '../template/index.js';
import type { Config } from './config/config.js';
import type { BuildType, DeclaredType } from './resource-type.js';
import type { Rule } from './rules/rule.js';
import type { StarPart } from './star/declarations.js';

/** A call of `ref()`. */
export interface Reference {
  readonly name: string;
  readonly packageName: string | null;
  readonly version: Value;
  readonly place: Place | undefined;
}

/** A call of `source()`. */
export interface SourceReference {
  readonly source: string;
  readonly table: string;
  readonly place: Place | undefined;
}

/** A call of `metric()` or `function()`. */
export type NamedReference = Omit<Reference, 'version'>;

/** What a node's templates call. */
export interface Dependencies {
  readonly refs: readonly Reference[];
  readonly sources: readonly SourceReference[];
  readonly metrics: readonly NamedReference[];
  readonly functions: readonly NamedReference[];
  /** Unique ids. */
  readonly macros: readonly string[];
  /** The vars that it reads, that have no default and that are not set. */
  readonly missingVars?: readonly Diagnostic[];
  /** Whether `data_date` was read while the node was parsed. */
  readonly readsDataDate: boolean;
}

export interface Constraint {
  readonly type: 'check' | 'not_null' | 'unique' | 'primary_key' | 'foreign_key' | 'custom';
  readonly name: string | null;
  readonly expression: string | null;
  /** The columns of a constraint on the whole model. */
  readonly columns: readonly string[];
  /** The `ref()` or `source()` of a foreign key. */
  readonly to: string | null;
  readonly toColumns: readonly string[];
  readonly warnUnenforced: boolean;
  readonly warnUnsupported: boolean;
  readonly yaml: YamlNode;
  readonly place: Place;
}

export interface Description {
  readonly description: string;
  /** The unique ids of the `doc()` blocks in it. */
  readonly docBlocks: readonly string[];
  /** Why it could not be rendered. In a dbt project that counts only for a node that is enabled. */
  readonly descriptionFaults?: readonly Diagnostic[] | undefined;
}

export interface ColumnSpec extends Description {
  readonly name: string;
  readonly dataType: string | null;
  readonly quote: boolean | null;
  readonly meta: Dict;
  readonly tags: readonly string[];
  readonly constraints: readonly Constraint[];
  readonly yaml: YamlNode;
}

/** Where a node comes from and what it is called. */
export interface Identity {
  readonly uniqueId: string;
  readonly name: string;
  readonly packageName: string;
  readonly fqn: readonly string[];
  /** From the folder of its kind, as dbt's manifest has it. */
  readonly path: string;
  /** From its package's folder. */
  readonly originalPath: string;
  readonly place: Place;
}

export interface NodeBase extends Identity, Description {
  readonly config: Config;
  readonly tags: readonly string[];
  readonly dependencies: Dependencies;
  /** The unique ids that its dependencies resolve to. */
  readonly parents: readonly string[];
  /** The YAML file that describes it, from that file's package: `package://path`. */
  readonly patchPath: string | null;
}

export interface Code {
  readonly raw: string;
  readonly language: 'sql' | 'python';
  template(): Template;
}

export interface ModelDetails {
  readonly version: Value;
  readonly latestVersion: Value;
  /** In ISO form, with its offset. */
  readonly deprecationDate: string | null;
  readonly constraints: readonly Constraint[];
  /** From its constraints, else from its tests. */
  readonly primaryKey: readonly string[];
  readonly timeSpine: Dict | null;
}

export interface FunctionSignature {
  readonly arguments: readonly {
    readonly name: string;
    readonly dataType: string;
    readonly description: string | null;
    /** SQL. */
    readonly defaultValue: Value;
  }[];
  readonly returns: { readonly dataType: string; readonly description: string | null };
}

export interface Group extends Omit<Identity, 'fqn'> {
  readonly owner: Dict;
  readonly description: string | null;
  readonly config: Dict;
}

export interface GenericTest {
  readonly name: string;
  readonly namespace: string | null;
  /** Not yet rendered. */
  readonly arguments: Dict;
  readonly columnName: string | null;
  /** The unique id of the model, seed or snapshot in whose YAML it stands. */
  readonly attachedTo: string | null;
  /** The group of that node. */
  readonly group: string | undefined;
  readonly fileKey: string;
  /** Whether it follows from a star's declaration, and stands in no YAML. */
  readonly isImplied?: boolean;
}

/** Something that Starloom compiles or builds: what dbt's manifest has under `nodes` and `functions`. */
export interface BuildNode extends NodeBase {
  readonly resourceType: BuildType;
  readonly relation: RelationName;
  readonly code: Code;
  readonly columns: readonly ColumnSpec[];
  /** The file that it is, unless it stands in YAML. */
  readonly file?: PackageFile | undefined;
  /** Its entry in a YAML file, rendered. */
  readonly properties?: YamlNode | undefined;
  readonly model?: ModelDetails | undefined;
  readonly genericTest?: GenericTest | undefined;
  readonly signature?: FunctionSignature | undefined;
  readonly star?: StarPart | undefined;
  /** Every rule that names it as its stage, in force or not, in the order that they apply. */
  readonly rules?: readonly Rule[] | undefined;
}

/** A column of a file source, as its YAML has it. */
export interface FileColumnSpec {
  readonly name: string;
  readonly type: string | undefined;
  readonly isRequired: boolean;
  /** Its `default`, for a file that lacks it. */
  readonly fallback: string | undefined;
  readonly place: Place;
}

/** The files that a source's rows come from. */
export interface SourceFiles {
  readonly location: string;
  readonly place: Place;
  /** Without it, a file's name tells. */
  readonly format: 'csv' | 'json' | 'jsonl' | 'parquet' | 'xlsx' | undefined;
  readonly readyMarker: string | undefined;
  readonly onDrift: 'fail' | 'warn' | 'ignore';
  /** The keys that seeds have too. */
  readonly reading: {
    readonly delimiter: string | undefined;
    readonly encoding: string | undefined;
    readonly nullValues: readonly string[] | undefined;
    readonly dateFormat: string | undefined;
    readonly decimalSeparator: string | undefined;
    readonly skipRows: number | undefined;
    readonly quotedCells?: boolean | undefined;
    readonly sheet?: string | undefined;
  };
  readonly columns: readonly FileColumnSpec[];
  /** The table in Starloom's own schema that the files are loaded into. */
  readonly landing: RelationName;
  /** Whether the source's own relation is read in their place if it exists, as dbt would. */
  readonly yieldsToTable: boolean;
}

export interface SourceNode extends NodeBase {
  readonly resourceType: 'source';
  readonly sourceName: string;
  readonly sourceDescription: string;
  readonly relation: RelationName;
  readonly columns: readonly ColumnSpec[];
  readonly files: SourceFiles | undefined;
  /** The source's entry and the table's, rendered. */
  readonly sourceYaml: YamlNode;
  readonly tableYaml: YamlNode;
  /** As the source's entry has them, templates included. */
  readonly unrendered: { readonly database: string | null; readonly schema: string | null };
}

/** The rows that a unit test gives or expects. */
export interface Fixture {
  /** A select, where the format is `sql`. The cells of a CSV are text, or none where they are empty. */
  readonly rows: readonly Dict[] | string;
  readonly place: Place;
}

export interface UnitTest {
  readonly given: readonly {
    /** `ref('a')`, `source('s', 't')` or `this`. */
    readonly input: string;
    /** Absent for a seed that is to give its own rows. */
    readonly fixture: Fixture | undefined;
    readonly place: Place;
  }[];
  readonly expect: Fixture;
  readonly overrides: { readonly macros: Dict; readonly vars: Dict; readonly envVars: Dict };
}

/** A node that YAML declares and that makes no relation. */
export interface DeclaredNode extends NodeBase {
  readonly resourceType: DeclaredType;
  /** Its own keys in dbt's manifest, beyond those that every node has. */
  readonly fields: Dict;
  readonly properties: YamlNode;
  readonly unitTest?: UnitTest | undefined;
}

export type Node = BuildNode | SourceNode | DeclaredNode;

/** For the many lists that are empty in each of thousands of nodes. */
export const NONE: readonly never[] = [];

export const NO_DEPENDENCIES: Dependencies = {
  refs: [],
  sources: [],
  metrics: [],
  functions: [],
  macros: [],
  readsDataDate: false,
};
export const NO_DESCRIPTION: Description = { description: '', docBlocks: [] };

export function isBuildNode(node: Node): node is BuildNode {
  return 'code' in node;
}

/** A generic test is in the group of the node that it stands under. */
export function groupOf(node: Node): string | undefined {
  const test = isBuildNode(node) ? node.genericTest : undefined;
  return (test?.attachedTo ? test.group : node.config.values.group) || undefined;
}

export function isEphemeral(node: Node): boolean {
  return node.resourceType === 'model' && node.config.values.materialized === 'ephemeral';
}

export type ReferableNode = BuildNode & { readonly resourceType: 'model' | 'seed' | 'snapshot' };

/** Whether `ref()` can name it. */
export function isReferable(node: Node): node is ReferableNode {
  return node.resourceType === 'model' || node.resourceType === 'seed' || node.resourceType === 'snapshot';
}

/** Whether building it leaves a relation in the warehouse. */
export function makesRelation(node: Node): node is ReferableNode {
  return isReferable(node) && !isEphemeral(node);
}

/** Whether its table keeps the rows of earlier loads, which no build can bring back. */
export function keepsRows(node: BuildNode): boolean {
  return isIncremental(node) || node.resourceType === 'snapshot' || node.star?.kind === 'dimension';
}

/** A node's own `full_refresh` wins over the flag. */
export function isFullRefresh({ config }: BuildNode, flags: { readonly fullRefresh: boolean }): boolean {
  return config.values.fullRefresh ?? flags.fullRefresh;
}

/** Whether a load adds to its table through the incremental loader. */
export function isIncremental({ config, star }: BuildNode): boolean {
  return config.values.materialized === 'incremental' || star?.kind === 'fact';
}
