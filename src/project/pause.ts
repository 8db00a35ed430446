import { setImmediate as nextTurn } from 'node:timers/promises';
import { StarloomError } from '../errors/index.js';

const STRETCH_MS = 100;
let lastPause = 0;

/**
 * For work that may compute for long without waiting. Node hears of Ctrl-C only between turns of its event loop, so
 * every so often this gives a promise of the next turn, which is rejected if `signal` is aborted by then.
 */
export function pauseIfDue(signal?: AbortSignal): Promise<void> | undefined {
  if (performance.now() - lastPause < STRETCH_MS) return undefined;
  return nextTurn().then(() => {
    lastPause = performance.now();
    if (signal?.aborted) throw new StarloomError('cancelled');
  });
}
