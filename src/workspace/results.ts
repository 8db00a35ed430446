import { isBuildNode, makesRelation, type Node } from '../compile/index.js';
import { type Line, lineAt, maskSecrets, type Problem, toProblem } from '../errors/index.js';
import type { Outcome } from '../run/index.js';
import type { QueryResult } from '../warehouse/index.js';

/** What names a node, in results and events. */
export interface NodeSummary {
  readonly uniqueId: string;
  readonly name: string;
  /** `model`, `seed`, `snapshot`, `test` and so on. */
  readonly resourceType: string;
  readonly materialized: string | undefined;
  /** `schema.name`, for a node that makes a relation. */
  readonly relation: string | undefined;
  readonly relationParts:
    | { readonly database: string | null; readonly schema: string | null; readonly identifier: string }
    | undefined;
  /** Its file, from the folder of its kind, as dbt's manifest has it. */
  readonly nodePath: string;
  /** Such as `not_null`. */
  readonly genericTest: string | undefined;
}

/** Some rows, with the names of their columns. */
export interface Table {
  readonly columns: readonly string[];
  /** Decimals and times come as text, so that no digit is lost, and nested values as JSON. */
  readonly rows: readonly (readonly (null | boolean | number | bigint | string)[])[];
}

/** How one node or test ended. */
export interface NodeResult extends NodeSummary {
  /** A test passes, warns or fails. `error` is for a node that could not be run, or that its tests held back. */
  readonly status: 'success' | 'error' | 'skipped' | 'no-op' | 'pass' | 'warn' | 'fail';
  readonly message: string | undefined;
  /** Under `skipUnchanged`, why it ran. One that did not has the status `no-op` and the message `unchanged`. */
  readonly reason: string | undefined;
  /** Why it could not be run. */
  readonly problems: readonly Problem[];
  /** Where the node is defined. */
  readonly place: Line;
  readonly dataDate: string;
  /** In ISO form. */
  readonly startedAt: string;
  readonly seconds: number;
  readonly rowsAffected: number | undefined;
  /** A test's figure: unless it has a `fail_calc`, the count of failing rows. */
  readonly failures: number | undefined;
  /** Some of those rows, or under `show` some of a seed's. */
  readonly sample: Table | undefined;
  /** The relation that keeps all of them. */
  readonly storedFailures: string | undefined;
}

/** A limit of a node's `sla` that it broke. */
export interface SlaBreach extends Pick<NodeResult, 'uniqueId' | 'name' | 'dataDate'> {
  readonly limit: 'duration' | 'row_change';
  readonly message: string;
  /** Where the limit is set. */
  readonly place: Line;
}

/** What a command that builds or tests nodes gives. A node that fails is a result, and is not thrown. */
export interface RunResult {
  /** False when a node failed or the run was interrupted. Files that are not ready cause skips, and no failure. */
  readonly success: boolean;
  /** In the order that they ended, for each date in turn. */
  readonly results: readonly NodeResult[];
  /** The dates of a range that come after the one that failed, or whose files were not ready. */
  readonly datesNotRun: readonly string[];
  /** They are warnings, and fail a run only under `warnError`. */
  readonly slaBreaches: readonly SlaBreach[];
  readonly seconds: number;
  /** True when the template of an `on-run-start` or `on-run-end` hook failed, for which the command exits with 2. */
  readonly isStoppedByHook?: boolean;
  /** Under `dryRun`, in order. Those that prepare the warehouse belong to no node. */
  readonly statements?: readonly { readonly uniqueId: string | undefined; readonly sql: string }[];
}

/** @internal */
export function summarize(node: Node): NodeSummary {
  return summarizeWithout([], node);
}

/** @internal */
export function summarizeWithout(secrets: readonly string[], node: Node): NodeSummary {
  const mask = <Text extends string | null | undefined>(text: Text): Text | string =>
    text && maskSecrets(text, secrets);
  const name = makesRelation(node) ? node.relation : undefined;
  return {
    uniqueId: node.uniqueId,
    name: node.resourceType === 'source' ? `${node.sourceName}.${node.name}` : node.name,
    resourceType: node.resourceType,
    materialized: node.resourceType === 'model' ? node.config.values.materialized : undefined,
    relation: name && mask(relationOf(node)),
    relationParts: name && {
      database: mask(name.database),
      schema: mask(name.schema),
      identifier: mask(name.identifier),
    },
    nodePath: node.path,
    genericTest: isBuildNode(node) ? node.genericTest?.name : undefined,
  };
}

function relationOf(node: Node): string | undefined {
  return isBuildNode(node) ? `${node.relation.schema}.${node.relation.identifier}` : undefined;
}

/** @internal */
export function toTable({ columns, rows }: QueryResult): Table {
  return { columns: columns.map(({ name }) => name), rows };
}

/** @internal */
export function toNodeResult(outcome: Outcome, dataDate: string, secrets: readonly string[]): NodeResult {
  const { node, status, message, diagnostics = [], sample } = outcome;
  const mask = (text: string | undefined): string | undefined => text && maskSecrets(text, secrets);
  return {
    ...summarizeWithout(secrets, node),
    status,
    message: mask(message),
    reason: mask(outcome.reason),
    problems: diagnostics.map((each) => toProblem(each, secrets)),
    place: lineAt(node.place),
    dataDate,
    startedAt: outcome.startedAt.toISOString(),
    seconds: (outcome.finishedAt.getTime() - outcome.startedAt.getTime()) / 1000,
    rowsAffected: outcome.rows,
    failures: outcome.failures,
    sample: sample && toTable(sample),
    storedFailures: outcome.isStored ? mask(relationOf(node)) : undefined,
  };
}
