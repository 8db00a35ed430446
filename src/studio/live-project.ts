import {
  type Known,
  type ProjectLayout,
  type ProjectState,
  readWithoutWarehouse,
  readWithWarehouse,
} from '../commands/editing/index.js';
import { type Problem, StarloomError, toProblem } from '../errors/index.js';
import { fileStamp, type Workspace } from '../workspace/index.js';
import { Queue } from './queue.js';

interface Surroundings {
  readonly workspace: Workspace;
  /** The queue of all that opens the warehouse. */
  readonly warehouse: Queue;
  onChange(): void;
  /** Gives the words to show. */
  reportFault(error: unknown): string;
}

/**
 * A project as its files are now. A changed file is read at once and without the warehouse. That is read when a page
 * opens and after a run, the studio's own or another's, and is closed in between.
 */
export class LiveProject {
  /** The last state of the project that loaded. */
  state: ProjectState | undefined;
  /** Counts the readings. */
  revision = 0;
  /** Why the files do not load. */
  problems: readonly Problem[] = [];
  /** Why the warehouse could not be read. */
  warehouseProblems: readonly Problem[] = [];
  readonly #files = new Queue();
  #known: Known | undefined;
  #stamp: string | undefined;
  #warehouseStamp: string | undefined;
  #warehouseReading: Promise<void> | undefined;

  constructor(private readonly around: Surroundings) {}

  get layout(): ProjectLayout {
    return this.around.workspace.layout;
  }

  get isWarehouseRead(): boolean {
    return this.#known !== undefined || this.warehouseProblems.length > 0;
  }

  /** With those of a target that was changed a moment ago. */
  secretsNow(): readonly string[] {
    return [...new Set([...this.layout.secrets, ...this.around.workspace.layoutNow().secrets])];
  }

  /** Reads the files if they have changed, and starts to read the warehouse if a run has ended. */
  async refresh(): Promise<void> {
    await this.#files.add(() => this.#readFiles());
    if (this.problems.length || this.#warehouseStamp === this.#runStamp()) return;
    this.#warehouseReading ??= this.around.warehouse
      .add(() => (this.#warehouseStamp === this.#runStamp() ? undefined : this.readWarehouse()))
      .finally(() => {
        this.#warehouseReading = undefined;
      });
  }

  /** Has the next `refresh` read it again, since a run on another machine leaves no trace here. */
  distrustWarehouse(): void {
    this.#warehouseStamp = undefined;
  }

  /** Call it in the warehouse's queue. */
  async readWarehouse(): Promise<void> {
    const stamp = this.around.workspace.stamp();
    this.#warehouseStamp = this.#runStamp();
    const read = await this.#attempt(readWithWarehouse(this.around.workspace.options));
    await this.#files.add(async () => {
      if ('state' in read) this.#known = read.state.known;
      this.warehouseProblems = 'state' in read ? [] : read.problems;
      if ('state' in read && stamp === this.#stamp) return this.#show(read);
      this.#stamp = undefined;
      await this.#readFiles();
      // It was the files that failed, so the warehouse is read once they load.
      if (this.problems.length) [this.#warehouseStamp, this.warehouseProblems] = [undefined, []];
    });
  }

  drained(): Promise<void> {
    return this.#files.drained();
  }

  async #readFiles(): Promise<void> {
    if (this.#stamp === this.around.workspace.stamp()) return;
    this.around.workspace.readLayout();
    this.#stamp = this.around.workspace.stamp();
    this.#show(await this.#attempt(readWithoutWarehouse(this.around.workspace.options, this.#known)));
  }

  /** Another target is another warehouse. */
  #runStamp(): string {
    return [this.layout.runResults, ...this.layout.settingsFiles].map(fileStamp).join();
  }

  #show(read: { state: ProjectState } | { problems: readonly Problem[] }): void {
    if ('state' in read) this.state = read.state;
    this.problems = 'state' in read ? [] : read.problems;
    this.revision++;
    this.around.onChange();
  }

  async #attempt(reading: Promise<ProjectState>): Promise<{ state: ProjectState } | { problems: readonly Problem[] }> {
    try {
      return { state: await reading };
    } catch (error) {
      if (error instanceof StarloomError) return { problems: error.problems };
      return { problems: [toProblem({ message: this.around.reportFault(error) })] };
    }
  }
}
