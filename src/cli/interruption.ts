import { setImmediate as nextTurn } from 'node:timers/promises';
import { runInThisContext } from 'node:vm';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const STEP = Symbol.for('starloom.interruptibleStep');

/** ReadWriteLock Ctrl-C and SIGTERM into an `AbortSignal` for one command. */
export class Interruption {
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = this.#controller.signal;
  #hasWorkToRecord = false;
  readonly #abort = (): void => this.#controller.abort();

  constructor() {
    // Once only: a second signal ends the process at once, which the warehouse survives as it does `kill -9`.
    for (const name of SIGNALS) process.once(name, this.#abort);
  }

  /** From now on SIGTERM waits for a synchronous step to end, so that what has been built is recorded. */
  noteRunStarted(): void {
    this.#hasWorkToRecord = true;
  }

  /**
   * Node calls no listener while a synchronous step runs. So for that time V8 itself watches for Ctrl-C, and breaks
   * the step off wherever it is. It cannot do that for SIGTERM, which is left to end the process.
   */
  readonly interruptibly = async <T>(step: () => T): Promise<T> => {
    // A signal that is waiting to be heard would be lost with its listener.
    await nextTurn();
    this.signal.throwIfAborted();
    if (!this.#hasWorkToRecord) process.off('SIGTERM', this.#abort);
    Reflect.set(globalThis, STEP, step);
    try {
      return runInThisContext(`globalThis[Symbol.for('${STEP.description}')]()`, {
        breakOnSigint: true,
        displayErrors: false,
      });
    } catch (error) {
      if ((error as NodeJS.ErrnoException)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') this.#abort();
      throw error;
    } finally {
      Reflect.deleteProperty(globalThis, STEP);
      if (!this.#hasWorkToRecord) process.once('SIGTERM', this.#abort);
    }
  };

  close(): void {
    for (const name of SIGNALS) process.off(name, this.#abort);
  }
}
