import { mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { StarloomError } from '../errors/index.js';
import { findProjectDirectory } from '../project/index.js';
import { SCHEMAS_FOLDER } from './init/starter-project.js';

/** The options of `writeSchemas`. */
export interface SchemasOptions {
  readonly projectDir?: string | undefined;
  /** The folder to write them to. Default: `.starloom` in the project. */
  readonly output?: string | undefined;
}

/**
 * Writes the JSON Schemas of this release, in place of any from another. Gives their paths.
 *
 * @example
 * await writeSchemas({ output: 'schemas' });
 */
export async function writeSchemas({ projectDir, output }: SchemasOptions = {}): Promise<string[]> {
  const folder = resolve(output ?? join(findProjectDirectory(projectDir), SCHEMAS_FOLDER));
  const { schemaFiles } = await import('../definitions/schema-files.js');
  const files = Object.entries(schemaFiles());
  try {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of files) writeFileSync(join(folder, name), text);
  } catch (error) {
    throw new StarloomError(`cannot write to ${folder} (${(error as NodeJS.ErrnoException).code})`);
  }
  return files.map(([name]) => join(folder, name));
}
