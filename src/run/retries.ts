import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from '../session/index.js';
import { WarehouseError } from '../warehouse/index.js';
import type { RunContext } from './context.js';

/** Before each further try. Together they outlast a server's restart. */
const PAUSES_MS = [50, 250, 1000, 2000, 4000, 8000];

/** Whether the same work may succeed when it is tried again. */
export function isTransient(error: unknown): error is WarehouseError {
  return error instanceof WarehouseError && Boolean(error.details.isConflict || error.details.isLost);
}

/**
 * Runs work, and runs it again from its start after a lost connection or a conflict with another session.
 * Not if it has changed something for good, unless it has called `accept` since, to say that it will not repeat that.
 */
export async function withRetries<T>(
  { stageLock, signal, manifest }: Pick<RunContext, 'stageLock' | 'signal' | 'manifest'>,
  session: Session,
  work: (accept: () => void) => Promise<T>,
): Promise<T> {
  let commits = session.publisher.publications;
  const once = (): Promise<T> =>
    work(() => {
      commits = session.publisher.publications;
    }).catch(async (error: unknown) => {
      await session.publisher.discard();
      throw error;
    });
  let lostConflict = false;
  for (let tries = 0; ; tries++) {
    try {
      return await (lostConflict ? stageLock.exclusive(once) : stageLock.shared(once));
    } catch (error) {
      const pause = PAUSES_MS[tries];
      if (!isTransient(error) || pause === undefined || session.publisher.publications !== commits || signal?.aborted)
        throw error;
      lostConflict = error.details.isConflict ?? false;
      manifest.project.basis.invocation.log(
        lostConflict ? 'debug' : 'info',
        `Trying again: ${error.diagnostic.message}`,
      );
      await sleep(pause, undefined, signal && { signal }).catch(() => {});
    }
  }
}
