import { EventEmitter, once } from 'node:events';
import type { ScenarioResult, ScenarioRunResult } from '../commands/scenario/scenario.js';
import { maskSecrets, StarloomError, toProblem } from '../errors/index.js';
import { type ProjectOptions, Workspace } from '../workspace/index.js';
import { follow, type Job, type Step } from './job.js';
import { LiveProject } from './live-project.js';
import { Queue } from './queue.js';

const LOOK_EVERY_MS = 250;
/** Some browsers give up on a request after a few minutes. */
const LONGEST_WAIT_MS = 60_000;

export interface Comparison extends Omit<ScenarioRunResult, 'scenarios'> {
  readonly scenarios: readonly (Omit<ScenarioResult, 'results'> & { readonly faults: readonly Step[] })[];
  /** The versions of all rules at the time. */
  readonly version: readonly string[];
}

/** What one studio holds between requests. */
export class StudioState {
  readonly project: LiveProject;
  /** The last job that was started. */
  job: Job | undefined;
  comparison: Comparison | undefined;
  /** Grows with each change of the project or the job. */
  revision = 1;
  readonly #options: ProjectOptions;
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #closing = new AbortController();
  /** One at a time, since a preview's transaction and a build's would be in each other's way. */
  readonly #warehouse = new Queue();
  #cancelling = new AbortController();

  constructor(private readonly given: ProjectOptions) {
    const { signal } = this.#closing;
    given.signal?.addEventListener('abort', () => this.#closing.abort(), { signal });
    const workspace = new Workspace({ ...given, onEvent: undefined, signal });
    this.#options = workspace.options;
    this.project = new LiveProject({
      workspace,
      warehouse: this.#warehouse,
      onChange: () => this.#changed(),
      reportFault: (error) => this.reportFault(error),
    });
  }

  /** For work that does not open the warehouse. */
  get options(): ProjectOptions {
    return this.#options;
  }

  /** `work` has its turn at the warehouse, and is cancelled by `signal`. */
  withWarehouse<T>(signal: AbortSignal, work: (options: ProjectOptions) => Promise<T>): Promise<T> {
    return this.#warehouse.add(() => work({ ...this.#options, signal }), signal);
  }

  /** Returns once `revision` is past, or after a while. The files are looked at only while someone waits here. */
  async changeFrom(revision: number, signal: AbortSignal): Promise<void> {
    const deadline = Date.now() + LONGEST_WAIT_MS;
    for (await this.project.refresh(); revision === this.revision; await this.project.refresh()) {
      if (signal.aborted || Date.now() > deadline) return;
      const pause = new AbortController();
      const timer = setTimeout(() => pause.abort(), LOOK_EVERY_MS);
      await once(this.#changes, 'change', { signal: pause.signal }).catch(() => {});
      clearTimeout(timer);
    }
  }

  /** `work` gives whether it succeeded. */
  startJob(title: string, work: (options: ProjectOptions, job: Job) => Promise<boolean>): void {
    if (this.job?.state === 'running') throw new StarloomError(`wait for '${this.job.title}' to end, or cancel it`);
    const job: Job = {
      id: (this.job?.id ?? 0) + 1,
      title,
      state: 'running',
      total: 0,
      steps: [],
      problems: [],
      warnings: [],
    };
    this.job = job;
    this.#cancelling = new AbortController();
    const { signal } = this.#cancelling;
    const options: ProjectOptions = {
      ...this.#options,
      signal,
      onEvent: (event) => follow(job, event) && this.#changed(),
    };
    this.#changed();
    void this.#warehouse.add(async () => {
      const isDone = await work(options, job).catch((error: unknown) => {
        if (signal.aborted) return false;
        job.problems.push(
          ...(error instanceof StarloomError ? error.problems : [toProblem({ message: this.reportFault(error) })]),
        );
        return false;
      });
      if (!this.#closing.signal.aborted) await this.project.readWarehouse();
      job.state = isDone ? 'done' : signal.aborted ? 'cancelled' : 'failed';
      this.#changed();
    });
  }

  cancelJob(): void {
    this.#cancelling.abort();
  }

  /** Logs an error that is no mistake of the user's, and gives the words for the page. */
  reportFault(error: unknown): string {
    const message = maskSecrets(
      error instanceof Error ? (error.stack ?? error.message) : String(error),
      this.project.layout.secrets,
    );
    if (!this.#options.signal?.aborted) this.given.onEvent?.({ type: 'log', level: 'info', message });
    return "an internal error: see the studio's terminal";
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.cancelJob();
    await this.project.drained();
    await this.#warehouse.drained();
  }

  #changed(): void {
    this.revision++;
    this.#changes.emit('change');
  }
}
