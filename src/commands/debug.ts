import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type Problem, Problems, StarloomError, toProblem } from '../errors/index.js';
import { findProjectDirectory, profileFolders } from '../project/index.js';
import { SessionPool } from '../session/index.js';
import {
  CommandCall,
  load,
  type ProjectOptions,
  readTarget,
  type Target,
  withStatementListener,
} from '../workspace/index.js';

/** The options of `debug`. */
export interface DebugOptions extends ProjectOptions {
  /** Checks only the target and the connection, and does not load the project. */
  readonly connection?: boolean | undefined;
}

/** One of the checks that `debug` makes. */
export interface DebugCheck {
  readonly name: 'target' | 'project' | 'connection';
  /** Empty when it passed. */
  readonly problems: readonly Problem[];
}

/** What `debug` gives. */
export interface DebugResult {
  readonly success: boolean;
  /** The project's folder and the target's settings, less its secrets. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** Without a target, the other checks cannot be made and are left out. */
  readonly checks: readonly DebugCheck[];
}

/**
 * Checks that the target can be read, that the project loads, and that the warehouse answers.
 *
 * @example
 * const result = await debug({ projectDir: 'shop' });
 */
export async function debug(options: DebugOptions = {}): Promise<DebugResult> {
  const call = new CommandCall('debug', options);
  // That is a mistake in the call, and no finding about a project.
  if (options.projectDir !== undefined && !existsSync(options.projectDir))
    throw new StarloomError(`--project-dir names '${options.projectDir}', which does not exist`);
  const checks: DebugCheck[] = [];
  const check = async <T>(
    name: DebugCheck['name'],
    step: (problems: Problems) => T | Promise<T>,
  ): Promise<T | undefined> => {
    const problems = new Problems();
    try {
      const value = await step(problems);
      call.report(problems);
      checks.push({ name, problems: [] });
      return value;
    } catch (error) {
      if (!(error instanceof StarloomError)) throw error;
      checks.push({ name, problems: error.diagnostics.map((each) => toProblem(each, call.secrets)) });
      return undefined;
    }
  };

  const target = await check('target', (problems) => readTarget(call, options, problems));
  if (target) {
    if (!options.connection)
      await check('project', (problems) => call.compute(() => load(target, call, target.setup.dates.end, problems)));
    const pool = new SessionPool(withStatementListener(target.warehouse, call), options.signal);
    await check('connection', () => pool.use((session) => session.schemas()).finally(() => pool.close()));
  }
  return {
    success: checks.every(({ problems }) => !problems.length),
    settings: target ? settingsOf(target, call) : {},
    checks,
  };
}

/**
 * The folder whose `profiles.yml` would be read. Where there is none, the last in which it is looked for.
 *
 * @example
 * const folder = profilesFolder({ projectDir: 'shop' });
 */
export function profilesFolder({ projectDir, profilesDir }: ProjectOptions = {}): string {
  const directory = new Problems().attempt(() => findProjectDirectory(projectDir)) ?? resolve();
  const folders = profileFolders(directory, profilesDir);
  return folders.find((each) => existsSync(join(each, 'profiles.yml'))) ?? folders.at(-1) ?? directory;
}

function settingsOf(
  { setup: { file, output }, warehouse, threads }: Target,
  call: CommandCall,
): Record<string, unknown> {
  return {
    project_dir: file.directory,
    project_file: file.name,
    target: output.name,
    target_file: output.settings.place.file.path,
    type: warehouse.driver.type,
    threads,
    ...(call.recordable(warehouse.settings) as object),
  };
}
