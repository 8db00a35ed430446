import { type Compiled, isBuildNode, isEphemeral, type Manifest, makesRelation, type Shape } from '../compile/index.js';
import { MAIN_THREAD } from '../project/index.js';
import { messageOf, type Outcome, responseOf } from '../run/index.js';
import { metadata } from './metadata.js';
import { markRunRecorded } from './run-marker.js';
import type { TargetFolder } from './target-folder.js';

/** `run_results.json`, in dbt's format. */
export function writeRunResults(
  target: TargetFolder,
  manifest: Manifest,
  outcomes: readonly Outcome[],
  compiled: ReadonlyMap<string, Compiled>,
  moreArgs?: Shape,
): void {
  const { invocation } = manifest.project.basis;
  const resultShape = (outcome: Outcome): Shape => {
    const { node, status } = outcome;
    const hasCode = isBuildNode(node) && node.resourceType !== 'seed';
    const code = hasCode ? compiled.get(node.uniqueId)?.sql.text : undefined;
    const hasRelation = makesRelation(node) || (isBuildNode(node) && outcome.isStored);
    const message = messageOf(outcome);
    return {
      status,
      ...timingShape(outcome),
      adapter_response: responseOf(outcome),
      message: message && target.mask(message),
      failures: outcome.failures === undefined ? null : Math.round(outcome.failures),
      unique_id: node.uniqueId,
      compiled: hasCode ? code !== undefined : null,
      compiled_code: code ?? null,
      relation_name: hasRelation ? manifest.dialect.qualified(node.relation) : null,
      batch_results: null,
    };
  };
  const isWritten = target.writeResults('run_results.json', {
    metadata: metadata('run-results/v6', invocation),
    results: withoutEphemerals(outcomes).map(resultShape),
    elapsed_time: (Date.now() - invocation.startedAt.getTime()) / 1000,
    args: { ...invocation.args, ...moreArgs },
  });
  if (isWritten) markRunRecorded(target, invocation);
}

/** As in dbt, an ephemeral model that fails has no result: its error is in those of the nodes that it kept from running. */
function withoutEphemerals(outcomes: readonly Outcome[]): Outcome[] {
  const broken = new Map(outcomes.filter(({ node }) => isEphemeral(node)).map((each) => [each.node, each]));
  const blockers = new Set(outcomes.map(({ blockedBy }) => blockedBy));
  return outcomes.flatMap((outcome) => {
    if (broken.has(outcome.node) && blockers.has(outcome.node)) return [];
    const cause = outcome.blockedBy && broken.get(outcome.blockedBy);
    if (!cause) return outcome;
    return { ...outcome, message: `Compilation Error in the ephemeral model ${cause.node.name}: ${messageOf(cause)}` };
  });
}

export function timingShape({ startedAt, compiledAt, finishedAt, thread = MAIN_THREAD }: Outcome): Shape {
  const span = (name: string, from: Date, to: Date): Shape => ({ name, started_at: from, completed_at: to });
  return {
    timing: compiledAt ? [span('compile', startedAt, compiledAt), span('execute', compiledAt, finishedAt)] : [],
    thread_id: thread,
    execution_time: (finishedAt.getTime() - startedAt.getTime()) / 1000,
  };
}
