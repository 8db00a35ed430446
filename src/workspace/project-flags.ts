import { Problems } from '../errors/index.js';
import { findProjectDirectory, readProjectFile } from '../project/index.js';
import { toPlain } from '../template/index.js';
import type { RunOptions } from './options.js';

/** The flags that a project may set under `flags:`, by the option that each is a default for. */
const KEYS = {
  warnError: 'warn_error',
  warnErrorOptions: 'warn_error_options',
  failFast: 'fail_fast',
  indirectSelection: 'indirect_selection',
  versionCheck: 'version_check',
  partialParse: 'partial_parse',
  writeJson: 'write_json',
} as const;

/** The options, with the project's `flags:` for those that are not given. */
export function withProjectFlags(options: RunOptions): RunOptions {
  // A project that cannot be read is reported when it is loaded, with all its other mistakes.
  const problems = new Problems();
  const defaults = problems.attempt(() => {
    const directory = findProjectDirectory(options.projectDir);
    const flags = readProjectFile(directory, directory, problems).yaml.get('flags');
    const unset = Object.entries(KEYS).filter(([option]) => options[option as keyof typeof KEYS] === undefined);
    return unset.map(([option, key]) => [option, toPlain(flags?.get(key)?.toValue() ?? null) ?? undefined]);
  });
  return { ...options, ...Object.fromEntries(defaults ?? []) };
}
