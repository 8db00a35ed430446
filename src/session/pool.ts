import { RelationCache, type Warehouse } from '../warehouse/index.js';
import { Session } from './session.js';

/** The sessions of one command. It holds as many as were ever in use at once. */
export class SessionPool {
  /** Given to each session that is lent. */
  onWrite: Session['onWrite'];
  guard: Session['guard'];
  readonly #cache: RelationCache;
  readonly #idle: Session[] = [];
  readonly #busy = new Set<Session>();

  /** Once `signal` is aborted, the running statements are cancelled and no more are sent. */
  constructor(
    readonly warehouse: Warehouse,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener('abort', this.cancel);
    this.#cache = new RelationCache(warehouse.driver);
  }

  /** Lends a session whose writes are all discarded. */
  sandbox<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.use((session) => session.publisher.sandbox(() => work(session)));
  }

  /** Lends a session. What `work` leaves unpublished is discarded. */
  async use<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const session = this.#idle.pop() ?? new Session(this.warehouse, this.#cache);
    this.#busy.add(session);
    session.onWrite = this.onWrite;
    session.guard = this.guard;
    if (this.signal?.aborted) this.cancel();
    try {
      return await work(session);
    } finally {
      session.setComment(undefined);
      await session.reset();
      if (this.#busy.delete(session)) this.#idle.push(session);
      else await session.close();
    }
  }

  /** Cancels the sessions that are in use. They are not lent again. */
  readonly cancel = (): void => {
    for (const session of this.#busy) session.cancel();
    this.#busy.clear();
  };

  async close(): Promise<void> {
    this.signal?.removeEventListener('abort', this.cancel);
    await Promise.all(this.#idle.splice(0).map((session) => session.close()));
    await this.warehouse.close();
  }
}
