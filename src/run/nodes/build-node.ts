import { type BuildNode, keepsRows } from '../../compile/index.js';
import type { RunContext } from '../context.js';
import { attempt, type Ending, type Outcome } from '../outcome.js';
import { withRetries } from '../retries.js';
import { Audit } from './audit.js';
import { saveLoadZone } from './load-zone.js';
import { NodeJob } from './node-job.js';
import { resumeNode } from './resume-hooks.js';

/**
 * Builds one step of the plan that writes a relation. Gives the node's outcome and then its tests'.
 * `failed` holds the unique ids of what this run has not built.
 */
export function buildNode(
  context: RunContext,
  node: BuildNode,
  tests: readonly BuildNode[],
  failed: ReadonlySet<string>,
): Promise<Outcome[]> {
  return context.pool.use(async (session) => {
    const audit = new Audit(context, session, node, tests);
    let job: NodeJob | undefined;
    const earlier = context.pending?.get(node.uniqueId);
    const outcome = await attempt(node, async (compiled) => {
      const obstacle = await audit.obstacle(failed);
      if (obstacle) return { status: 'skipped', message: obstacle };
      if (earlier) return resumeNode(context, session, node, { audit, pending: earlier, compiled });
      const started = new NodeJob(context, session, node, compiled);
      job = started;
      const ending = await withRetries(context, session, (accept) =>
        writeAuditPublish(context, started, audit, accept),
      );
      return ending.status === 'success' ? finish(context, started, audit, ending) : ending;
    });
    const pending = outcome.status !== 'success' && keepsRows(node) ? (earlier ?? job?.pending) : undefined;
    return [{ ...outcome, pending }, ...audit.outcomes];
  });
}

/** The way of every node into the warehouse. After a lost connection or a conflict it is tried again from the top. */
async function writeAuditPublish(context: RunContext, job: NodeJob, audit: Audit, accept: () => void): Promise<Ending> {
  const { node, session } = job;

  // Plan: lock the relation, and settle how it is to be staged.
  const mode = await job.plan();

  // Render. A template can write while it renders, so that of an audited node waits for its stage.
  if (mode !== 'audited') await job.renderEarly();
  await job.runOuterPreHooks(accept);
  if (job.mayPublishItself(mode)) await context.writes?.recordApart(context.pool, node.relation);

  return session.publisher.withStage(mode, async (stage) => {
    try {
      // Write, with the node's rules if it has any.
      const adjusted = await context.adjuster?.write(job);
      const { rows, isNew } = adjusted ?? (await job.write(await job.render(), job.materialization));

      // Audit: the tests read the staged rows.
      const refusal = await audit.refusal();
      if (refusal) return refusal;

      // Publish, together with all that must agree with the rows.
      await context.landings.confirm(context, session, [node, ...audit.tests]);
      await stage.publish(adjusted, context.writes?.recordOf(context.pool, session, node.relation), job);
      return { status: 'success', rows, isNew, message: adjusted?.note };
    } finally {
      job.noteHooksPublication();
    }
  });
}

/** What follows the publication, and cannot take it back. */
async function finish(context: RunContext, job: NodeJob, audit: Audit, ending: Ending): Promise<Ending> {
  await saveLoadZone(context, job.session, job.node, job.zone, ending.isNew ?? false);
  await audit.store();
  await job.runOuterPostHooks();
  return { ...ending, macros: context.skipsUnchanged ? job.usedMacros : undefined };
}
