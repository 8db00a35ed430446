import { writeCompiled, writeManifest, writeRunResults, writeRunSql } from '../artifacts/index.js';
import { type Compiler, isBuildNode } from '../compile/index.js';
import type { Outcome } from '../run/index.js';
import type { OpenProject } from './open-project.js';

export interface ArtifactExtras {
  /** For a command that only renders. These take the place of the compiled SQL on disk, by unique id. */
  readonly texts?: ReadonlyMap<string, string>;
  /** For `run_results.json`, beside the command's flags. */
  readonly moreArgs?: Readonly<Record<string, unknown>>;
}

export function saveManifest({ artifacts, manifest }: OpenProject): void {
  writeManifest(artifacts, manifest);
}

export function writeArtifacts(
  { artifacts }: OpenProject,
  { manifest, compiled }: Compiler,
  outcomes: readonly Outcome[],
  { texts, moreArgs }: ArtifactExtras = {},
): void {
  for (const [id, { sql }] of compiled) {
    const node = manifest.nodes.get(id);
    if (node && isBuildNode(node)) writeCompiled(artifacts, node, texts?.get(id) ?? sql.text);
  }
  if (!texts) for (const each of outcomes) writeRunSql(artifacts, each, compiled.get(each.node.uniqueId)?.sql.text);
  writeManifest(artifacts, manifest, compiled);
  writeRunResults(artifacts, manifest, outcomes, compiled, moreArgs);
}
