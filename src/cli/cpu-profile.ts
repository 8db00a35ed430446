import { writeFileSync } from 'node:fs';
import { StarloomError } from '../index.js';

/** For `--record-timing-info`. Starts V8's profiler, and gives the function that stops it and writes the file. */
export async function startCpuProfile(file: string): Promise<() => Promise<void>> {
  try {
    writeFileSync(file, '');
  } catch (error) {
    const message = `cannot write ${file} (${(error as NodeJS.ErrnoException).code})`;
    throw new StarloomError({ message, hint: 'give --record-timing-info another file' });
  }
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  return async () => {
    const { profile } = await session.post('Profiler.stop');
    session.disconnect();
    writeFileSync(file, JSON.stringify(profile));
  };
}
