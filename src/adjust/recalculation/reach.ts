import {
  type BuildNode,
  isBuildNode,
  isIncremental,
  type Manifest,
  type Node,
  type Rule,
  rowKeyOf,
  rulesNotIn,
} from '../../compile/index.js';
import { Problems } from '../../errors/index.js';
import { AUDIT_COLUMNS, type Build, hasAuditColumns, hasContract } from '../../materialize/index.js';
import { md5 } from '../../project/index.js';
import { type Column, findColumn, joinSql, type Sql, sql } from '../../sql/index.js';
import { toRepr } from '../../template/index.js';
import { allOf, Binder } from '../rules/bind.js';
import { markColumns } from '../rules/marks.js';
import { inputsOf, isCustom, isLive } from '../stages.js';
import type { Ledger, NodeState } from '../trail/ledger.js';
import { type Changes, conditionOf, type Region } from './changes.js';
import { type Proof, regionsReached } from './slices.js';

/** Hooks that begin so leave the rows as they are. */
const HARMLESS_HOOK = /^\s*(grant|revoke|analy[sz]e|vacuum|comment|create\s+(unique\s+)?index)\b[^;]*;?\s*$/i;
const NOT_OF_ROWS = ['adjustment_rules', 'full_refresh', 'tags', 'meta', 'docs', 'grants', 'sla'];

/** What a pass knows of the warehouse. */
export interface Knowledge {
  readonly ledger: Ledger;
  /** The ledger as it was when the pass began. */
  readonly start: Ledger;
  /** Since then, of the nodes that it has written. */
  readonly changes: ReadonlyMap<string, Changes>;
  /** The nodes whose changes may have other causes than rules. */
  readonly reloaded: ReadonlySet<string>;
}

/** A stage's rules, as they were and as they are to be. */
export interface RuleChange {
  readonly before: NodeState | undefined;
  readonly former: readonly Rule[];
  readonly rules: readonly Rule[];
}

type Rules = Omit<RuleChange, 'before'>;
type Stage = Pick<Build, 'node' | 'dialect'>;

export function codeOf({ node, select }: Build): string {
  const configs = [...node.config.given].filter(({ key }) => !NOT_OF_ROWS.includes(key));
  return md5([select.text, ...configs.map(({ key, value }) => `${key}=${toRepr(value)}`).sort()].join('\0'));
}

export function hasActiveHooks({ config }: BuildNode): boolean {
  return [...config.hooks('pre-hook'), ...config.hooks('post-hook')].some((hook) => !HARMLESS_HOOK.test(hook.sql));
}

/** Why its kind is only ever written whole, if it is. */
export function whyNotInParts(node: BuildNode, manifest: Manifest): string | undefined {
  const materialized = node.config.values.materialized ?? '';
  if (node.resourceType === 'snapshot') {
    const byTime = node.config.values.strategy === 'timestamp';
    return `a snapshot keeps its history, and records what has changed${byTime ? ' only once its updated_at moves' : ''}`;
  }
  if (node.star?.kind === 'dimension') return 'a dimension compares all its members, and keeps its history';
  if (isCustom(node, manifest)) return "a materialization of the project's own writes it";
  if (isIncremental(node) || isLive(node)) return undefined;
  if (materialized !== 'table')
    return `${materialized === 'external' ? 'its files are' : `a ${materialized.replace('_', ' ')} is`} written whole`;
  return hasContract({ node }) ? 'it has a contract, which is checked on a new table' : undefined;
}

/** The inputs that this pass has changed, if the node was last written from what they held before, and in the same way. */
export function changedInputs(
  build: Build,
  { ledger, start, changes }: Knowledge,
  before: NodeState | undefined,
): Proof<{ inputs: Node[] }> {
  const { node, scope } = build;
  if (!before) return { reason: 'it was last built before the project had rules' };
  if (before.code !== codeOf(build)) return { reason: 'its SQL or its configs are not those of its last full load' };
  if (hasActiveHooks(node)) return { reason: 'its hooks may change its rows' };
  const inputs: Node[] = [];
  for (const input of inputsOf(node, scope.compiler.manifest)) {
    const [now, atStart] = [ledger.stampOf(input), start.stampOf(input)];
    const seen = isLive(node) ? atStart : before.inputs[input.uniqueId];
    if (now === undefined) {
      return {
        reason: `it reads a source${isBuildNode(input) ? ` through ${input.name}` : ''}, which may have changed`,
      };
    }
    if (seen === now) continue;
    if (seen !== atStart) return { reason: `${input.name} has been written since its last load` };
    if (changes.get(input.uniqueId)?.length !== 0) inputs.push(input);
  }
  return { inputs };
}

/** The regions outside of which the node's select gives what it gave at its last write. */
export async function changedRegions(
  build: Build,
  knowledge: Knowledge,
  change: RuleChange,
  columns: readonly Column[],
): Promise<Proof<{ regions: Region[] }>> {
  const proof = changedInputs(build, knowledge, change.before);
  if ('reason' in proof) return proof;
  const keepsRows = isIncremental(build.node);
  if (keepsRows && change.before?.seen.length !== 1)
    return { reason: 'its rows were loaded under several sets of rules' };
  const changed = new Map<Node, readonly Region[]>();
  for (const input of proof.inputs) {
    const regions = knowledge.changes.get(input.uniqueId);
    if (!regions) return { reason: `the change to ${input.name} is too wide to follow` };
    // The input may now have rows of another date, and what the rules did to those is no part of its changes.
    if (keepsRows && knowledge.reloaded.has(input.uniqueId)) return { reason: `${input.name} may have new data too` };
    changed.set(input, regions);
  }
  return regionsReached(build, changed, steadyColumns(build, change, columns));
}

/** The columns that hold the same before and after the stage's rules. */
function steadyColumns({ node, dialect }: Stage, { former, rules }: Rules, columns: readonly Column[]): Column[] {
  const adjusted = [...former, ...rules].flatMap(({ adjustments }) => adjustments.map(({ field }) => field));
  const stamps = [
    ...(hasAuditColumns(node) ? AUDIT_COLUMNS : []),
    ...markColumns(dialect, node).map(({ name }) => name),
  ];
  return columns.filter((column) => ![...adjusted, ...stamps].some((name) => findColumn([column], name)));
}

/** The rules that come into force or go out of it. An edited one does both. */
export function changedRules({ former, rules }: Rules): Rule[] {
  return [...rulesNotIn(former, rules), ...rulesNotIn(rules, former)];
}

/** A condition that holds for every row that these regions or the changed rules can reach. */
export function scopeOf(build: Build, change: RuleChange, regions: readonly Region[], columns: readonly Column[]): Sql {
  const { dialect, node } = build;
  const { before, former } = change;
  const applied = before?.rules.length ?? 0;
  const lacksMarks = markColumns(dialect, node).some(({ name }) => !findColumn(columns, name));
  if (lacksMarks || former.length !== applied || (applied && String(before?.key) !== String(rowKeyOf(node))))
    return 'true';
  return reachOf(build, change, changedRules(change), columns, conditionOf(dialect, regions));
}

/**
 * One that holds for every row that `some` of a stage's rules can reach, and where `or` does. It reads steady columns
 * alone, so it finds the same rows whether they are adjusted or not.
 */
export function reachOf(
  stage: Stage,
  change: Rules,
  some: readonly Rule[],
  columns: readonly Column[],
  or = 'false',
): Sql {
  const binder = new Binder(stage.dialect, stage.node, steadyColumns(stage, change, columns));
  const reaches = some.map(({ conditions }) =>
    conditions.flatMap((each) => new Problems().attempt(() => binder.condition(each)) ?? []),
  );
  if (reaches.some((terms) => !terms.length)) return 'true';
  return joinSql([or, ...reaches.map((terms) => sql`(${allOf(terms)})`)], ' or ');
}
