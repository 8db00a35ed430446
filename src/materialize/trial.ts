import { BUILT_IN_PACKAGE, reachableNames } from '../compile/index.js';
import { CHANGES_ROWS } from '../sql/index.js';
import { type Build, warn } from './build.js';

// A trial is a run under --empty or --sample. Its inputs lack rows, so it takes no stored row for deleted.

/** A hook that is nothing but a var may be any statement. */
const IS_A_VAR = /^\s*\{\{-?\s*var\(/;

export function isTrial({ scope }: Build): boolean {
  return scope.compiler.isTrial;
}

/** Whether a load into a stored table is only to try its SQL, and to write no row. */
export function loadsNothing(build: Build): boolean {
  if (build.scope.basis.invocation.flags.empty) return true;
  if (!isTrial(build) || !mayHookChangeRows(build)) return false;
  warnOfSkippedLoad(build, 'its hooks may change its rows');
  return true;
}

export function warnOfSkippedLoad(build: Build, reason: string): void {
  warn(build, 'SampleNotLoaded', {
    message: `the sample is not loaded into '${build.node.name}', since ${reason}`,
    hint: 'try it on a target that does not have the table yet',
  });
}

/** A trial skips such a hook, and a load without the hook that makes room for it would double rows. */
function mayHookChangeRows({ node, scope }: Build): boolean {
  const hooks = [...node.config.hooks('pre-hook'), ...node.config.hooks('post-hook')];
  if (!hooks.length) return false;
  const { macros } = reachableNames(scope.compiler.manifest, node);
  const ownMacros = macros.filter(({ packageName }) => packageName !== BUILT_IN_PACKAGE);
  const texts = [...hooks.map(({ sql }) => sql), ...ownMacros.map(({ source }) => source)];
  return hooks.some(({ sql }) => IS_A_VAR.test(sql)) || texts.some((text) => CHANGES_ROWS.test(text));
}
