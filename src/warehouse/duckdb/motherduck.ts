import { type Dict, toStr } from '../../template/index.js';
import type { SettingsReader } from '../settings-reader.js';
import { dialect } from './dialect.js';

/** In the order in which they are set: SaaS mode locks the others. */
const OPTIONS = ['motherduck_token', 'motherduck_attach_mode', 'motherduck_saas_mode'];

export interface MotherDuckSetup {
  /** The options with which a database on MotherDuck is opened. */
  readonly options: Readonly<Record<string, string>>;
  /** What must run before a database on MotherDuck is attached. */
  readonly beforeAttach: string[];
  /** The target's other settings. MotherDuck refuses its own once it is connected. */
  readonly settings: [string, string][];
}

export function isOnMotherDuck(path: string): boolean {
  return /^(md|motherduck):/i.test(path);
}

/** Gathers MotherDuck's options from attached paths, `settings` and the key `motherduck_token`. The last one wins. */
export function motherDuckSetup(
  reader: SettingsReader,
  path: string,
  attachments: readonly Dict[],
  settings: [string, string][],
): MotherDuckSetup {
  const attached = attachments.map((each) => toStr(each.get('path') ?? '')).filter(isOnMotherDuck);
  if (!isOnMotherDuck(path) && !attached.length) return { options: {}, beforeAttach: [], settings };

  const given = [
    ...attached.flatMap((each) => [...new URLSearchParams(/\?.*/s.exec(each)?.[0])]),
    ...settings,
    ['motherduck_token', reader.text('motherduck_token') ?? ''] as const,
  ];
  const options = OPTIONS.flatMap((option) => {
    const value = given.findLast(([key, text]) => text && optionNamed(key) === option)?.[1];
    return value ? [[option, value] as const] : [];
  });
  const others = settings.filter(([key]) => !optionNamed(key));
  if (isOnMotherDuck(path)) return { options: Object.fromEntries(options), beforeAttach: [], settings: others };
  const statements = options.map(([option, value]) => `set ${option} = ${dialect.literal(value)}`);
  return { options: {}, beforeAttach: ['install motherduck', 'load motherduck', ...statements], settings: others };
}

/** As in dbt-duckdb, a name may be in upper case, and may leave out its prefix. */
function optionNamed(key: string): string | undefined {
  return OPTIONS.find((option) => [option, option.replace('motherduck_', '')].includes(key.toLowerCase()));
}
