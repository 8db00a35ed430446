import { EXIT } from '../exit-codes.js';

let outputFailure: string | undefined;
let isOutputTheResult = false;

/**
 * A log that cannot be written must not stop a build half-way, be it a full disk or a reader that has seen enough,
 * as `head` has. The first is worth a warning.
 */
export function tolerateStreamErrors(): void {
  process.stderr.on('error', () => {});
  process.stdout.on('error', ({ code = 'unknown' }: NodeJS.ErrnoException) => {
    if (code === 'EPIPE' || outputFailure) return;
    outputFailure = code;
    process.stderr.write(`warning: cannot write to standard output (${code})\n`);
  });
  process.on('exit', (code) => {
    if (outputFailure && isOutputTheResult && code === EXIT.success) process.exitCode = EXIT.couldNotStart;
  });
}

/** Call when what is printed is all that the command gives, so that it has failed if that is cut short. */
export function requireOutput(): void {
  isOutputTheResult = true;
}
