import { posix } from 'node:path';
import { Compiler, inlineNode, isReferable, nodeCall, verbatim } from '../../compile/index.js';
import {
  changeProperties,
  type FileChange,
  type FormOf,
  type ModelForm,
  modelText,
  ProjectFiles,
} from '../../edit/index.js';
import { describePlace, type SourceFile, StarloomError } from '../../errors/index.js';
import { hasTemplateSyntax } from '../../template/index.js';
import { filesOf, type OpenProject, type ProjectOptions, readLayout } from '../../workspace/index.js';
import { dataNode, firstRows, written } from './inputs.js';
import { withOpen } from './outcome.js';
import { type Trial, tryFiles } from './text-files.js';

const NAME = /^[\p{L}_][\p{L}\p{N}_]{0,62}$/u;

export interface ModelTrial extends Trial {
  /** The model's own file first. */
  readonly files: readonly SourceFile[];
  /** What may make its figures other than they seem. */
  readonly cautions: readonly string[];
}

/** The files of a new model, its compiled SQL and its first rows. Nothing is written. */
export async function tryModel(options: ProjectOptions, form: ModelForm, limit: number): Promise<ModelTrial> {
  const { changes, cautions } = await withOpen(options, async (project) => ({
    changes: await changesOf(project, form),
    cautions: form.kind === 'join' ? await repeatedKeys(project, form) : [],
  }));
  const files = changes.map(({ path, text }) => ({ path, text }));
  return { ...(await tryFiles(options, files, limit)), files, cautions };
}

/** Writes a new model, unless the project would not load with it. Gives its unique id. */
export async function addModel(options: ProjectOptions, form: ModelForm): Promise<string> {
  const changes = await withOpen(options, (project) => changesOf(project, form));
  const project = await withOpen({ ...options, unsaved: changes }, ({ manifest }) => manifest.project.root.name);
  filesOf(options).write(changes);
  return `model.${project}.${form.name}`;
}

async function changesOf(project: OpenProject, form: ModelForm): Promise<FileChange[]> {
  const { manifest, options } = project;
  const { name, folder, description } = form;
  const layout = readLayout(options);
  const files = new ProjectFiles(layout);
  if (!NAME.test(name))
    throw new StarloomError("a model's name has up to 63 letters, digits and underscores, and starts with no digit");
  const path = folder === '.' ? `${name}.sql` : `${folder.replace(/\/$/, '')}/${name}.sql`;
  const stored = files.read(path);
  if (layout.modelFolders.every((each) => posix.relative(each, path).startsWith('../')))
    throw new StarloomError(`models are kept under ${layout.modelFolders.join(', ')}`);
  const twin = [...manifest.nodes.values(), ...manifest.disabled]
    .filter(isReferable)
    .find((node) => node.name.toLowerCase() === name.toLowerCase());
  if (twin || stored.version !== null)
    throw new StarloomError({
      message: `the name '${name}' is taken`,
      hint: `see ${twin ? describePlace(twin.place) : path}`,
    });

  const joined = form.kind === 'join' ? form.joins.map(({ node }) => node) : [];
  const text =
    form.kind === 'sql'
      ? form.text
      : await written(project, [form.node, ...joined], (around) => modelText(form, around));
  const model = { path, text, version: null };
  if (!description) return [model];
  const entry = changeProperties(files, manifest.project.root, { section: 'models', name, path }, (each) => {
    each.description = hasTemplateSyntax(description) ? verbatim(description) : description;
  });
  return [model, entry];
}

/** A join to a node that repeats its key multiplies rows, and every sum with them. */
async function repeatedKeys(project: OpenProject, { joins }: FormOf<'join'>): Promise<string[]> {
  const { manifest, passOptions } = project;
  const cautions: string[] = [];
  for (const { node: id, on } of joins) {
    const node = dataNode(project, id);
    const names = [...new Set(on.map(([, own]) => own))];
    const keys = names.map((name) => verbatim(manifest.dialect.identifier(name)));
    const text = `select 1 as found from {{ ${nodeCall(node)} }} as joined
      where ${keys.map((key) => `${key} is not null`).join(' and ')} group by ${keys.join(', ')} having count(*) > 1`;
    const { rows } = await firstRows(project, new Compiler(manifest, [], passOptions), inlineNode(manifest, text), 1);
    if (rows.length)
      cautions.push(
        `${node.name} has several rows for one ${names.join(' and ')}, so the join repeats the rows that meet them.`,
      );
  }
  return cautions;
}
