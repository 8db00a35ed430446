/** Well within the shortest session timeout that a Redshift user can have, which is a minute. */
const USUAL_INTERVAL_MS = 20_000;

/** Selects the server's limits on an idle session, in milliseconds. */
export const IDLE_LIMITS =
  "select setting from pg_settings where name in ('idle_session_timeout', 'idle_in_transaction_session_timeout')";

/** How long a connection may be silent under those limits, of which 0 means none. */
export function heartbeatInterval(limits: readonly number[]): number {
  return Math.min(USUAL_INTERVAL_MS, ...limits.filter((each) => each > 0).map((each) => each / 4));
}

/**
 * Keeps a connection from being ended as idle, while it holds a lock or a transaction and the work is elsewhere.
 * TCP's own probes do not count as activity to a server or a pooler.
 */
export class Heartbeat {
  readonly #timer: NodeJS.Timeout;
  #beating: Promise<unknown> | undefined;
  #statements = 0;

  constructor(intervalMs: number, beat: () => Promise<unknown>) {
    this.#timer = setInterval(() => {
      if (this.#statements || this.#beating) return;
      // A lost connection is reported by the next statement.
      this.#beating = beat()
        .catch(() => {})
        .finally(() => {
          this.#beating = undefined;
        });
    }, intervalMs).unref();
  }

  /** Runs a statement between two beats. */
  async between<T>(send: () => Promise<T>): Promise<T> {
    this.#statements += 1;
    try {
      if (this.#beating) await this.#beating;
      return await send();
    } finally {
      this.#statements -= 1;
    }
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
