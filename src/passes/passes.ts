import { Compiler } from '../compile/index.js';
import { doBookkeeping, RunHistory, SLA_EVENT, SlaWatch } from '../report/index.js';
import {
  hasFailed,
  isUnrenderedHook,
  Landings,
  type Outcome,
  type Publish,
  ReadWriteLock,
  type RunContext,
  WriteLog,
} from '../run/index.js';
import {
  checkChoice,
  type Loaded,
  type NodeResult,
  type OpenProject,
  type RunResult,
  summarizeWithout,
  toNodeResult,
} from '../workspace/index.js';
import { announceManifest, beginRun } from './run-outputs.js';

const PUBLISH: readonly Publish[] = ['audited', 'immediate'];

/** Gathers the results of a command's passes, and tells the caller of each as it comes. */
export class Passes {
  readonly #results: NodeResult[] = [];
  readonly #publishOf: RunContext['publishOf'];
  readonly #slas: SlaWatch;
  readonly #log: RunHistory;
  readonly #writes: WriteLog;
  readonly #rowsReloaded = new Map<string, number>();
  #hasFailed = false;
  #isStoppedByHook = false;

  constructor(private readonly project: OpenProject) {
    this.#publishOf = publishRule(project);
    this.#slas = new SlaWatch(project);
    this.#log = new RunHistory(project, this.#slas);
    this.#writes = new WriteLog(project.manifest);
    project.pool.onWrite = this.#writes.touch;
  }

  get success(): boolean {
    return !this.#hasFailed && !this.project.options.signal?.aborted;
  }

  /** The context for a pass over the nodes `ids`. `shownDate` is its date, if they use it. */
  context({ manifest, dag }: Loaded, ids: readonly string[], shownDate?: string): RunContext {
    const { call, setup, pool, threads, options, passOptions } = this.project;
    const about = { project: manifest.project.root.name, target: setup.output.name, threads, dataDate: shownDate };
    return {
      manifest,
      dag,
      compiler: new Compiler(manifest, ids, { ...passOptions, isOneOfMany: shownDate !== undefined }),
      pool,
      stageLock: new ReadWriteLock(),
      landings: new Landings(),
      writes: this.#writes,
      adjusting: {
        ...this.project.adjusting,
        hasLaterDates: shownDate !== undefined && shownDate < setup.dates.end,
        rowsReloaded: this.#rowsReloaded,
      },
      checksFreshness: call.command === 'freshness',
      testsHoldUp: call.command === 'build',
      // A trial's rows are not those of a build.
      skipsUnchanged: call.command === 'build' && options.skipUnchanged === true && !options.empty && !options.sample,
      threads,
      signal: options.signal,
      publishOf: this.#publishOf,
      listener: {
        planned: (total) => {
          beginRun(this.project);
          if (call.isDetailed && !this.#results.length) announceManifest(this.project);
          call.emit({ type: 'runStarted', ...about, total });
        },
        started: (node) => {
          this.#log.started(node);
          call.emit({ type: 'nodeStarted', node: summarizeWithout(call.secrets, node) }, node);
        },
        finished: (outcome) => {
          this.#isStoppedByHook ||= isUnrenderedHook(outcome);
          call.emit({ type: 'nodeFinished', result: this.record(outcome, shownDate) }, outcome.node, outcome);
        },
      },
    };
  }

  record(outcome: Outcome, dataDate: string = this.project.setup.dates.end): NodeResult {
    const result = toNodeResult(outcome, dataDate, this.project.call.secrets);
    this.#results.push(result);
    this.#log.finished(outcome, result);
    this.#hasFailed ||= hasFailed(outcome);
    return result;
  }

  /** Call after each pass that writes. */
  async ended(context: RunContext): Promise<void> {
    await this.#log.passEnded(context);
    this.#hasFailed ||= this.#slas.breaches.length > 0 && this.project.call.isError(SLA_EVENT);
  }

  /** Ends the run, and adds it to the history. */
  async result(datesNotRun: readonly string[] = []): Promise<RunResult> {
    const seconds = (Date.now() - this.project.call.startedAt.getTime()) / 1000;
    const result = {
      success: this.success,
      results: this.#results,
      datesNotRun,
      slaBreaches: this.#slas.breaches,
      seconds,
      ...(this.#isStoppedByHook && { isStoppedByHook: true }),
    };
    const cause =
      this.#writes.isPending && (await doBookkeeping(this.project, (session) => this.#writes.close(session)));
    if (cause && this.#writes.isKept) {
      const message = `what this run's hooks and macros changed was not recorded: ${cause}`;
      this.project.call.notice({ event: 'WritesNotRecorded', message, hint: 'build once with --no-skip-unchanged' });
    }
    await this.#log.save(result);
    return result;
  }
}

export function publishRule({ manifest, options }: OpenProject): RunContext['publishOf'] {
  const { file, settings } = manifest.project.root;
  const forced = options.publish && checkChoice(options.publish, PUBLISH, '--publish');
  const setting = settings.get('publish');
  const configured = PUBLISH.find((each) => each === setting?.text());
  if (setting && !configured) throw setting.error(`'publish' must be one of ${PUBLISH.join(', ')}`);
  const byDefault = configured ?? file.policy.publish;
  return (node) => forced ?? PUBLISH.find((each) => each === node.config.get('publish')) ?? byDefault;
}
