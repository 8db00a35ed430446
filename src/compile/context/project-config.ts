import { MemberObject, type Members, sourceFolders } from '../../project/index.js';
import { Dict, fromPlain, RecordDict, type Value } from '../../template/index.js';
import type { ProjectContext } from '../project-context.js';
import { targetPath } from './write-file.js';

/** What dbt's `adapter.config` and `ref.config` hold. Its credentials are `target`, which has no secret. */
export function projectConfig(projectContext: ProjectContext): Value {
  return new MemberObject('RuntimeConfig', MEMBERS, projectContext);
}

const setting = ({ project }: ProjectContext, key: string): Value => project.root.settings.get(key)?.toValue() ?? null;
const inTarget = ({ project }: ProjectContext, key: string): Value => project.basis.target?.get(key) ?? null;

const FOLDERS = {
  model_paths: 'models',
  seed_paths: 'seeds',
  snapshot_paths: 'snapshots',
  analysis_paths: 'analyses',
  macro_paths: 'macros',
  test_paths: 'tests',
} as const;

const MEMBERS: Members<ProjectContext> = {
  ...Object.fromEntries(
    Object.entries(FOLDERS).map(([name, kind]) => [
      name,
      ({ project }: ProjectContext) => sourceFolders(project.root.settings)[kind],
    ]),
  ),
  project_name: ({ project }) => project.root.name,
  project_root: ({ project }) => project.root.file.directory,
  target_path: ({ project }) => targetPath(project),
  version: (projectContext) => setting(projectContext, 'version'),
  flags: (projectContext) => setting(projectContext, 'flags') ?? new Dict(),
  models: (projectContext) => setting(projectContext, 'models') ?? new Dict(),
  dispatch: (projectContext) => setting(projectContext, 'dispatch') ?? [],
  vars: (projectContext) => new RecordDict(projectContext.project.root.settings.get('vars')?.dict() ?? new Dict()),
  cli_vars: ({ project }) => project.basis.invocation.vars,
  args: ({ project }) => fromPlain(project.basis.invocation.args),
  quoting: ({ quoting }) => Dict.of({ ...quoting }),
  credentials: ({ project }) => project.basis.target ?? null,
  profile_name: (projectContext) => inTarget(projectContext, 'profile_name'),
  target_name: (projectContext) => inTarget(projectContext, 'name'),
  threads: (projectContext) => inTarget(projectContext, 'threads'),
  dependencies: ({ project }) =>
    new Dict(
      [...project.packages.values()].map(({ name, file, settings }) => [
        name,
        Dict.of({
          project_name: name,
          project_root: file.directory,
          version: settings.get('version')?.toValue() ?? null,
        }),
      ]),
    ),
};
