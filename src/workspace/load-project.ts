import { type CacheOptions, type Manifest, makesRelation, type Node, readManifest } from '../compile/index.js';
import { lineAt, type Problems } from '../errors/index.js';
import { Dag, NamedSelectors } from '../graph/index.js';
import { materializationOf } from '../materialize/index.js';
import { checkInstalled } from '../packages/index.js';
import { type Invocation, loadWithUnsaved, type Project, targetDict } from '../project/index.js';
import { readSlas } from '../quality/index.js';
import { sourceOverwrite } from '../run/index.js';
import { Dict } from '../template/index.js';
import type { Target } from './target.js';

/** A project as it is on one date. */
export interface Loaded {
  readonly manifest: Manifest;
  readonly dag: Dag<Node>;
}

/** Reports its mistakes to `problems`. */
export function load(
  target: Target,
  invocation: Invocation,
  dataDate: string,
  problems: Problems,
  caching?: (project: Project) => CacheOptions | undefined,
): Loaded {
  const { setup, warehouse, threads } = target;
  const { name, profileName } = setup.output;
  const about = Dict.of({ type: warehouse.driver.type, threads, name, target_name: name, profile_name: profileName });
  const basis = {
    invocation,
    dataDate,
    mimicsDbt: setup.file.policy.mimicsDbt,
    target: targetDict(new Dict([...warehouse.settings, ...about]), setup.output, invocation),
  };
  checkInstalled(setup.file, invocation);
  const project = loadWithUnsaved(setup.file, basis, problems, target.unsaved);
  const manifest = readManifest(project, warehouse, problems, caching?.(project));
  const dag = new Dag(manifest.nodes);
  dag.reportCycles(problems);
  problems.attempt(() => new NamedSelectors(manifest.project.selectors));
  readSlas(manifest, problems);
  if (setup.file.policy.isStrict) checkStrictly(manifest, problems);
  return { manifest, dag };
}

/** What dbt lets pass until the node is run, or for ever. */
function checkStrictly(manifest: Manifest, problems: Problems): void {
  for (const node of manifest.nodes.values()) {
    if (!makesRelation(node)) continue;
    problems.attempt(() => materializationOf(node, manifest), node.place);
    const overwrite = problems.attempt(() => sourceOverwrite(node, manifest));
    if (overwrite) problems.error(overwrite);
  }
  const ownFiles = new Set([
    manifest.project.root.file.name,
    ...manifest.project.root.properties.map(({ shownPath }) => shownPath),
  ]);
  problems.promote(
    ({ event, place }) => event === 'DuplicateYAMLKeysDeprecation' && !!place && ownFiles.has(lineAt(place).path),
  );
  // A var need only be set for the nodes that run. But where there are mistakes anyway, the list should be whole.
  if (problems.errorCount) reportMissingVars([...manifest.nodes.values()], problems);
}

export function keepsHistory({ manifest }: Loaded): boolean {
  const { file, settings } = manifest.project.root;
  return settings.get('history')?.boolean() ?? file.policy.keepsHistory;
}

export function reportMissingVars(nodes: readonly Node[], problems: Problems): void {
  for (const each of nodes.flatMap((node) => node.dependencies.missingVars ?? [])) problems.error(each);
}
