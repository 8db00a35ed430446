import { StarloomError } from '../errors/index.js';
import { ReadWriteLock, withRetries } from '../run/index.js';
import { type Session, SessionPool } from '../session/index.js';
import type { OpenProject } from '../workspace/index.js';

/** How long bookkeeping may hold up the end of a run, and of one that the user wants to stop. */
const TIMEOUT_MS = 60_000;
const TIMEOUT_WHEN_INTERRUPTED_MS = 2000;
const RETRY_MS = 2000;

/** Does a run's bookkeeping, also after an interruption. Gives why it failed, if it did, and fails no run. */
export async function doBookkeeping(
  project: OpenProject,
  work: (session: Session) => Promise<void>,
): Promise<string | undefined> {
  const { warehouse, manifest, options } = project;
  const isInterrupted = options.signal?.aborted;
  // The run's own sessions send nothing more once it is interrupted.
  const pool = isInterrupted ? new SessionPool(warehouse) : project.pool;
  const timer = setTimeout(pool.cancel, isInterrupted ? TIMEOUT_WHEN_INTERRUPTED_MS : TIMEOUT_MS);
  const replay = { manifest, stageLock: new ReadWriteLock(), signal: AbortSignal.timeout(RETRY_MS) };
  try {
    await pool.use((session) => withRetries(replay, session, () => work(session)));
    return undefined;
  } catch (error) {
    if (!(error instanceof StarloomError)) throw error;
    return error.diagnostics[0]?.message;
  } finally {
    clearTimeout(timer);
    if (isInterrupted) await pool.close();
  }
}
