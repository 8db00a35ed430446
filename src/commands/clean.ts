import { existsSync, realpathSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { Problems } from '../errors/index.js';
import {
  contains,
  earlySetting,
  findProjectDirectory,
  readProjectFile,
  shownPath,
  sourceFolders,
} from '../project/index.js';
import { CommandCall, type ProjectOptions } from '../workspace/index.js';

/** The options of `clean`. */
export interface CleanOptions extends ProjectOptions {
  /** False also removes the `clean-targets` that lie outside the project. */
  readonly cleanProjectFilesOnly?: boolean | undefined;
}

/** What `clean` gives. */
export interface CleanResult {
  /** From the project's folder. */
  readonly removed: readonly string[];
}

/**
 * Removes the project's `clean-targets`, by default its target folder. It refuses all if one holds source files.
 *
 * @example
 * await clean({ projectDir: 'shop' });
 */
export async function clean(options: CleanOptions = {}): Promise<CleanResult> {
  const call = new CommandCall('clean', options);
  return call.guard(() => {
    const problems = new Problems();
    const directory = realpathSync(findProjectDirectory(options.projectDir));
    const file = readProjectFile(directory, directory, problems);
    const listed = earlySetting(file, 'clean-targets', call);
    const configured = earlySetting(file, 'target-path', call);
    const paths = (listed?.texts() ?? [options.targetPath ?? configured?.text() ?? 'target']).map((each) =>
      withRealParent(resolve(directory, each)),
    );
    const sources = [file.name, '.git', ...Object.values(sourceFolders(file.yaml)).flat()].map((each) =>
      resolve(directory, each),
    );
    for (const path of paths) {
      const holdsSources = sources.some((source) => contains(path, source) || contains(source, path));
      if (!holdsSources && (contains(directory, path) || options.cleanProjectFilesOnly === false)) continue;
      const reason = holdsSources ? "holds the project's own files" : 'is outside the project';
      const message = `will not remove '${shownPath(directory, path) || '.'}', which ${reason}`;
      problems.error({ message, place: (listed ?? configured)?.place });
    }
    call.report(problems);
    const removed = paths.filter((path) => existsSync(path));
    for (const path of removed) rmSync(path, { recursive: true, force: true });
    return { removed: removed.map((path) => shownPath(directory, path)) };
  });
}

/** A link on the way could lead out of the project. A link at the end is removed itself, and not followed. */
function withRealParent(path: string): string {
  return existsSync(dirname(path)) ? join(realpathSync(dirname(path)), basename(path)) : path;
}
