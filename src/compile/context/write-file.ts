import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { StarloomError } from '../../errors/index.js';
import type { Project } from '../../project/index.js';
import type { BuildNode } from '../nodes.js';
import { runPath } from '../sql-paths.js';

/** The target folder's path from the project's folder. */
export function targetPath({ basis, root }: Project): string {
  const asked = basis.invocation.args.target_path;
  return typeof asked === 'string' ? asked : (root.settings.get('target-path')?.text() ?? 'target');
}

/** Writes a file that a template has named. */
export function writeInProject(project: Project, path: string, text: string): void {
  const { directory } = project.root.file;
  const file = resolve(directory, path);
  const holds = (folder: string): boolean => relative(resolve(directory, folder), file).split(sep)[0] !== '..';
  if (!holds('.') && !holds(targetPath(project))) {
    throw new StarloomError(`a template may write only inside the project, and '${path}' is outside it`);
  }
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new StarloomError(`cannot write ${path} (${(error as NodeJS.ErrnoException).code})`);
  }
}

/** Keeps the SQL that a project's own materialization sent, under `target/run`. */
export function writeRunSql(project: Project, node: BuildNode, text: string): void {
  writeInProject(project, `${targetPath(project)}/${runPath(node)}`, text);
}
