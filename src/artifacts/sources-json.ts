import { type Manifest, nodeShape, type Shape } from '../compile/index.js';
import { messageOf, type Outcome, responseOf } from '../run/index.js';
import { toPlain } from '../template/index.js';
import { metadata } from './metadata.js';
import { timingShape } from './run-results-json.js';
import type { TargetFolder } from './target-folder.js';

/** What dbt writes for a source with no rows. */
const NEVER = new Date('0001-01-01T00:00:00Z');

/** `sources.json`, in dbt's format. Gives whether it was written. */
export function writeSources(
  target: TargetFolder,
  manifest: Manifest,
  outcomes: readonly Outcome[],
  path = 'sources.json',
): boolean {
  const { invocation } = manifest.project.basis;
  const resultShape = (outcome: Outcome): Shape => {
    const { node, freshness } = outcome;
    if (!freshness)
      return { unique_id: node.uniqueId, error: target.mask(messageOf(outcome) ?? ''), status: 'runtime error' };
    const { loadedAt = NEVER, checkedAt } = freshness;
    return {
      unique_id: node.uniqueId,
      max_loaded_at: withOffset(loadedAt),
      snapshotted_at: withOffset(checkedAt),
      max_loaded_at_time_ago_in_s: (checkedAt.getTime() - loadedAt.getTime()) / 1000,
      status: outcome.status === 'fail' ? 'error' : outcome.status,
      criteria: nodeShape(node, manifest, toPlain).freshness,
      adapter_response: responseOf(outcome),
      ...timingShape(outcome),
    };
  };
  return target.writeResults(path, {
    metadata: metadata('sources/v3', invocation),
    results: outcomes.filter(({ node }) => node.resourceType === 'source').map(resultShape),
    elapsed_time: (Date.now() - invocation.startedAt.getTime()) / 1000,
  });
}

/** As Python's `isoformat` gives a time in UTC. */
function withOffset(time: Date): string {
  return time.toISOString().replace('Z', '000+00:00').replace('.000000', '');
}
