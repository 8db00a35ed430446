import { isDeepStrictEqual } from 'node:util';
import { type BuildNode, isReferable, type Manifest, type Rule, rowKeyOf, verbatim } from '../../compile/index.js';
import {
  changeProperties,
  entryOf,
  type FileChange,
  formOf,
  isWrittenMap,
  type ProjectFiles,
  type RuleDraft,
  type SeenRule,
  stageText,
  withApproval,
  withChangedRule,
  withNewRule,
  withoutRule,
} from '../../edit/index.js';
import { type SourceFile, StarloomError } from '../../errors/index.js';
import { checkRulesOf } from '../../passes/index.js';
import { RULES_FOLDER } from '../../project/index.js';
import { withoutSecrets } from '../../site/index.js';
import { filesOf, type OpenProject, type ProjectOptions } from '../../workspace/index.js';
import { type AdjustPreviewResult, adjustPreview } from '../adjust/preview.js';
import { dataNode } from './inputs.js';
import { withOpen } from './outcome.js';
import { holdsSecret } from './text-files.js';

const SAMPLE_ROWS = 5;

interface Staged {
  readonly rule: Rule;
  readonly stage: BuildNode;
}

interface Edit {
  readonly changes: readonly FileChange[];
  /** The ids of the rules that it is meant to change. */
  readonly ids: readonly string[];
}

/** `adjust preview` of a rule that is not saved, or with none of all those in force and the drafts. */
export async function previewRules(
  options: ProjectOptions,
  draft: RuleDraft | undefined,
): Promise<AdjustPreviewResult> {
  const unsaved = draft && (await withOpen(options, (project) => editOf(project, draft))).changes;
  return adjustPreview({ ...options, unsaved, rules: draft && [draft.form.id], sample: SAMPLE_ROWS });
}

/** Adds a rule as a draft, or changes one. It must fit its stage, since a build refuses any draft that does not. */
export function saveRule(options: ProjectOptions, draft: RuleDraft): Promise<void> {
  return commit(
    options,
    (project) => editOf(project, draft),
    (project) => checkRulesOf(project, [dataNode(project, draft.form.node)]),
  );
}

/** With no user, the approval is withdrawn. */
export function approveRule(options: ProjectOptions, seen: SeenRule, user: string | null): Promise<void> {
  const timestamp = new Date().toISOString().replace(/\.\d+/, '');
  const approval = user === null ? undefined : { user: user.trim(), timestamp };
  return commit(options, (project) => inItsFile(project, seen, (file) => withApproval(file, seen.id, approval)));
}

export function removeRule(options: ProjectOptions, seen: SeenRule): Promise<void> {
  return commit(options, (project) => inItsFile(project, seen, (file) => withoutRule(file, seen.id)));
}

/** Writes an edit only if the project loads with it, and no other rule has changed by it. */
async function commit(
  options: ProjectOptions,
  plan: (project: OpenProject) => Edit,
  check?: (project: OpenProject) => Promise<void>,
): Promise<void> {
  const { edit, before } = await withOpen(options, (project) => ({
    edit: plan(project),
    before: rulesOf(project.manifest),
  }));
  const others = (rules: readonly Staged[]): string[] =>
    rules.flatMap(({ rule }) => (edit.ids.includes(rule.id) ? [] : rule.version)).sort();
  await withOpen({ ...options, unsaved: edit.changes }, (project) => {
    if (isDeepStrictEqual(others(before), others(rulesOf(project.manifest)))) return check?.(project);
    throw new StarloomError('another rule would change with this one, so nothing was saved');
  });
  filesOf(options).write(edit.changes);
}

function rulesOf({ nodes }: Manifest): Staged[] {
  return [...nodes.values()]
    .filter(isReferable)
    .flatMap((stage) => (stage.rules ?? []).map((rule) => ({ rule, stage })));
}

function seenRule({ manifest }: OpenProject, { id, version }: SeenRule): Staged {
  const found = rulesOf(manifest).find(({ rule }) => rule.id === id);
  if (found?.rule.version === version) return found;
  throw new StarloomError(
    `the rule '${id}' has ${found ? 'changed' : 'gone'} since it was opened, so nothing was saved`,
  );
}

function inItsFile(project: OpenProject, seen: SeenRule, edit: (file: SourceFile) => string): Edit {
  const loaded = seenRule(project, seen).rule.place?.file;
  const file = filesOf(project.options).read(loaded?.path ?? '');
  if (file.text !== loaded?.text) throw new StarloomError(`${file.path} has just changed, so nothing was saved`);
  return { changes: [{ ...file, text: edit(file) }], ids: [seen.id] };
}

function editOf(project: OpenProject, { form, was, path, rowKey }: RuleDraft): Edit {
  const { manifest, options, call } = project;
  const { root } = manifest.project;
  const files = filesOf(options);
  const stage = dataNode(project, form.node);
  if (!isReferable(stage)) throw new StarloomError('a rule changes the rows of a model or a seed');
  const keyed = rowKeyOf(stage).length ? [] : [withRowKey(project, files, stage, rowKey)];
  const entry = entryOf(form, stageText(stage, root.name));
  if (!was) {
    const file = files.read(path);
    if (!path.startsWith(`${RULES_FOLDER}/`) || !/\.(ya?ml|json)$/i.test(path))
      throw new StarloomError(`rules are kept in YAML or JSON files under ${RULES_FOLDER}/`);
    return { changes: [...keyed, { ...file, text: withNewRule(file, entry) }], ids: [form.id] };
  }
  const old = seenRule(project, was);
  const before = entryOf(formOf(old.rule, old.stage), stageText(old.stage, root.name));
  if (!isDeepStrictEqual(withoutSecrets(before, call.secrets), before)) throw holdsSecret(`the rule '${was.id}'`);
  const { changes } = inItsFile(project, was, (file) => withChangedRule(file, before, entry));
  return { changes: [...keyed, ...changes], ids: [was.id, form.id] };
}

function withRowKey(
  { manifest }: OpenProject,
  files: ProjectFiles,
  stage: BuildNode,
  key: readonly string[],
): FileChange {
  const { root } = manifest.project;
  const { name, originalPath: path } = stage;
  if (stage.packageName !== root.name) {
    const hint = `give it '+row_key' in ${root.file.name}`;
    throw new StarloomError({ message: `'${name}' belongs to a package, and has no key`, hint });
  }
  if (!key.length) throw new StarloomError(`choose the columns that tell the rows of '${name}' apart`);
  return changeProperties(
    files,
    root,
    { section: stage.resourceType === 'seed' ? 'seeds' : 'models', name, path },
    (entry) => {
      entry.config = { ...(isWrittenMap(entry.config) ? entry.config : {}), row_key: key.map(verbatim) };
    },
  );
}
