import { makesRelation } from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import { Passes, withReports } from '../passes/index.js';
import { cloneAll } from '../run/index.js';
import { type RunResult, type SelectOptions, selectNodes, warnIfNone, writeArtifacts } from '../workspace/index.js';

/** The options of `clone`. */
export interface CloneOptions extends SelectOptions {
  /** Also replaces the relations that this target already has. */
  readonly fullRefresh?: boolean | undefined;
}

/**
 * Makes the selected nodes views of their relations in the environment that `state` describes.
 *
 * @example
 * await clone({ projectDir: 'shop', state: 'prod-artifacts' });
 */
export function clone(options: CloneOptions): Promise<RunResult> {
  return withReports('clone', options, async (project) => {
    const originals = (project.deferBaseline ?? project.baseline)?.relations();
    if (!originals)
      throw new StarloomError({ message: 'there is nothing to clone from', hint: 'name a manifest with --state' });
    const nodes = selectNodes(project, ['model', 'seed', 'snapshot']).nodes.filter(makesRelation);
    warnIfNone(project, nodes);
    const passes = new Passes(project);
    const ids = nodes.map((node) => node.uniqueId);
    const context = passes.context(project, ids);
    writeArtifacts(
      project,
      context.compiler,
      await cloneAll(context, new Set(ids), originals, project.isStateTheTarget),
    );
    return passes.result();
  });
}
