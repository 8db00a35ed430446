import { type BuildNode, type FileSource, isLanded } from '../../compile/index.js';
import type { Stage } from '../../publish/index.js';
import type { RunContext } from '../context.js';
import { notReady } from '../landing.js';
import { attempt, type Ending, type Outcome } from '../outcome.js';
import { withRetries } from '../retries.js';
import { Audit } from './audit.js';
import { swapRulesFor } from './swap-rules.js';

/** Loads, audits and publishes a file source, whose landing table the pass has locked. */
export function loadSource(context: RunContext, source: FileSource, tests: readonly BuildNode[]): Promise<Outcome[]> {
  return context.pool.use(async (session) => {
    const audit = new Audit(context, session, source, tests);
    const load = async (stage: Stage): Promise<Ending> => {
      // A hook may have made the source's table since the run was planned.
      const loaded = (await isLanded(source, session)) ? await context.landings.load(context, session, source) : {};
      if ('absentMarker' in loaded) return { status: 'skipped', message: notReady(String(loaded.absentMarker)) };
      const refusal = await audit.refusal();
      if (refusal) return refusal;
      await stage.publish(context.writes?.recordOf(context.pool, session, source.files.landing));
      return { status: 'success', ...loaded };
    };
    const outcome = await attempt(source, async (compiled) => {
      compiled();
      session.publisher.swapRules = swapRulesFor(context, source);
      const ending = await withRetries(context, session, () => session.publisher.withStage('audited', load));
      if (ending.status === 'success') await audit.store();
      return ending;
    });
    return [outcome, ...audit.outcomes];
  });
}
