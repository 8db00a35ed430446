import type { FigureChange, RuleTrial } from '../../adjust/index.js';
import {
  areSameRules,
  type BuildNode,
  Compiler,
  fileSourcesOf,
  isReferable,
  makesRelation,
  type Rule,
  type RuleStatus,
  rulesInForce,
  statusOf,
} from '../../compile/index.js';
import { didYouMean, StarloomError } from '../../errors/index.js';
import { findMissingParents, loadForNow, rehearse } from '../../run/index.js';
import type { Session } from '../../session/index.js';
import { checkFormat, ownSchema } from '../../state/index.js';
import type { Cell } from '../../warehouse/index.js';
import {
  type NodeSummary,
  type OpenProject,
  type ProjectOptions,
  summarize,
  withProject,
} from '../../workspace/index.js';

const DEFAULT_SAMPLE = 5;

/** The options of `adjustPreview`. */
export interface AdjustPreviewOptions extends ProjectOptions {
  /**
   * Rule ids, whatever their status. They are shown against the rules in force without them.
   * Default: the rules in force and the drafts, against the warehouse as it is.
   */
  readonly rules?: readonly string[] | undefined;
  /** How many rows of each rule to show. Default 5. */
  readonly sample?: number | undefined;
}

/** What one previewed rule would do to its stage's rows. */
export interface PreviewedRule extends RuleTrial {
  readonly ruleId: string;
  readonly stage: string;
  readonly reason: string | null;
  readonly status: RuleStatus;
  /** Whether the warehouse's rows have it already, as it is written now. */
  readonly isApplied: boolean;
}

/** What the previewed rules would do to one node's figures. */
export interface PreviewedNode extends NodeSummary {
  readonly rows: FigureChange;
  readonly measures: readonly (FigureChange & { readonly name: string; readonly rollUp: string })[];
}

/** What `adjustPreview` gives. */
export interface AdjustPreviewResult {
  readonly dataDate: string;
  readonly rules: readonly PreviewedRule[];
  /** The ids of rules that the warehouse's rows have, and would lose. */
  readonly withdrawn: readonly string[];
  /** The stages whose rules would change, and their descendants, each after its parents. */
  readonly nodes: readonly PreviewedNode[];
}

type RulesByStage = ReadonlyMap<BuildNode, readonly Rule[]>;

/**
 * What rules would do to their rows and to every figure downstream. The warehouse is left as it was.
 *
 * @example
 * const { nodes } = await adjustPreview({ projectDir: 'shop', rules: ['late_fees'] });
 */
export function adjustPreview(options: AdjustPreviewOptions = {}): Promise<AdjustPreviewResult> {
  const { sample = DEFAULT_SAMPLE, ...rest } = options;
  return withProject('adjust preview', rest, async (project) => {
    if (!Number.isInteger(sample) || sample < 0) throw new StarloomError('--sample takes a whole number, 0 or more');
    await project.pool.use(async (session) =>
      checkFormat(session, ownSchema(project.warehouse), await session.schemas()),
    );
    return project.pool.sandbox((session) => previewOn(project, session, options.rules ?? [], sample));
  });
}

/** It is `adjust apply` twice over in one sandbox: to the rules before, and then to those after. */
async function previewOn(
  project: OpenProject,
  session: Session,
  ids: readonly string[],
  sample: number,
): Promise<AdjustPreviewResult> {
  const { manifest, dag, setup, passOptions } = project;
  const { Adjuster, figureChange, Ledger, measuresOf, stageName, totalsOf, tryRules } = await import(
    '../../adjust/index.js'
  );
  const { dialect } = session;
  const dataDate = setup.dates.end;
  const nodes = [...manifest.nodes.values()].filter(isReferable);
  refuseUnknown(ids, nodes);
  const ledger = await Ledger.read(session, manifest);
  const applied = await ledger.appliedRules(session);
  const isAsked = (rule: Rule): boolean =>
    ids.length ? ids.includes(rule.id) : ['in force', 'draft'].includes(statusOf(rule, dataDate));
  const byStage = (pick: (node: BuildNode) => readonly Rule[]): RulesByStage =>
    new Map(nodes.map((node) => [node, pick(node)]));
  const after = byStage(({ rules = [] }) =>
    rules.filter((rule) => isAsked(rule) || statusOf(rule, dataDate) === 'in force'),
  );
  const before = ids.length
    ? byStage(({ rules }) => rulesInForce(rules, dataDate).filter((rule) => !isAsked(rule)))
    : byStage(({ uniqueId }) => applied.get(uniqueId) ?? []);
  const changed = nodes
    .filter((node) => !areSameRules(before.get(node), after.get(node)))
    .map(({ uniqueId }) => uniqueId);
  const stages = nodes.filter(({ rules }) => rules?.some(isAsked));
  const reached = [...new Set([...changed, ...dag.descendants(changed)])]
    .map((id) => dag.get(id))
    .filter(makesRelation);

  const compiler = new Compiler(manifest, [], {
    ...passOptions,
    dates: { kind: 'date', start: dataDate, end: dataDate },
  });
  const bringTo = async (rules: RulesByStage, more: readonly BuildNode[]): Promise<BuildNode[]> => {
    const options = { rulesOf: (node: BuildNode) => rules.get(node) ?? [], isApply: true, keepsTrail: false };
    const adjuster = new Adjuster(compiler, dag, ledger, options);
    return rehearse(
      { manifest, compiler, session, adjuster },
      await withMissing(project, session, adjuster.outOfLine(), more),
    );
  };
  await bringTo(before, [...stages, ...reached]);

  const measured = new Map<BuildNode, { measures: ReturnType<typeof measuresOf>; totals: readonly Cell[] }>();
  for (const node of reached) {
    const relation = dialect.qualified(node.relation);
    const measures = measuresOf(node, await session.describe(`select * from ${relation}`), manifest);
    measured.set(node, { measures, totals: await totalsOf(session, relation, measures) });
  }
  const previewed: PreviewedNode[] = [];
  for (const node of await bringTo(after, [])) {
    const { measures = [], totals } = measured.get(node) ?? {};
    if (!totals) continue;
    const later = await totalsOf(session, dialect.qualified(node.relation), measures);
    const changeAt = (index: number): FigureChange =>
      figureChange(dialect, measures[index - 1], totals[index] ?? null, later[index] ?? null);
    previewed.push({
      ...summarize(node),
      rows: changeAt(0),
      measures: measures.map(({ column, rollUp }, index) => ({ name: column.name, rollUp, ...changeAt(index + 1) })),
    });
  }

  // Last, so that each rule meets its rows as the rules upstream will leave them.
  const rules: PreviewedRule[] = [];
  for (const node of stages) {
    const asked = node.rules?.filter(isAsked) ?? [];
    const trials = await tryRules(compiler, session, ledger, node, {
      rules: after.get(node) ?? [],
      asked,
      sample,
    });
    for (const [index, trial] of trials.entries()) {
      const rule = asked[index] as Rule;
      const isApplied = applied.get(node.uniqueId)?.some(({ version }) => version === rule.version) ?? false;
      rules.push({
        ruleId: rule.id,
        stage: stageName(node),
        reason: rule.reason,
        status: statusOf(rule, dataDate),
        isApplied,
        ...trial,
      });
    }
  }

  const kept = new Set([...after.values()].flat().map(({ id }) => id));
  const withdrawn = [...before.values()].flat().flatMap(({ id }) => (kept.has(id) ? [] : id));
  return { dataDate, rules, withdrawn, nodes: previewed };
}

function refuseUnknown(ids: readonly string[], nodes: readonly BuildNode[]): void {
  const known = nodes.flatMap(({ rules = [] }) => rules.map(({ id }) => id));
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown !== undefined)
    throw new StarloomError({ message: `there is no rule '${unknown}'`, hint: didYouMean(unknown, known) });
}

/** `nodes`, with those of `needed` and of all their ancestors that the warehouse lacks, whose files are loaded. */
async function withMissing(
  project: OpenProject,
  session: Session,
  nodes: readonly BuildNode[],
  needed: readonly BuildNode[],
): Promise<BuildNode[]> {
  const { manifest, dag, options, passOptions } = project;
  const all = new Set(nodes);
  for (const node of needed) if (!(await session.find(node.relation))) all.add(node);
  const selected = new Set([...nodes, ...needed].map(({ uniqueId }) => uniqueId));
  const excluded = new Set(passOptions.binding?.nodeIds);
  const missing = await findMissingParents(dag, session, { selected, excluded, withTests: false });
  for (const node of missing.nodes.filter(isReferable)) all.add(node);
  await loadForNow({ manifest, signal: options.signal }, session, [
    ...new Set([...all].flatMap((node) => fileSourcesOf(node, dag.nodes))),
  ]);
  return [...all];
}
