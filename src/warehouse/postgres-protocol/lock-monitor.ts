import type { Client } from 'pg';
import { WarehouseError } from '../connection.js';

/** The bounds on the time between two looks at a statement. A swap's own short waits end before the first. */
const LEAST_INTERVAL_MS = 1000;
const MOST_INTERVAL_MS = 10_000;

/** What a statement is waiting for. */
export interface LockWait {
  /** In words, such as `a lock on marts.orders`. */
  readonly lock: string;
  /** The sessions in its way, and those in theirs. `details` are in words, and may be empty. */
  readonly holders: readonly { readonly pid: string; readonly details: string }[];
}

/** A connection whose statements are watched. */
export interface Watched {
  readonly pid: string;
  readonly isRunning: boolean;
}

interface Options {
  readonly seconds: number;
  open(): Promise<Client>;
  /** Undefined if that server process waits for no lock. */
  findWait(client: Client, pid: string): Promise<LockWait | undefined>;
  readonly log: ((message: string) => void) | undefined;
}

/** The watch over one statement. */
export interface Watch {
  /** Call when the statement has ended. */
  stop(): void;
  /** The error for the wait that the statement was last seen in, if any. */
  timeoutError(): WarehouseError | undefined;
  /** Whether the statement was cancelled for its wait. */
  readonly hasExpired: boolean;
}

/**
 * Bounds each wait for a lock. A server's own time limit cannot say who was in the way, and Redshift has none. So a
 * statement that runs for long is looked at from a connection of the monitor's own, which a quick run never opens.
 */
export class LockMonitor {
  /** The open connections of this run. */
  readonly connections = new Set<Watched>();
  #client: Promise<Client> | undefined;
  /** A client takes one statement at a time. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: Options) {}

  watch(pid: string, cancel: () => void): Watch {
    const { seconds, log } = this.options;
    const interval = Math.min(Math.max(seconds * 100, LEAST_INTERVAL_MS), MOST_INTERVAL_MS);
    let seen: { readonly wait: LockWait; readonly since: number } | undefined;
    let isStopped = false;
    const look = async (): Promise<void> => {
      // After a look that fails, the last one stands.
      const wait = await this.#findWait(pid, () => isStopped).catch(() => seen?.wait);
      if (isStopped) return;
      // Another node of this run that is at work will end, or fail by this same limit.
      const isExcused = wait && this.#areOurs(wait) && wait.holders.some((each) => this.#ours(each.pid)?.isRunning);
      const isNew = wait && wait.lock !== seen?.wait.lock;
      if (isNew && !this.#areOurs(wait)) log?.(`Waiting up to ${seconds} s for ${describe(wait)}`);
      seen = wait && { wait, since: seen && !isNew && !isExcused ? seen.since : performance.now() };
      watch.hasExpired = seen !== undefined && !isExcused && performance.now() - seen.since >= seconds * 1000;
      if (watch.hasExpired) cancel();
      else timer.refresh();
    };
    const timer = setTimeout(look, interval).unref();
    const watch = {
      hasExpired: false,
      stop(): void {
        isStopped = true;
        clearTimeout(timer);
      },
      timeoutError: () => seen && this.#timeoutError(seen.wait),
    };
    return watch;
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    await client?.then((each) => each.end()).catch(() => {});
  }

  #timeoutError(wait: LockWait): WarehouseError {
    return new WarehouseError(
      {
        message: `gave up waiting for ${describe(wait)}`,
        hint: `end that transaction, or raise the target's 'reader_timeout', which is ${this.options.seconds} s`,
      },
      // A node that lost to another of this run is built again on its own.
      { isConflict: this.#areOurs(wait) },
    );
  }

  #ours(pid: string): Watched | undefined {
    return [...this.connections].find((each) => each.pid === pid);
  }

  #areOurs({ holders }: LockWait): boolean {
    return holders.length > 0 && holders.every(({ pid }) => this.#ours(pid));
  }

  #findWait(pid: string, isStopped: () => boolean): Promise<LockWait | undefined> {
    const found = this.#queue.then(async () => {
      if (isStopped()) return undefined;
      this.#client ??= this.#open();
      return this.options.findWait(await this.#client, pid);
    });
    this.#queue = found.catch(() => this.close());
    return found;
  }

  #open(): Promise<Client> {
    const opening = this.options.open().then((client) =>
      // The server may end it between two looks.
      client.on('error', () => {
        if (this.#client === opening) void this.close();
      }),
    );
    return opening;
  }
}

function describe({ lock, holders }: LockWait): string {
  const names = holders.map(({ pid, details }) => `server process ${pid}${details ? ` (${details})` : ''}`);
  return `${lock}, which is held by ${names.join(' and ') || 'another session'}`;
}
