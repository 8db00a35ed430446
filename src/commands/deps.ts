import { Problems } from '../errors/index.js';
import { type InstallOptions, type InstallResult, loadInstaller } from '../packages/index.js';
import { findProjectDirectory, readProjectFile } from '../project/index.js';
import { CommandCall, type ProjectOptions } from '../workspace/index.js';

/** The options of `deps`. */
export type DepsOptions = ProjectOptions & InstallOptions;
/** What `deps` gives. */
export type DepsResult = InstallResult;

/**
 * Installs the project's packages, at the versions of `package-lock.yml` when it is current. It needs no profile.
 *
 * @example
 * await deps({ projectDir: 'shop' });
 */
export async function deps(options: DepsOptions = {}): Promise<DepsResult> {
  const call = new CommandCall('deps', options);
  return call.guard(async () => {
    const problems = new Problems();
    const directory = findProjectDirectory(options.projectDir);
    const file = readProjectFile(directory, directory, problems);
    call.report(problems);
    const { installPackages } = await loadInstaller();
    return installPackages(file, call, options);
  });
}
