const SAMPLE_MS = 50;
/** A reading costs about as much as a quick node's own work, so one that is this young is used again. */
const FRESH_MS = 10;
const KIB = 1024;

/** The most memory that this process holds while each node runs. For an embedded warehouse, that is the warehouse's. */
export class MemoryWatch {
  /** The highest reading in bytes, since the watch began. */
  peak = 0;
  readonly #running = new Map<string, number>();
  #record = process.resourceUsage().maxRSS * KIB;
  #last = { bytes: 0, at: -Infinity };
  #timer: NodeJS.Timeout | undefined;

  start(id: string): void {
    this.#sample();
    this.#running.set(id, 0);
    this.#timer ??= setInterval(() => this.#sample(), SAMPLE_MS).unref();
  }

  /** Gives the peak since its start. The nodes that ran beside it count towards that. */
  finish(id: string): number | undefined {
    if (!this.#running.has(id)) return undefined;
    this.#sample();
    const peak = this.#running.get(id);
    this.#running.delete(id);
    if (!this.#running.size) this.stop();
    return peak;
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #read(): number {
    if (performance.now() - this.#last.at < FRESH_MS) return this.#last.bytes;
    // The system's own record catches a peak between two samples, but only one that is the highest so far.
    const record = process.resourceUsage().maxRSS * KIB;
    const held = process.memoryUsage.rss();
    const bytes = Math.max(held, record > this.#record ? record : 0);
    this.#record = record;
    this.#last = { bytes: held, at: performance.now() };
    return bytes;
  }

  #sample(): void {
    const bytes = this.#read();
    this.peak = Math.max(this.peak, bytes);
    for (const [id, peak] of this.#running) this.#running.set(id, Math.max(peak, bytes));
  }
}
