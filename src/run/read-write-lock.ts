/** Lets stages run side by side, and lets one that has lost a conflict run with no other beside it. */
export class ReadWriteLock {
  readonly #running = new Set<Promise<unknown>>();
  #exclusive: Promise<unknown> = Promise.resolve();

  async shared<T>(work: () => Promise<T>): Promise<T> {
    for (let waited: unknown; waited !== this.#exclusive; ) {
      waited = this.#exclusive;
      await waited;
    }
    const running = work();
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }

  exclusive<T>(work: () => Promise<T>): Promise<T> {
    const turn = this.#exclusive.then(() => Promise.allSettled(this.#running)).then(work);
    this.#exclusive = turn.catch(() => {});
    return turn;
  }
}
