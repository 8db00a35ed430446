import { AsyncLocalStorage } from 'node:async_hooks';

export const MAIN_THREAD = 'MainThread';

const names = new AsyncLocalStorage<string>();

/** Runs `work` as one of the `--threads` workers, which are numbered from 1 and named as dbt's are. */
export function inThread<T>(number: number, work: () => T): T {
  return names.run(`Thread-${number} (worker)`, work);
}

/** The worker that the calling code runs in. */
export function threadName(): string {
  return names.getStore() ?? MAIN_THREAD;
}
