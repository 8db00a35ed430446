import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** Where `profiles.yml` is looked for, in order. `asked` is from `--profiles-dir`. */
export function profileFolders(projectDirectory: string, asked: string | undefined): string[] {
  return asked ? [resolve(asked)] : [...new Set([projectDirectory, resolve(), join(homedir(), '.dbt')])];
}
