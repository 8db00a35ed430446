import { isBuildNode, isEphemeral, isFileSource, makesRelation } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import { type RelationName, relationKey } from '../sql/index.js';
import { openAdjuster, retireStage } from './adjusting.js';
import type { RunContext } from './context.js';
import { holdingLandings, sourcesToLoad } from './landing.js';
import { buildNode } from './nodes/build-node.js';
import { compileNode } from './nodes/compile-nodes.js';
import { loadSource } from './nodes/load-source.js';
import { cloneNode, freshnessOf, unitTestNode } from './nodes/other-nodes.js';
import { runTest } from './nodes/run-test.js';
import { attempt, isBlocking, type Outcome } from './outcome.js';
import { plan, type Step } from './plan/plan.js';
import { prepareWarehouse, sweepWarehouse } from './prepare.js';
import { hooksAt, isUnrenderedHook, runHooksAt } from './run-hooks.js';
import { runSteps } from './run-steps.js';
import { trialGuard } from './trial-guard.js';

/** Builds and tests the selected nodes, between the project's run hooks. The file sources that they read are loaded. */
export async function execute(context: RunContext, selected: ReadonlySet<string>): Promise<Outcome[]> {
  const { manifest, dag, listener, signal } = context;
  const nodes = [...selected].map((id) => dag.get(id));
  const hooks = [...hooksAt(manifest, 'on-run-start'), ...hooksAt(manifest, 'on-run-end')];
  await prepareWarehouse(context, nodes);
  context.pool.guard = await trialGuard(context, selected);
  const sources = context.checksFreshness ? [] : await sourcesToLoad(context, nodes);
  const stepContext = { ...context, adjuster: await openAdjuster(context, nodes) };
  const skipper = context.skipsUnchanged
    ? await (await import('./unchanged/skipper.js')).Skipper.open(stepContext)
    : undefined;
  const working = new Set([...nodes, ...sources]);
  listener.planned([...working].filter((node) => !isEphemeral(node)).length + hooks.length);

  const opening = await runHooksAt(context, 'on-run-start');
  const { file, settings } = manifest.project.root;
  const heedsHooks =
    settings.get('flags')?.get('skip_nodes_if_on_run_start_fails')?.boolean() ?? file.policy.stopsAfterFailedStartHook;
  const isForbidden = opening.some(isUnrenderedHook);
  const stop = isForbidden || (heedsHooks && opening.some(isBlocking)) ? 'an on-run-start hook failed' : undefined;
  const steps = plan(context, new Set([...working].map((node) => node.uniqueId)), context.testsHoldUp ?? false);
  const outcomes = await holdingLandings(context, sources, () =>
    runSteps(
      context,
      steps,
      (step, failed) => {
        const run = (): Promise<Outcome[]> => runStep(stepContext, step, failed);
        return skipper ? skipper.step(step, run) : run();
      },
      stop,
    ),
  );
  if (sources.length || nodes.some(makesRelation)) await sweepWarehouse(context);
  const seenByHooks = [...opening.filter(({ status }) => status === 'error'), ...outcomes];
  const closing = signal?.aborted || isForbidden ? [] : await runHooksAt(context, 'on-run-end', seenByHooks);
  await skipper?.close();
  return [...opening, ...outcomes, ...closing];
}

/**
 * Points each of the selected nodes at its relation in another environment. Where the originals come from this
 * project's own artifacts, a node that is its own original shows that the other environment's were overwritten.
 */
export async function cloneAll(
  context: RunContext,
  selected: ReadonlySet<string>,
  originals: ReadonlyMap<string, RelationName>,
  areOwnArtifacts = false,
): Promise<Outcome[]> {
  const nodes = [...selected].map((id) => context.dag.get(id)).filter(makesRelation);
  await prepareWarehouse(context, nodes);
  context.listener.planned(nodes.length);
  const steps = nodes.map((node) => ({ id: node.uniqueId, node, doesWork: true, needs: [], after: [], audits: [] }));
  return runSteps(context, steps, async ({ node, id }) => {
    const original = originals.get(id);
    if (!areOwnArtifacts || !original || relationKey(original) !== relationKey(node.relation))
      return [await cloneNode(context, node, original)];
    const message = '--state describes this very relation, so there is nothing to clone it from';
    return [await attempt(node, () => Promise.reject(new StarloomError(message)))];
  });
}

async function runStep(context: RunContext, { node, audits }: Step, failed: ReadonlySet<string>): Promise<Outcome[]> {
  if (node.resourceType === 'source') {
    const loads = isFileSource(node) && !context.checksFreshness;
    return loads ? loadSource(context, node, audits) : [await freshnessOf(context, node)];
  }
  if (!isBuildNode(node)) {
    const { unitTest } = node;
    return [
      await (unitTest ? unitTestNode(context, node, unitTest) : attempt(node, async () => ({ status: 'no-op' }))),
    ];
  }
  if (node.resourceType === 'test') return [await runTest(context, node)];
  if (!isEphemeral(node)) return buildNode(context, node, audits, failed);
  await retireStage(context, node);
  return [await compileNode(context, node)];
}
