import type { Macro, Manifest } from '../compile/index.js';
import { didYouMean, StarloomError } from '../errors/index.js';
import { Passes, withReports } from '../passes/index.js';
import { callOperation } from '../run/index.js';
import { type ProjectOptions, type RunResult, readMapping, writeArtifacts } from '../workspace/index.js';

/** The options of `runOperation`. */
export interface RunOperationOptions extends ProjectOptions {
  /** `name` or `package.name`. */
  readonly macro: string;
  /** Its keyword arguments: an object, or YAML as the flag takes it. */
  readonly args?: Readonly<Record<string, unknown>> | string | undefined;
}

/**
 * Calls a macro. What it prints comes as `log` events.
 *
 * @example
 * await runOperation({ projectDir: 'shop', macro: 'tidy', args: { days: 7 } });
 */
export function runOperation(options: RunOperationOptions): Promise<RunResult> {
  return withReports('run-operation', options, async (project) => {
    const args = readMapping(options.args, '--args');
    const passes = new Passes(project);
    const { compiler } = passes.context(project, []);
    const outcome = await callOperation(compiler, project.pool, findMacro(project.manifest, options.macro), args);
    passes.record(outcome);
    writeArtifacts(project, compiler, [outcome], { moreArgs: { args: project.call.recordable(args) } });
    return passes.result();
  });
}

function findMacro({ macros, project }: Manifest, fullName: string): Macro {
  const [name = '', owner] = fullName.split('.').toReversed();
  const all = macros.all();
  const macro = owner
    ? macros.inPackage(owner)?.get(name)
    : (macros.findOwn(name, project.root.name) ?? all.find((each) => each.name === name));
  if (macro) return macro;
  const hint = didYouMean(
    fullName,
    all.map((each) => (owner ? `${each.packageName}.${each.name}` : each.name)),
  );
  throw new StarloomError({ message: `there is no macro named '${fullName}'`, hint });
}
