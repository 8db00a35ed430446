import { Compiler, isBuildNode } from '../../compile/index.js';
import { type FileChange, ProjectFiles, type StoredFile } from '../../edit/index.js';
import { maskSecrets, type SourceFile, StarloomError } from '../../errors/index.js';
import { compileNodes } from '../../run/index.js';
import type { Sample } from '../../site/index.js';
import { filesOf, hasContent, type ProjectOptions, readLayout } from '../../workspace/index.js';
import { checkBuilt, firstRows } from './inputs.js';
import { type Failure, failureOf, withOpen } from './outcome.js';

const SELECTS = ['model', 'snapshot', 'analysis', 'test'];

export interface OpenFile extends StoredFile {
  /** Its text is then starred out in places, and cannot be saved. */
  readonly holdsSecret: boolean;
}

/** What comes of files that are not saved. It has as much as was reached before a failure. */
export interface Trial {
  /** The node that the first file holds, if it holds a select. */
  readonly node?: string | undefined;
  readonly compiled?: string | undefined;
  readonly sample?: Sample | undefined;
  readonly failure?: Failure | undefined;
}

export function openFile(options: ProjectOptions, path: string): OpenFile {
  const layout = readLayout(options);
  const file = new ProjectFiles(layout).read(path);
  const text = maskSecrets(file.text, layout.secrets);
  return { ...file, text, holdsSecret: text !== file.text };
}

/** As an editor would, whatever the text. So a broken project can be mended. */
export function saveFile(options: ProjectOptions, change: FileChange): OpenFile {
  if (openFile(options, change.path).holdsSecret) throw holdsSecret(change.path);
  filesOf(options).write([change]);
  return openFile(options, change.path);
}

export function holdsSecret(what: string): StarloomError {
  return new StarloomError({
    message: `${what} holds a text that is a secret of the target, which the studio does not show`,
    hint: 'change it in an editor',
  });
}

/** Loads the project with `unsaved`, and runs the select of the first of them for `limit` rows. Nothing is written. */
export async function tryFiles(options: ProjectOptions, unsaved: readonly SourceFile[], limit: number): Promise<Trial> {
  const files = filesOf(options);
  for (const { path } of unsaved) files.read(path);
  let trial: Trial = {};
  try {
    await withOpen({ ...options, unsaved }, async (project) => {
      const { manifest, dag, passOptions, pool } = project;
      const path = unsaved[0]?.path ?? '';
      const node = [...manifest.nodes.values()].filter(isBuildNode).find(({ place }) => place.file.path === path);
      if (!node || !path.endsWith('.sql') || !SELECTS.includes(node.resourceType) || !hasContent(node)) return;
      trial = { node: node.uniqueId };
      const compiler = new Compiler(manifest, [node.uniqueId], passOptions);
      const check = (): Promise<void> =>
        checkBuilt(
          project,
          node.parents.map((id) => dag.get(id)),
        );
      try {
        await check().catch(async (error: unknown) => {
          // The SQL is worth seeing without its rows.
          await compileNodes({ compiler, pool, threads: 1, signal: options.signal, isTentative: true }, [node]);
          throw error;
        });
        trial = { ...trial, sample: await firstRows(project, compiler, node, limit) };
      } finally {
        trial = { ...trial, compiled: compiler.compiled.get(node.uniqueId)?.sql.text };
      }
    });
    return trial;
  } catch (error) {
    return { ...trial, failure: failureOf(error) };
  }
}
