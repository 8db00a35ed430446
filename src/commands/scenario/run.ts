import { hasActiveHooks, Ledger, stageName } from '../../adjust/index.js';
import { type BuildNode, isEphemeral, isReferable, type Rule, rulesNotIn, staysWithNode } from '../../compile/index.js';
import { hasFailed } from '../../run/index.js';
import { type Comparison, checkFree, compare, variantsOf, type Yardstick, yardstickOf } from '../../scenario/index.js';
import type { Session } from '../../session/index.js';
import { checkFormat, ownSchema } from '../../state/index.js';
import { type OpenProject, toNodeResult } from '../../workspace/index.js';
import { type Built, schemasOf, withBuilt } from './build.js';
import { type Applied, controlOf, nodeNamed, notBuilt, type Plan, planOf } from './plan.js';
import type { ScenarioResult, ScenarioRunOptions, ScenarioRunResult } from './scenario.js';

/** What every scenario of a run is held against. */
interface Base {
  readonly model: BuildNode;
  readonly yardstick: Yardstick;
  readonly ledger: Ledger;
  readonly applied: Applied;
}

export async function runScenarios(project: OpenProject, options: ScenarioRunOptions): Promise<ScenarioRunResult> {
  const { manifest, pool, setup } = project;
  const { at = [], by = [], signal } = options;
  const stages = at.map((name) => nodeNamed(project, name));
  const variants = variantsOf(manifest, options.scenarios ?? [], stages);
  const model = nodeNamed(project, options.compare);
  const plans: Plan[] = [];
  const base = await pool.use(async (session) => {
    const read = await readBase(project, session, model, by);
    for (const variant of variants) plans.push(await planOf(project, session, read.ledger, variant));
    const schemas = plans.flatMap((plan) => schemasOf(project, plan));
    await checkFree(session, manifest, schemas);
    return read;
  });

  const scenarios: ScenarioResult[] = [];
  for (const plan of plans) {
    if (signal?.aborted) break;
    scenarios.push(await runPlan(project, plan, base));
  }
  const compared = plans.filter((_, index) => scenarios[index]?.comparison);
  const control = signal?.aborted ? undefined : controlOf(project, compared, model, base.applied);
  const drift =
    control &&
    (await withBuilt(project, control, base.ledger, (built, session) => comparisonOf(control, built, session, base)));
  const caveats = control ? driftCaveats(model, drift) : [];
  return {
    success: !signal?.aborted && scenarios.every(({ success }) => success),
    model: stageName(model),
    dataDate: setup.dates.end,
    by: base.yardstick.by.map(({ name }) => name),
    scenarios,
    drift: drift?.rowsChanged ? drift : null,
    caveats,
  };
}

async function readBase(
  project: OpenProject,
  session: Session,
  model: BuildNode,
  by: readonly string[],
): Promise<Base> {
  const { manifest } = project;
  if (isEphemeral(model))
    throw model.config.error('materialized', `'${model.name}' is ephemeral, so it has no rows to compare`);
  await checkFormat(session, ownSchema(manifest.warehouse), await session.schemas());
  if (!(await session.find(model.relation))) throw notBuilt(model.name);
  const columns = await session.describe(`select * from ${session.dialect.qualified(model.relation)}`);
  const ledger = await Ledger.read(session, manifest);
  const applied = await ledger.appliedRules(session);
  return { model, yardstick: yardstickOf(model, columns, by, manifest), ledger, applied };
}

function runPlan(project: OpenProject, plan: Plan, base: Base): Promise<ScenarioResult> {
  const { manifest, setup, call, options } = project;
  const nodes = [...manifest.nodes.values()].filter(isReferable);
  const only = (rules: readonly Rule[] = [], others: readonly Rule[] = []): string[] =>
    rulesNotIn(rules, others).map(({ id }) => id);
  const own = (node: BuildNode): readonly Rule[] => plan.rulesOf(node, setup.dates.end);
  return withBuilt(project, plan, base.ledger, async (built, session) => {
    const comparison = options.signal?.aborted ? undefined : await comparisonOf(plan, built, session, base);
    return {
      name: plan.name,
      at: plan.at ? stageName(plan.at) : null,
      schema: call.mask(plan.schema),
      success: comparison !== undefined && !built.outcomes.some(hasFailed),
      added: nodes.flatMap((node) => only(own(node), base.applied.get(node.uniqueId))),
      withdrawn: nodes.flatMap((node) => only(base.applied.get(node.uniqueId), own(node))),
      comparison: comparison ?? null,
      caveats: caveatsOf(project, plan, built, base.model).map((each) => call.mask(each)),
      results: built.outcomes.map((outcome) => toNodeResult(outcome, outcome.dataDate, call.secrets)),
    };
  });
}

/** Undefined when the model could not be built. One that the plan does not reach is the base's. */
async function comparisonOf(plan: Plan, built: Built, session: Session, base: Base): Promise<Comparison | undefined> {
  const { model, yardstick } = base;
  const relation = plan.nodes.includes(model) ? built.relations.get(model.uniqueId) : model.relation;
  return relation && compare(session, yardstick, relation);
}

/** What keeps the scenario's figures from being those of a warehouse that always had its rules. */
function caveatsOf({ dag }: OpenProject, { nodes }: Plan, { warnings }: Built, model: BuildNode): string[] {
  if (!nodes.includes(model)) return [`no rule in which it differs from the base reaches '${model.name}'`];
  const line = new Set([model.uniqueId, ...dag.ancestors([model.uniqueId])]);
  const ofNodes = nodes
    .filter(({ uniqueId }) => line.has(uniqueId))
    .flatMap((node) => {
      const { name, config, star } = node;
      const hasVersions = node.resourceType === 'snapshot' || (star?.kind === 'dimension' && star.history);
      const isByTime = node.resourceType === 'snapshot' && config.values.strategy === 'timestamp';
      const hooks = [...config.hooks('pre-hook'), ...config.hooks('post-hook')];
      return [
        hasVersions &&
          `'${name}' keeps the base's earlier versions${isByTime ? ', and takes a change only where its updated_at moves' : ''}`,
        hasActiveHooks(node) &&
          !hooks.every(staysWithNode) &&
          `the hooks of '${name}' that do other than change {{ this }} were not run`,
      ];
    });
  return [...new Set([...warnings.map(({ message }) => message), ...ofNodes.flatMap((each) => each || [])])];
}

function driftCaveats({ name }: BuildNode, drift: Comparison | undefined): string[] {
  if (!drift) return [`'${name}' could not be built with the base's own rules, so the base may be out of date`];
  if (!drift.rowsChanged) return [];
  const moved = drift.measures.filter(({ base, scenario }) => base !== scenario);
  const sizes = moved.map((each) => `${each.name} from ${each.base} to ${each.scenario}`).join(', ');
  return [
    `not all of the change comes from rules: with the base's own, ${drift.rowsChanged} of the rows of '${name}' ` +
      `change${sizes && ` (${sizes})`}. Either the base is out of date, and 'starloom build' mends it, or the rows ` +
      'depend on a clock, on chance or on a hook',
  ];
}
