import { type BuildNode, isBuildNode, isEphemeral, isFileSource, type Node } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { ownSchema, prepareOwnSchema, readStates, SKIPPING_TABLES, writeStates } from '../../state/index.js';
import type { RunContext } from '../context.js';
import { runTest } from '../nodes/run-test.js';
import { isBlocking, type Outcome } from '../outcome.js';
import type { Step } from '../plan/plan.js';
import { withRetries } from '../retries.js';
import { Judge } from './judge.js';
import type { NodeState } from './state.js';

/** Runs the steps of a pass under `--skip-unchanged`. */
export class Skipper {
  private constructor(
    private readonly context: RunContext,
    private readonly judge: Judge,
  ) {}

  /** Undefined, with a warning, where the warehouse does not let it keep its tables. Every node then runs. */
  static async open(context: RunContext): Promise<Skipper | undefined> {
    const { pool, manifest, writes } = context;
    if (!writes) return undefined;
    const schema = ownSchema(manifest.warehouse);
    const states = await orWarning(context, 'no node is passed over', () =>
      pool.use(async (session) => {
        if (!writes.isKept) {
          await withRetries(context, session, () => prepareOwnSchema(session, schema, SKIPPING_TABLES));
          await writes.open(session);
        }
        if (!writes.isKept) throw new StarloomError(`${schema.schema}.node_writes cannot be written`);
        return readStates<NodeState>(session, schema);
      }),
    );
    return states && new Skipper(context, new Judge(context, writes, states));
  }

  /** `run` does the step's work as a plain build would. */
  async step({ node, audits }: Pick<Step, 'node' | 'audits'>, run: () => Promise<Outcome[]>): Promise<Outcome[]> {
    if (node.resourceType === 'unit_test') return explained(await run(), 'a unit test always runs');
    if (!isFileSource(node) && (!isBuildNode(node) || isEphemeral(node))) return run();
    const startedAt = new Date();
    const verdict = await this.judge.verdictOn(node);
    if (verdict.reason === undefined) {
      const outcomes = [unchanged(node, startedAt)];
      // Its rows are the published ones, so a test that has to run judges those.
      for (const test of audits)
        outcomes.push(
          ...(await this.step({ node: test, audits: [] }, async () => [await runTest(this.context, test)])),
        );
      return outcomes;
    }
    for (const test of audits) await this.judge.readInputsOf(test, node);
    const [outcome, ...tests] = await run();
    if (!outcome) return [];
    if (!isBlocking(outcome) && outcome.status !== 'warn') await verdict.keep?.(outcome);
    for (const test of outcome.status === 'success' ? tests : [])
      if (test.status === 'pass') await this.judge.keepPass(test.node as BuildNode);
    return [...explained([outcome], verdict.reason), ...tests];
  }

  /** Stores what the pass has built. Without that, the next build does the same work again. */
  async close(): Promise<void> {
    const { pool, manifest, signal } = this.context;
    if (signal?.aborted) return;
    await orWarning(this.context, 'what was built now will be built again', async () => {
      const states = await this.judge.newStates();
      if (!states.size) return;
      await pool.use((session) =>
        withRetries(this.context, session, () => writeStates(session, ownSchema(manifest.warehouse), states)),
      );
    });
  }
}

function unchanged(node: Node, startedAt: Date): Outcome {
  return { node, status: 'no-op', message: 'unchanged', isUnchanged: true, startedAt, finishedAt: new Date() };
}

function explained(outcomes: readonly Outcome[], reason: string): Outcome[] {
  return outcomes.map((outcome) => (outcome.status === 'skipped' ? outcome : { ...outcome, reason }));
}

async function orWarning<T>(
  { manifest }: RunContext,
  consequence: string,
  work: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    manifest.project.basis.invocation.log('info', `Warning: ${consequence}: ${error.diagnostics[0]?.message}`);
    return undefined;
  }
}
