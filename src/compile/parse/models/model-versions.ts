import { VERSION_KEYS } from '../../../definitions/index.js';
import { checkKeys, compareVersions, type YamlNode } from '../../../project/index.js';
import { isTruthy, toStr, type Value } from '../../../template/index.js';
import { settingsBeside, settingsIn } from '../../config/setting.js';
import type { ColumnSpec, Identity, ModelDetails } from '../../nodes.js';
import type { Draft } from '../build-node.js';
import { type Parser, reportSlip } from '../parser.js';
import { readColumns, readConstraints } from '../properties/columns.js';
import type { Entry, Properties } from '../properties/properties.js';
import { readDeprecationDate } from './deprecation.js';

/** A model's file that is one version of a model declared in YAML. */
export interface VersionedFile {
  readonly entry: Entry;
  readonly yaml: YamlNode;
  readonly version: Value;
  readonly latest: Value;
}

/** By the unique id that each file would have as a model of its own. */
export function versionedFiles(
  parser: Parser,
  properties: Properties,
  files: readonly { readonly identity: Identity }[],
): Map<string, VersionedFile> {
  const found = new Map<string, VersionedFile>();
  const ids = new Set(files.map(({ identity }) => identity.uniqueId));
  const readEntry = (entry: Entry): Value[] => {
    const items = entry.yaml.get('versions')?.items() ?? [];
    const versions = items.map((item) => item.require('v').toValue());
    const repeated = items.find(
      (_item, index) => versions.findIndex((each) => toStr(each) === toStr(versions[index] ?? null)) < index,
    );
    if (repeated) throw repeated.error(`'${entry.name}' already has this version`);
    const declared = entry.yaml.get('latest_version');
    const latest = declared?.toValue() ?? versions.toSorted(compareVersions).at(-1) ?? null;
    if (declared && !versions.some((each) => toStr(each) === toStr(latest))) {
      throw declared.error(`'${entry.name}' has no version ${toStr(latest)}`);
    }
    items.forEach((yaml, index) => {
      const version = versions[index] ?? null;
      const stem = yaml.get('defined_in')?.text() ?? `${entry.name}_v${toStr(version)}`;
      const stems = toStr(version) === toStr(latest) ? [stem, entry.name] : [stem];
      const id = stems.map((each) => `model.${entry.packageName}.${each}`).find((each) => ids.has(each));
      if (id && !found.has(id)) found.set(id, { entry, yaml, version, latest });
      else
        reportSlip(parser, entry.packageName, 'NoNodeForYamlKey', {
          message: `this version needs a file of its own, ${stem}.sql`,
          place: yaml.place,
        });
    });
    return versions;
  };
  const entries = properties.in('models').filter(({ yaml }) => yaml.get('versions') ?? yaml.get('latest_version'));
  properties.readEach(entries, readEntry);
  // What is wrong with their files has been said.
  for (const entry of entries)
    if (isTruthy(entry.yaml.get('versions')?.toValue() ?? null)) properties.claim('models', entry);
  return found;
}

/** The draft of a model, with one version's own entry laid over it. */
export function versionedDraft(
  parser: Parser,
  draft: Draft,
  shared: ModelDetails,
  { entry, yaml, version, latest }: VersionedFile,
): Draft {
  const { name, packageName } = entry;
  checkKeys(yaml, VERSION_KEYS, parser.isStrict(packageName), parser.problems);
  const label = `v${toStr(version)}`;
  const { problems } = parser;
  const constraints = problems.attempt(() => readConstraints(yaml)) ?? [];
  return {
    ...draft,
    identity: {
      ...draft.identity,
      uniqueId: `model.${packageName}.${name}.${label}`,
      name,
      fqn: [...draft.identity.fqn.slice(0, -1), name, label],
    },
    ...(yaml.get('description') && { description: parser.docs.describe(yaml, packageName) }),
    columns: problems.attempt(() => versionColumns(parser, draft.columns ?? [], yaml, packageName)) ?? [],
    settings: [
      ...(draft.settings ?? []),
      ...settingsBeside(yaml, ['access', 'docs']),
      ...(problems.attempt(() => settingsIn(yaml.get('config'))) ?? []),
    ],
    model: {
      ...shared,
      version,
      latestVersion: latest,
      deprecationDate: problems.attempt(() => readDeprecationDate(yaml)) ?? null,
      constraints: constraints.length ? constraints : shared.constraints,
    },
  };
}

function versionColumns(
  parser: Parser,
  shared: readonly ColumnSpec[],
  yaml: YamlNode,
  packageName: string,
): ColumnSpec[] {
  const items = yaml.get('columns')?.items() ?? [];
  const [choice, second] = items.filter((item) => item.get('include') || item.get('exclude'));
  if (second) throw second.error("a version's columns have one entry with 'include' and 'exclude'");
  const included = choice?.get('include')?.texts() ?? ['all'];
  const excluded = choice?.get('exclude')?.texts() ?? [];
  const own = readColumns(
    parser,
    items.filter((item) => item !== choice),
    packageName,
  );
  const kept = shared.filter(
    ({ name }) => ['all', '*', name].some((each) => included.includes(each)) && !excluded.includes(name),
  );
  return [...kept, ...own];
}
