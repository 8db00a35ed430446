import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Invocation } from '../project/index.js';
import type { TargetFolder } from './target-folder.js';

/**
 * Is in the target folder from before a run's first write until its `run_results.json` is there. So if a run is
 * killed, or cannot write its results, it shows that the results in the folder are those of an earlier run.
 */
const MARKER = 'starloom_run.pending';

function markerText({ id, startedAt }: Invocation): string {
  return `${startedAt.toISOString()} ${id}\n`;
}

function readMarker(folder: string): string | undefined {
  try {
    return readFileSync(join(folder, MARKER), 'utf8');
  } catch {
    return undefined;
  }
}

export function markRunPending(target: TargetFolder, invocation: Invocation): void {
  target.write(MARKER, markerText(invocation));
}

/** The marker of a run that has begun meanwhile stays. */
export function markRunRecorded(target: TargetFolder, invocation: Invocation): void {
  if (readMarker(target.path) === markerText(invocation)) target.remove(MARKER);
}

/** Whether a run that left no results in `folder` began after the one whose results are there. */
export function hasLaterRun(folder: string): boolean {
  const marker = readMarker(folder);
  if (marker === undefined) return false;
  try {
    const { metadata } = JSON.parse(readFileSync(join(folder, 'run_results.json'), 'utf8'));
    const recordedAt = Date.parse(metadata.invocation_started_at ?? metadata.generated_at);
    // A full disk leaves the marker empty, and then its time is NaN.
    return !(recordedAt >= Date.parse(marker.split(' ')[0] ?? ''));
  } catch {
    return true;
  }
}
