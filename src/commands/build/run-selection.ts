import type { Node, ResourceType } from '../../compile/index.js';
import { Problems } from '../../errors/index.js';
import { runDates, withReports } from '../../passes/index.js';
import { findMissingParents, testsOfFileSources } from '../../run/index.js';
import {
  hasContent,
  type OpenProject,
  type RunOptions,
  type RunResult,
  reportMissingVars,
  type Selected,
  selectNodes,
  summarize,
  warnIfNone,
  withProject,
} from '../../workspace/index.js';
import { withSeedSamples } from './seed-samples.js';

/** What `build`, `run`, `test`, `seed` and `snapshot` do, each for its own types of node. */
export function runSelection(command: string, types: readonly ResourceType[], options: RunOptions): Promise<RunResult> {
  const choose = (project: OpenProject): Promise<Node[]> => nodesToRun(project, types);
  if (options.dryRun)
    return withProject(command, options, async (project) => (await import('./dry-run.js')).dryRun(project, choose));
  return withReports(command, options, async (project) => {
    const result = await runDates(withDefaults(project), await choose(project));
    return options.show ? withSeedSamples(project, result) : result;
  });
}

async function nodesToRun(project: OpenProject, types: readonly ResourceType[]): Promise<Node[]> {
  const selected = selectNodes(project, types);
  const chosen = selected.nodes.filter(hasContent);
  warnIfNone(project, chosen);
  const nodes = [...chosen, ...(await missingParents(project, { ...selected, nodes: chosen }, types))];
  const isAudited = project.call.command === 'build' && project.options.indirectSelection !== 'empty';
  if (isAudited) nodes.push(...testsOfFileSources(project.dag, nodes, new Set(selected.excluded)));
  const problems = new Problems();
  if (project.setup.file.policy.isStrict) reportMissingVars(nodes, problems);
  problems.throwIfAny();
  return nodes;
}

async function missingParents(
  project: OpenProject,
  { nodes, excluded }: Selected,
  types: readonly ResourceType[],
): Promise<Node[]> {
  const { manifest, dag, pool, call, options, passOptions } = project;
  const { file, settings } = manifest.project.root;
  const isOn =
    options.buildMissingParents ?? settings.get('build-missing-parents')?.boolean() ?? file.policy.buildsMissingParents;
  // `test` only reads.
  if (!isOn || call.command === 'test') return [];
  const wanted = {
    selected: new Set(nodes.map((node) => node.uniqueId)),
    excluded: new Set([...excluded, ...(passOptions.binding?.nodeIds ?? [])]),
    withTests: types.includes('test') && options.indirectSelection !== 'empty',
  };
  const missing = await pool.use((session) => findMissingParents(dag, session, wanted));
  if (missing.nodes.length)
    call.emit({
      type: 'missingParents',
      nodes: missing.nodes.map(summarize).sort((a, b) => a.name.localeCompare(b.name)),
    });
  return [...missing.nodes, ...missing.tests];
}

function withDefaults(project: OpenProject): OpenProject {
  const { options, manifest } = project;
  const skipUnchanged = options.skipUnchanged ?? manifest.project.root.settings.get('skip-unchanged')?.boolean();
  return { ...project, options: { ...options, skipUnchanged } };
}
