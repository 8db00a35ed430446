import { isEphemeral, type Node } from '../compile/index.js';
import type { RunContext } from './context.js';
import { hasFailed, isBlocking, type Outcome, skipped } from './outcome.js';
import type { Step } from './plan/plan.js';
import { schedule } from './plan/schedule.js';

const INTERRUPTED = 'the run was interrupted';

/** Runs a plan, and tells the listener of each outcome. With `stoppedBy`, every step is skipped for that reason. */
export async function runSteps<S extends Step>(
  context: RunContext,
  steps: readonly S[],
  run: (step: S, failed: ReadonlySet<string>) => Promise<Outcome[]>,
  stoppedBy?: string,
): Promise<Outcome[]> {
  const { dag, listener, signal, pool, manifest } = context;
  const outcomes: Outcome[] = [];
  const failed = new Set<string>();
  const cancelled = new Set<string>();
  let halted = stoppedBy;
  const stop = (): string | undefined => (signal?.aborted ? INTERRUPTED : halted);
  const record = (outcome: Outcome): void => {
    if (isBlocking(outcome)) failed.add(outcome.node.uniqueId);
    // An ephemeral model is part of others' SQL, and worth a word only when it is at fault.
    if (isEphemeral(outcome.node) && outcome.status !== 'error') return;
    outcomes.push(outcome);
    listener.finished(outcome);
  };

  await schedule(steps, context.threads, {
    isStopped: () => stop() !== undefined,
    skip({ node, audits }, cause) {
      const culprit = cause === undefined || cancelled.has(cause) ? undefined : dag.get(cause);
      const reason = culprit ? blame(culprit, outcomes) : (stop() ?? '');
      for (const each of [node, ...audits]) record({ ...skipped(each, reason), blockedBy: culprit });
    },
    async run(step) {
      if (!isEphemeral(step.node)) listener.started(step.node);
      const results = await run(step, failed);
      const cancelledBy = stop();
      if (cancelledBy) cancelled.add(step.id);
      for (const each of results)
        record(
          cancelledBy && each.status === 'error' ? { ...skipped(each.node, cancelledBy), pending: each.pending } : each,
        );
      if (results.some(hasFailed) && !cancelledBy && manifest.project.basis.invocation.flags.failFast) {
        halted = `${step.node.name} failed, and --fail-fast is on`;
        pool.cancel();
      }
      return !results.some(isBlocking);
    },
  });
  return outcomes;
}

function blame(culprit: Node, outcomes: readonly Outcome[]): string {
  if (culprit.resourceType !== 'source') {
    return `${culprit.name} ${culprit.resourceType.endsWith('test') ? 'did not pass' : 'was not built'}`;
  }
  const waiting = outcomes.find(({ node, status }) => node === culprit && status === 'skipped');
  return `${culprit.sourceName}.${culprit.name} ${waiting ? `is ${waiting.message}` : 'was not loaded'}`;
}
