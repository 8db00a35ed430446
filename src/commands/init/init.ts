import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import { SCHEMAS_FOLDER, starterFiles } from './starter-project.js';

/** The options of `init`. */
export interface InitOptions {
  /** The folder to make the project in, which also gives its name. Default: the working directory. */
  readonly directory?: string | undefined;
}

/** What `init` gives. */
export interface InitResult {
  readonly name: string;
  readonly directory: string;
  /** From that folder. */
  readonly files: readonly string[];
}

/**
 * Writes a small project that builds as it is. It overwrites nothing.
 *
 * @example
 * await init({ directory: 'shop' });
 */
export async function init(options: InitOptions = {}): Promise<InitResult> {
  const directory = resolve(options.directory ?? '.');
  const name = basename(directory)
    .replace(/[^\p{L}\p{N}_]+/gu, '_')
    .replace(/^(?=\p{N}|$|dbt$)/u, 'project_');
  const { schemaFiles } = await import('../../definitions/schema-files.js');
  const schemas = Object.entries(schemaFiles()).map(([file, text]) => [`${SCHEMAS_FOLDER}/${file}`, text] as const);
  const files = [...Object.entries(starterFiles(name)), ...schemas];
  const exists = (path: string): boolean => existsSync(join(directory, path));
  // A repository that is there already has its own of these.
  const wanted = files.filter(([path]) => !(/^(\.|README)/.test(path) && exists(path)));
  const taken = ['dbt_project.yml', ...wanted.map(([path]) => path)].find(exists);
  if (taken)
    throw new StarloomError({ message: `${join(directory, taken)} already exists`, hint: 'choose another name' });
  try {
    for (const [path, text] of wanted) {
      mkdirSync(dirname(join(directory, path)), { recursive: true });
      writeFileSync(join(directory, path), text, { flag: 'wx' });
    }
  } catch (error) {
    throw new StarloomError(`cannot write to ${directory} (${(error as NodeJS.ErrnoException).code})`);
  }
  return { name, directory, files: wanted.map(([path]) => path) };
}
