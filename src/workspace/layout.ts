import { basename, join, posix, resolve } from 'node:path';
import { type Bounds, ProjectFiles } from '../edit/index.js';
import { Problems } from '../errors/index.js';
import {
  BaseScope,
  findProjectDirectory,
  packagesDirectory,
  RULES_FOLDER,
  readProjectFile,
  renderYaml,
  sourceFolders,
  YamlNode,
} from '../project/index.js';
import { Dict } from '../template/index.js';
import { CommandCall } from './command-call.js';
import type { ProjectOptions } from './options.js';
import { readTarget } from './target.js';

/** Where a project keeps what. */
export interface ProjectLayout extends Bounds {
  readonly name: string;
  readonly modelFolders: readonly string[];
  /** Absolute: what changes the project when it changes, beside its own folder and the files under `folders`. */
  readonly settingsFiles: readonly string[];
  /** Absolute: the file that each run writes last. */
  readonly runResults: string;
  readonly secrets: readonly string[];
}

/** It throws only where there is no project. What a broken one does not say is taken to be as usual. */
export function readLayout(options: ProjectOptions): ProjectLayout {
  const directory = findProjectDirectory(options.projectDir);
  const call = new CommandCall('parse', { ...options, onEvent: undefined });
  const problems = new Problems();
  const file = problems.attempt(() => readProjectFile(directory, directory, problems));
  const blank = new YamlNode({ kind: 'scalar', value: new Dict() }, { file: { path: '', text: '' }, offset: 0 }, '');
  const scope = new BaseScope({ invocation: call });
  const settings = problems.attempt(() => file && renderYaml(file.yaml, scope, ([key = '']) => !/-paths?$/.test(key)));
  const sources = problems.attempt(() => settings && sourceFolders(settings)) ?? sourceFolders(blank);
  const docs = problems.attempt(() => settings?.get('docs-paths')?.texts()) ?? [];
  const artifacts = resolve(
    directory,
    options.targetPath ?? problems.attempt(() => settings?.get('target-path')?.text()) ?? 'target',
  );
  const packages = problems.attempt(() => file && packagesDirectory(file, call)) ?? join(directory, 'dbt_packages');
  const profile = problems.attempt(() => readTarget(call, options, problems))?.setup.output.settings.place.file.path;
  const tidy = (folders: readonly string[]): string[] => [
    ...new Set(folders.map((folder) => posix.join(folder.replaceAll('\\', '/'), '.'))),
  ];
  return {
    directory,
    name: problems.attempt(() => settings?.get('name')?.text()) ?? basename(directory),
    folders: tidy([...Object.values(sources).flat(), ...docs, RULES_FOLDER]),
    modelFolders: tidy(sources.models),
    excluded: [packages, artifacts, join(directory, 'node_modules')],
    settingsFiles: [packages, ...(profile ? [resolve(directory, profile)] : [])],
    runResults: join(artifacts, 'run_results.json'),
    secrets: call.secrets,
  };
}

export function filesOf(options: ProjectOptions): ProjectFiles {
  return new ProjectFiles(readLayout(options));
}
