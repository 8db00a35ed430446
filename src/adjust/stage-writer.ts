import { isIncremental, type Rule, rowKeyOf, versionsOf } from '../compile/index.js';
import {
  type Build,
  hasAuditColumns,
  type Materialization,
  stampsOf,
  type Written,
  warn,
} from '../materialize/index.js';
import { enclosed, type Sql, sql, writtenAt } from '../sql/index.js';
import { checkRules } from './rules/bind.js';
import { type Evaluation, evaluate, type Rows, writeBack } from './rules/evaluate.js';
import { addMarks } from './rules/marks.js';
import { adjustingSelect, withMarks } from './rules/view-select.js';
import { keepsHistory, placeOfRules } from './stages.js';
import type { NodeState } from './trail/ledger.js';
import { Originals } from './trail/originals.js';
import { Trail } from './trail/trail.js';

/** The rules of one write of a stage. */
export interface StageRules {
  readonly rules: readonly Rule[];
  /** The rules that it had until now. */
  readonly former: readonly Rule[];
  readonly before: NodeState | undefined;
  /** The rows whose rules are worked out again. */
  readonly scope: Sql;
  readonly keepsTrail: boolean;
}

/** The materialization with the stage's rules, and their audit trail, at work in it. */
export function withRules(materialization: Materialization, given: StageRules): Materialization {
  const writers = { select: inSelect, batch: inBatch, table: inTable };
  return (build) => writers[placeOfRules(build.node, build.scope.compiler.manifest)](build, materialization, given);
}

async function inSelect(given: Build, materialization: Materialization, stage: StageRules): Promise<Written> {
  const build = { ...given, select: await withMarks(given) };
  const { session, node, select } = build;
  await adjust(build, sql`${enclosed(select)} as unadjusted`, { ...stage, scope: 'true' }, true);
  await session.drop(new Originals(session, node).name);
  return materialization({ ...build, select: adjustingSelect(build, await session.describe(select), stage.rules) });
}

/** The select runs once, so that the trail tells of the very rows that are written. */
async function inBatch(build: Build, materialization: Materialization, stage: StageRules): Promise<Written> {
  const { session, node } = build;
  return session.withScratch(await withMarks(build), async (batch) => {
    await adjust(build, batch, stage, !keepsHistory(node), batch);
    return materialization({ ...build, select: writtenAt(`select * from ${batch}`, node.place) });
  });
}

async function inTable(build: Build, materialization: Materialization, stage: StageRules): Promise<Written> {
  const { session, dialect, node } = build;
  // Before the load, since DuckDB cannot alter a table whose rows its transaction has changed.
  if (isIncremental(node) && (await session.find(node.relation))?.kind === 'table') await addMarks(build);
  const written = await materialization(build);
  if ((await session.find(node.relation))?.kind !== 'table') {
    throw node.config.error('materialized', "a project's own materialization must make a table for rules to adjust");
  }
  await addMarks(build);
  const table = dialect.qualified(node.relation);
  await adjust(build, table, stage, Boolean(written.isNew) && !isIncremental(node), table);
  return written;
}

/** Applies the rules to `rows`, which follows `from`, and writes the result into `table` if they are one. */
async function adjust(build: Build, rows: Sql, stage: StageRules, isRebuilt: boolean, table?: string): Promise<void> {
  const { session, node, dialect, scope } = build;
  const { rules, former, before, keepsTrail } = stage;
  const { dataDate = '' } = scope.basis;
  if (node.rules) checkRules(dialect, node, await session.describe(sql`select * from ${rows}`), dataDate);
  const originals = new Originals(session, node);
  if (!rules.length && !before?.rules.length) return;

  await session.withScratchTables(async (scratch) => {
    // Once its last rule is gone, a stage need no longer have a key.
    const source: Rows = { session, node, rows, scope: stage.scope, scratch };
    const evaluation =
      rules.length || (keepsHistory(node) && rowKeyOf(node).length) ? await evaluate(source, rules) : undefined;
    const trail = new Trail({ session, node, basis: scope.basis });
    const inScope =
      evaluation && keepsHistory(node)
        ? sql`row_key in (select ${evaluation.keyText} from ${rows})`
        : await originals.effectsIn(rules.length ? stage.scope : 'true');
    const difference = await trail.settle(originals.effects, evaluation?.effects, inScope, scratch);
    if (keepsTrail) await trail.append(difference, isRebuilt && before?.dataDate !== dataDate);
    await trail.appendRules(former, rules, keepsTrail);
    if (table === dialect.qualified(node.relation)) await stampChanged(build, difference, before, evaluation);
    if (keepsHistory(node)) await warnOfMembers(build, originals, difference, rules);
    else if (table && evaluation) await originals.keep(table, evaluation, stage.scope);
    else if (!rules.length) for (const name of [originals.name, originals.effects]) await session.drop(name);
    if (table && evaluation) await writeBack(source, table, evaluation);
  });
}

/** Before the originals are kept, which then have the new stamps too. */
async function stampChanged(
  build: Build,
  difference: string,
  before: NodeState | undefined,
  evaluation: Evaluation | undefined,
): Promise<void> {
  const { session, dialect, node } = build;
  if (!hasAuditColumns(node)) return;
  const keyText = evaluation?.keyText ?? (await new Originals(session, node).keyText(before?.key ?? []));
  await session.query(`
    update ${dialect.qualified(node.relation)} set ${(await stampsOf(build)).ofChange}
    where ${keyText} in (select row_key from ${difference} where side <> 0)`);
}

/** A dimension's rules work on what each load brings, and a member is never taken out. */
async function warnOfMembers(
  build: Build,
  { effects }: Originals,
  difference: string,
  rules: readonly Rule[],
): Promise<void> {
  const { session, dialect, node } = build;
  const has = async (rows: string): Promise<boolean> =>
    (await session.query(`select 1 from ${rows} limit 1`)).rows.length > 0;
  const versions = ['', ...versionsOf(rules)].map((each) => dialect.literal(each));
  const isDropped = `${difference} where side > 0 and field is null`;
  const expires = node.star?.kind === 'dimension' && node.star.expires;
  if (!expires && (await session.find(node.relation)) && (await has(isDropped))) {
    const message = `a rule excludes members of '${node.name}', and those that it already has stay, since facts may point at them`;
    warn(build, 'HistoryNotReadjusted', {
      message,
      hint: "set 'deletes: expire', or start again with --reset-history",
    });
  }
  if (await has(`${dialect.qualified(effects)} where rule_version not in (${versions.join(', ')})`)) {
    const message = `members of '${node.name}' that its select no longer gives keep the values of a rule that is withdrawn`;
    warn(build, 'HistoryNotReadjusted', { message, hint: 'load them again, or start again with --reset-history' });
  }
}
