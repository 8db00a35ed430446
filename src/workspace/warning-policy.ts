import { StarloomError } from '../errors/index.js';
import { type Dict, toStr } from '../template/index.js';

export type Treatment = 'error' | 'warn' | 'silence';

const KEYS: ReadonlyMap<string, Treatment> = new Map([
  ['error', 'error'],
  ['include', 'error'],
  ['warn', 'warn'],
  ['exclude', 'warn'],
  ['silence', 'silence'],
]);

/** These tell of the machine or of a flag, and not of a fault in the project. Only their own name makes them errors. */
const ADVISORY = ['UndeclaredTimeZone', 'TrialStatementSkipped', 'SampleNotLoaded'];

/** What becomes of each kind of warning, under `--warn-error` and `--warn-error-options`. */
export function warningPolicy(allAreErrors: boolean, options: Dict): (event: string) => Treatment {
  const byName = new Map<string, Treatment>();
  for (const [key, names] of options) {
    const treatment = KEYS.get(toStr(key));
    if (!treatment)
      throw new StarloomError(`--warn-error-options takes 'error', 'warn' and 'silence', not '${toStr(key)}'`);
    for (const name of [names ?? []].flat()) byName.set(toStr(name).replace(/^\*$/, 'all'), treatment);
  }
  return (event) =>
    byName.get(event) ??
    (event.endsWith('Deprecation') ? byName.get('Deprecations') : undefined) ??
    (ADVISORY.includes(event) && byName.get('all') !== 'silence' ? 'warn' : undefined) ??
    byName.get('all') ??
    (allAreErrors ? 'error' : 'warn');
}
