import { join, resolve } from 'node:path';
import type { AdjustOptions } from '../adjust/index.js';
import { TargetFolder } from '../artifacts/index.js';
import { Baseline } from '../baseline/index.js';
import { type CacheOptions, fileStore, type PassOptions } from '../compile/index.js';
import { Problems, StarloomError } from '../errors/index.js';
import { checkRequiredVersion } from '../packages/index.js';
import { findProjectDirectory, type Project, parseMoment } from '../project/index.js';
import { Binding } from '../publish/index.js';
import type { RunContext } from '../run/index.js';
import { isS3 } from '../s3/index.js';
import { SessionPool } from '../session/index.js';
import { inLocalZone } from '../template/index.js';
import { CommandCall } from './command-call.js';
import { type Loaded, load } from './load-project.js';
import type { ProjectOptions, RunOptions } from './options.js';
import { withProjectFlags } from './project-flags.js';
import { summarize } from './results.js';
import { sampleRange } from './sample.js';
import { withStatementListener } from './statement-listener.js';
import { readTarget, type Target } from './target.js';

const CACHE_FILE = 'starloom_parse.cache';
/** A project that has loaded without a mistake, for the last of its dates. */
export interface OpenProject extends Target, Loaded {
  readonly call: CommandCall;
  /** With the project's `flags:` filled in. */
  readonly options: RunOptions;
  readonly pool: SessionPool;
  readonly artifacts: TargetFolder;
  /** From `--state` and `--defer-state`. */
  readonly baseline: Baseline | undefined;
  readonly deferBaseline: Baseline | undefined;
  /** Whether `--state` names the folder that this command writes its artifacts to. */
  readonly isStateTheTarget?: boolean;
  readonly passOptions: PassOptions;
  /** For a run that does other than apply the rules in force. */
  readonly adjusting?: AdjustOptions;
  /** Under `retry`: the nodes whose rows the last run committed, by unique id. */
  readonly pending?: RunContext['pending'];
}

/** Lends a command its project. Nothing is written, and no warehouse is opened, unless `work` does it. */
export async function withProject<T>(
  command: string,
  given: RunOptions,
  work: (project: OpenProject) => T | Promise<T>,
): Promise<T> {
  const options = withProjectFlags(given);
  const call = new CommandCall(command, options);
  return call.guard(async () => {
    const problems = new Problems();
    const projectDir = problems.attempt(() => findProjectDirectory(options.projectDir));
    if (projectDir) call.emit({ type: 'commandStarted', invocationId: call.id, projectDir });
    const target = problems.attempt(() => readTarget(call, options, problems));
    const caching = (project: Project): CacheOptions | undefined => {
      if (options.partialParse === false) return undefined;
      if (options.parseCache) return { store: options.parseCache, secrets: call.secrets };
      if (options.writeJson === false) return undefined;
      const folder = problems.attempt(() => targetFolderOf(project, options));
      return folder ? { store: fileStore(join(folder, CACHE_FILE)), secrets: call.secrets } : undefined;
    };
    const zone = target?.setup.timeZone;
    const loaded = await inLocalZone(zone, () =>
      call.compute(
        () => target && problems.attempt(() => load(target, call, target.setup.dates.end, problems, caching)),
      ),
    );
    if (loaded && options.versionCheck !== false) checkRequiredVersion(loaded.manifest.project, problems);
    call.report(problems);
    if (!target || !loaded) throw new Error('the project did not load, and no mistake was reported');
    // A cache in a file is written with `manifest.json`, which most of an open project's commands leave alone.
    if (options.parseCache) loaded.manifest.cache?.save();
    if (call.isDetailed)
      call.emit({
        type: 'projectLoaded',
        adapter: target.warehouse.driver.type,
        target: target.setup.output.name,
        nodes: [...loaded.manifest.nodes.values()].map(summarize),
      });
    const targetPath = targetFolderOf(loaded.manifest.project, options);
    const artifacts = new TargetFolder(targetPath, call.secrets, options.writeJson ?? true);
    const { binding, ...earlier } = await earlierRuns(target, options);
    const isStateTheTarget =
      options.state !== undefined && resolve(target.setup.file.directory, options.state) === targetPath;
    if (isStateTheTarget) {
      call.notice({
        event: 'WarnStateTargetEqual',
        message: `--state is the target folder, '${options.state}', so this command replaces the artifacts that it compares with`,
        hint: 'copy them to another folder first',
      });
    }
    const sample = options.sample === undefined ? undefined : sampleRange(options.sample, call.startedAt);
    const passOptions = { binding, dates: target.setup.dates, eventTimes: eventTimesOf(options), sample };
    const pool = new SessionPool(withStatementListener(target.warehouse, call), options.signal);
    try {
      return await inLocalZone(zone, () =>
        work({ ...target, ...loaded, ...earlier, passOptions, call, options, pool, artifacts, isStateTheTarget }),
      );
    } finally {
      await pool.close();
      const cause = target.warehouse.checkpointFailure;
      if (cause) {
        const message = `the committed rows are safe in the warehouse's log, but are not in its file yet: ${cause}`;
        call.notice({ event: 'CheckpointFailed', message, hint: "free some disk space, and keep the '.wal' file" });
      }
    }
  });
}

function targetFolderOf({ root: { file, settings } }: Project, { targetPath }: ProjectOptions): string {
  const folder = targetPath ?? settings.get('target-path')?.text() ?? 'target';
  if (!isS3(folder)) return resolve(file.directory, folder);
  const hint = "give a folder on this machine, and copy it with 'aws s3 sync'; --state reads it from there";
  throw new StarloomError({ message: 'artifacts cannot be written to S3', hint });
}

async function earlierRuns(
  { setup, warehouse }: Target,
  options: RunOptions,
): Promise<Pick<OpenProject, 'baseline' | 'deferBaseline'> & Pick<PassOptions, 'binding'>> {
  const [baseline, deferBaseline] = await Promise.all(
    [options.state, options.deferState].map((path) =>
      path === undefined
        ? undefined
        : Baseline.at(path, setup.file.directory, () => warehouse.s3.until(options.signal)),
    ),
  );
  const relations = options.defer ? (deferBaseline ?? baseline)?.relations() : undefined;
  if (options.defer && !relations) {
    throw new StarloomError({ message: 'there is nothing to defer to', hint: 'name a manifest with --state' });
  }
  const binding = relations && Binding.NONE.withNodes(relations, options.favorState ? 'unless selected' : 'if missing');
  return { baseline, deferBaseline, binding };
}

function eventTimesOf({ eventTimeStart, eventTimeEnd }: RunOptions): PassOptions['eventTimes'] {
  if (eventTimeStart === undefined && eventTimeEnd === undefined) return undefined;
  const [start, end] = [eventTimeStart, eventTimeEnd].map((text) => parseMoment(text ?? ''));
  if (start && end && start < end) return { start, end };
  throw new StarloomError(
    '--event-time-start and --event-time-end go together, as dates or times with the start first',
  );
}
