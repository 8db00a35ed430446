import { PROJECT_KEYS } from '../definitions/index.js';
import { Problems, type SourceFile } from '../errors/index.js';
import { Float } from '../template/index.js';
import type { BaseScope } from './context/base-scope.js';
import { type KeyPath, renderYaml } from './context/render.js';
import { FileFinder, type PackageFile } from './find-files.js';
import { type ProjectFile, shownPath } from './project-file.js';
import { readText } from './read-text.js';
import { findOtherSeedFiles, type OtherSeedFiles } from './seed-files.js';
import { checkKeys } from './yaml/check-keys.js';
import type { YamlNode } from './yaml/node.js';
import { parseYaml } from './yaml/parse.js';

export interface TextFile extends PackageFile {
  readonly source: SourceFile;
}

export interface PropertiesFile extends TextFile {
  /** Not yet rendered. */
  readonly yaml: YamlNode;
}

/** The root project or an installed package, with its files read. */
export interface Package extends OtherSeedFiles {
  readonly name: string;
  readonly file: ProjectFile;
  /** The project file, rendered but for hooks and vars. */
  readonly settings: YamlNode;
  readonly models: readonly TextFile[];
  readonly snapshots: readonly TextFile[];
  readonly analyses: readonly TextFile[];
  readonly singularTests: readonly TextFile[];
  /** The macro files, with those under `tests/generic` too. */
  readonly macros: readonly TextFile[];
  readonly docs: readonly TextFile[];
  readonly properties: readonly PropertiesFile[];
  readonly seeds: readonly PackageFile[];
  /** The fixture files of unit tests. */
  readonly fixtures: readonly PackageFile[];
  readonly functions: readonly TextFile[];
  /** The text of each YAML file that is faulty, and the path of each file that could not be read. */
  readonly unread: readonly string[];
}

const VERSION = /^\d+\.\d+(\.\d+([-+][\w.+-]+)?)?$/;

const LATE_KEYS = [
  'on-run-start',
  'on-run-end',
  'query-comment',
  'vars',
  'targets',
  'target',
  'profile',
  'anchors',
  'alerts',
];

export function isHookKey(key: string | undefined): boolean {
  return /^\+? *(pre|post)[-_]hook$/.test(key ?? '');
}

function isLate(path: KeyPath): boolean {
  return LATE_KEYS.includes(path[0] ?? '') || isHookKey(path.at(-1));
}

/** The rendered project file. */
export function readSettings(file: ProjectFile, scope: BaseScope, problems: Problems): YamlNode {
  checkKeys(file.yaml, PROJECT_KEYS, file.policy.isStrict, problems);
  const settings = renderYaml(file.yaml, scope, isLate);
  const name = settings.get('name');
  if (!name) throw settings.error(`${file.name} has no 'name'`, "add a line such as 'name: my_project'");
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name.text())) {
    throw name.error("a project's name holds letters, digits and underscores, and starts with no digit");
  }
  if (!file.policy.isStrict) checkAsDbt(settings);
  return settings;
}

function checkAsDbt(settings: YamlNode): void {
  const version = settings.get('version');
  const written = version?.toValue() ?? null;
  const isNumber = typeof written === 'number' || written instanceof Float;
  if (version && written !== null && !isNumber && !(typeof written === 'string' && VERSION.test(written)))
    throw version.error("a project's version is written as 1.0.0 or 1.0");
  settings.get('dbt-cloud')?.entries();
}

/** The folders that hold each kind of file. */
export function sourceFolders(
  settings: YamlNode,
): Record<'models' | 'seeds' | 'snapshots' | 'analyses' | 'macros' | 'tests' | 'functions', string[]> {
  const folders = (fallback: string, ...keys: string[]): string[] =>
    keys.map((key) => settings.get(key)?.texts()).find(Boolean) ?? [fallback];
  return {
    models: folders('models', 'model-paths', 'source-paths'),
    seeds: folders('seeds', 'seed-paths', 'data-paths'),
    snapshots: folders('snapshots', 'snapshot-paths'),
    analyses: folders('analyses', 'analysis-paths'),
    macros: folders('macros', 'macro-paths'),
    tests: folders('tests', 'test-paths'),
    functions: folders('functions', 'function-paths'),
  };
}

export function readPackage(file: ProjectFile, settings: YamlNode, rootDirectory: string, problems: Problems): Package {
  const prefix = file.directory === rootDirectory ? '' : `${shownPath(rootDirectory, file.directory)}/`;
  const finder = new FileFinder(file.directory, prefix);
  const find = (folders: string[], ...extensions: string[]): PackageFile[] => finder.find(folders, extensions);
  const unread: string[] = [];
  const skip = (text: string): [] => {
    unread.push(text);
    return [];
  };
  const readOne = ({ absolutePath, originalPath, relativePath, shownPath, extension }: PackageFile): TextFile => {
    const source = readText(absolutePath, shownPath, problems);
    return { absolutePath, originalPath, relativePath, shownPath, extension, source };
  };
  const read = (files: PackageFile[]): TextFile[] =>
    files.flatMap((each) => problems.attempt(() => readOne(each)) ?? skip(each.relativePath));
  const isUnder = (folder: string, { relativePath }: PackageFile): boolean => relativePath.startsWith(`${folder}/`);

  const folders = sourceFolders(settings);
  const everywhere = Object.values(folders).flat();
  const testSql = find(folders.tests, '.sql');
  return {
    name: settings.require('name').text(),
    file,
    settings,
    models: read(find(folders.models, '.sql', '.py')),
    snapshots: read(find(folders.snapshots, '.sql')),
    analyses: read(find(folders.analyses, '.sql')),
    singularTests: read(testSql.filter((each) => !isUnder('generic', each) && !isUnder('fixtures', each))),
    macros: read([...find(folders.macros, '.sql'), ...testSql.filter((each) => isUnder('generic', each))]),
    docs: read(find(settings.get('docs-paths')?.texts() ?? everywhere, '.md')),
    properties: read(find(everywhere, '.yml', '.yaml')).flatMap(
      (each) =>
        problems.attempt(() => ({ ...each, yaml: parseProperties(each.source, problems) })) ?? skip(each.source.text),
    ),
    seeds: find(folders.seeds, '.csv'),
    ...findOtherSeedFiles(finder, folders.seeds),
    fixtures: find(folders.tests, '.csv', '.sql').filter((each) => isUnder('fixtures', each)),
    functions: read(find(folders.functions, '.sql', '.py')),
    unread,
  };
}

/** dbt strips such a file first. So a block at its end has no last line end, and its first line may be indented alone. */
export function parseProperties({ path, text }: SourceFile, problems: Problems): YamlNode {
  const trimmed = text.trimEnd();
  const outdented = trimmed.replace(/^\s+/, (space) => space.replace(/[^\n]/g, ''));
  const lenient =
    outdented !== trimmed && new Problems().attempt(() => parseYaml({ path, text: outdented }, { problems }));
  return lenient || parseYaml({ path, text: trimmed }, { problems });
}
