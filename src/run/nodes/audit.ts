import type { BuildNode, Node } from '../../compile/index.js';
import { type DataTest, rescueFailures, storeFailures } from '../../quality/index.js';
import type { Session } from '../../session/index.js';
import type { RunContext } from '../context.js';
import { attempt, type Ending, isBlocking, type Outcome, skipped } from '../outcome.js';
import { relationsReadBy } from '../plan/plan.js';
import { isTransient } from '../retries.js';
import { runTestOn, type TestRun } from './run-test.js';

/** A node's tests, run on the session that holds its unpublished state. */
export class Audit {
  #runs: TestRun[] = [];

  constructor(
    private readonly context: RunContext,
    private readonly session: Session,
    private readonly node: Node,
    readonly tests: readonly BuildNode[],
  ) {}

  /** One for each test, whether it ran or not. */
  get outcomes(): Outcome[] {
    return this.tests.map(
      (test, index) => this.#runs[index]?.outcome ?? skipped(test, `${this.node.name} was not built`),
    );
  }

  /**
   * A test that also reads a node which failed in this run is judged against that node's published state.
   * Where there is none, the test cannot run, and so the node that it gates cannot be published. Says why.
   */
  async obstacle(failed: ReadonlySet<string>): Promise<string | undefined> {
    for (const test of failed.size ? this.tests : []) {
      for (const other of relationsReadBy(test, this.context.dag)) {
        if (!failed.has(other.uniqueId) || (await this.session.find(other.relation))) continue;
        return `its test ${test.name} needs ${other.name}, which was not built`;
      }
    }
    return undefined;
  }

  /** Gives the tests that stand in the way of publishing. */
  async run(): Promise<Node[]> {
    this.#runs = [];
    for (const test of this.tests) {
      if (!(await this.session.publisher.isUsable())) break;
      await this.session.publisher.isolate(async () => {
        const run = await runTestOn(this.context, test, this.session, 'later');
        // Such an error says nothing of the rows, and the whole node is tried again.
        if (isTransient(run.outcome.cause)) throw run.outcome.cause;
        this.#runs.push(run);
      });
    }
    return this.#runs.flatMap(({ outcome }) => (isBlocking(outcome) ? outcome.node : []));
  }

  /** Runs the tests, and gives the node's ending if they forbid its publication. */
  async refusal(): Promise<Ending | undefined> {
    const blockers = await this.run();
    if (!blockers.length) return undefined;
    // The failing rows would be discarded with the stage.
    await this.#store((test) => this.context.pool.use((outside) => rescueFailures(test, outside)));
    return { status: 'error', message: `not published: ${blockers.map(({ name }) => name).join(', ')} did not pass` };
  }

  /** Keeps the failing rows of the tests that store them. Call once the node is published. */
  store(): Promise<void> {
    return this.#store(storeFailures);
  }

  /** A test whose rows cannot be stored keeps its verdict, and says so. */
  async #store(store: (test: DataTest) => Promise<void>): Promise<void> {
    for (const [index, { outcome, toStore }] of this.#runs.entries()) {
      if (!toStore) continue;
      const { diagnostics = [] } = await attempt(outcome.node, () =>
        store(toStore).then(() => ({ status: 'success' })),
      );
      const unstored = diagnostics.map(
        ({ message }) => `${outcome.message ?? 'Passed'}. Its rows could not be stored: ${message}`,
      );
      const stored = { ...outcome, isStored: !unstored.length, message: unstored[0] ?? outcome.message };
      this.#runs[index] = { outcome: stored, toStore: undefined };
    }
  }
}
