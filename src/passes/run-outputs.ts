import { join, resolve } from 'node:path';
import { checkWritable, markRunPending, writeManifest } from '../artifacts/index.js';
import type { OpenProject } from '../workspace/index.js';

/** Makes sure that a run's files can be written, while nothing has been loaded yet. */
export function checkOutputs({ artifacts, options }: OpenProject): void {
  checkWritable(join(artifacts.path, 'starloom_trial'), 'choose a folder with --target-path', artifacts.path);
  if (options.junit !== undefined) checkWritable(resolve(options.junit), 'give --junit another file');
}

/**
 * Call before a run's first write. From here `retry` refuses an earlier run's results, and an artifact that cannot
 * be written is a warning, since an error would have a scheduler load the same rows again.
 */
export function beginRun({ artifacts, call }: OpenProject): void {
  if (artifacts.toleratesFailures) return;
  // It leaves run_results.json alone.
  if (call.command !== 'freshness') markRunPending(artifacts, call);
  artifacts.tolerateFailures((problem) => call.notice({ event: 'ArtifactNotWritten', ...problem }));
}

/** For the tools that follow a run's log, and look its nodes up in `manifest.json` while it goes on. */
export function announceManifest({ artifacts, manifest, call, options, isStateTheTarget }: OpenProject): void {
  // If the run were stopped, the next `state:modified` would take what it had not built for unchanged.
  if (isStateTheTarget || options.writeJson === false) return;
  writeManifest(artifacts, manifest);
  call.emit({ type: 'manifestWritten', path: join(artifacts.path, 'manifest.json') });
}
