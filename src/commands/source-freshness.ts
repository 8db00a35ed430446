import { join, relative, resolve } from 'node:path';
import { checkWritable, writeSources } from '../artifacts/index.js';
import { Passes, withReports } from '../passes/index.js';
import { hasFreshness } from '../quality/index.js';
import { execute } from '../run/index.js';
import { isS3 } from '../s3/index.js';
import { type RunResult, type SelectOptions, saveManifest, selectNodes, warnIfNone } from '../workspace/index.js';

/** The options of `sourceFreshness`. */
export interface SourceFreshnessOptions extends SelectOptions {
  /** A file to write in place of `target/sources.json`, or a URL on S3 to copy that to. */
  readonly output?: string | undefined;
}

/**
 * Checks how long ago each selected source was loaded. One that is past `error_after` has the status `fail`.
 *
 * @example
 * const { results } = await sourceFreshness({ projectDir: 'shop' });
 */
export function sourceFreshness(options: SourceFreshnessOptions = {}): Promise<RunResult> {
  return withReports('freshness', options, async (project) => {
    const { manifest, artifacts } = project;
    const { output } = options;
    const isRemote = output !== undefined && isS3(output);
    if (output && !isRemote) checkWritable(resolve(output), 'give --output another file');
    const sources = selectNodes(project, ['source']).nodes.filter(
      (node) => node.resourceType === 'source' && hasFreshness(node),
    );
    warnIfNone(project, sources);
    const passes = new Passes(project);
    const ids = sources.map((node) => node.uniqueId);
    const outcomes = ids.length ? await execute(passes.context(project, ids), new Set(ids)) : [];
    saveManifest(project);
    const isWritten = writeSources(
      artifacts,
      manifest,
      outcomes,
      output && !isRemote ? relative(artifacts.path, resolve(output)) : undefined,
    );
    if (isRemote && isWritten) await project.warehouse.s3.uploadFile(output, join(artifacts.path, 'sources.json'));
    return passes.result();
  });
}
