import { MODEL_KEYS } from '../../../definitions/index.js';
import type { TextFile, YamlNode } from '../../../project/index.js';
import { toStr } from '../../../template/index.js';
import { setting } from '../../config/setting.js';
import type { BuildNode, Dependencies, Identity } from '../../nodes.js';
import { type Draft, readBuildNode } from '../build-node.js';
import { fileCode } from '../code.js';
import { readCalls } from '../declared/calls.js';
import { withEntries } from '../duplicates.js';
import type { Parser } from '../parser.js';
import { readConstraints } from '../properties/columns.js';
import { describedBy, fileIdentity } from '../properties/described.js';
import type { Entry, Properties } from '../properties/properties.js';
import { testsOfNode } from '../tests/generic-tests.js';
import { readDeprecationDate } from './deprecation.js';
import { checkModel } from './model-checks.js';
import { type VersionedFile, versionedDraft, versionedFiles } from './model-versions.js';
import { plainReferences } from './plain-references.js';
import { inferPrimaryKey } from './primary-key.js';
import { readPythonModel } from './python-calls.js';
import { readTimeSpine } from './time-spine.js';

export interface ModelCache {
  readModel(parser: Parser, describe: () => Draft, read: (draft: Draft) => BuildNode[]): BuildNode[];
}

/** The models of every package, each followed by its generic tests. */
export function readModels(parser: Parser, properties: Properties, cache: ModelCache | undefined): BuildNode[] {
  const drafts = [...parser.projectContext.project.packages.values()].flatMap(({ name, models }) =>
    models.map((file) => fileDraft(file, name)),
  );
  const versioned = versionedFiles(parser, properties, drafts);
  const described = ({ identity }: Draft): Pick<Identity, 'name' | 'packageName'> =>
    versioned.get(identity.uniqueId)?.entry ?? identity;
  properties.announce('models', drafts.map(described));
  const entries = withEntries(parser, drafts, (draft) => properties.claim('models', described(draft)));
  return drafts.flatMap((draft) => {
    const entry = entries.get(draft);
    const version = entry && versioned.get(draft.identity.uniqueId);
    const describe = (): Draft => describeModel(parser, draft, entry, version);
    const read = (whole: Draft): BuildNode[] => readModel(parser, whole, version);
    return cache ? cache.readModel(parser, describe, read) : read(describe());
  });
}

function fileDraft(file: TextFile, packageName: string): Draft {
  const identity = fileIdentity('model', packageName, file, { file: file.source, offset: 0 });
  const draft: Draft = { identity, resourceType: 'model', code: fileCode(file.source), file };
  if (draft.code.language === 'sql') return draft;
  const settings = [setting('materialized', 'table', identity.place)];
  return { ...draft, settings, read: (scope) => readPythonModel(file.source, scope) };
}

function describeModel(
  parser: Parser,
  ofFile: Draft,
  entry: Entry | undefined,
  version: VersionedFile | undefined,
): Draft {
  const { problems } = parser;
  const described = describedBy(parser, entry, MODEL_KEYS);
  const details = {
    version: null,
    latestVersion: null,
    deprecationDate: problems.attempt(() => readDeprecationDate(entry?.yaml)) ?? null,
    constraints: problems.attempt(() => readConstraints(entry?.yaml)) ?? [],
    primaryKey: [],
    timeSpine: null,
  };
  const settings = [...(ofFile.settings ?? []), ...(described.settings ?? [])];
  const plain: Draft = Object.assign({}, ofFile, described, { model: details, settings });
  return version ? versionedDraft(parser, plain, details, version) : plain;
}

function readModel(parser: Parser, draft: Draft, version: VersionedFile | undefined): BuildNode[] {
  const { problems } = parser;
  const { entry } = draft;
  const node = withForeignKeys(parser, readBuildNode(parser, draft, plainDependencies(parser, draft)));
  const isEnabled = node.config.values.enabled;
  if (isEnabled) checkModel(parser, node);
  if (!entry) return [node];

  const ownTests = version && ['tests', 'data_tests'].some((key) => version.yaml.get(key)) ? version.yaml : entry.yaml;
  // A column that a version gives anew keeps the tests of the model's column.
  const tests = testsOfNode(parser, node, draft, ownTests);
  const isLatest = !version || toStr(version.version) === toStr(version.latest);
  const timeSpine = problems.attempt(() => readTimeSpine(entry.yaml, isLatest ? node.columns : undefined)) ?? null;
  const primaryKey = isEnabled ? inferPrimaryKey(node, tests) : [];
  const isPlain = !primaryKey.length && !timeSpine;
  return [isPlain || !node.model ? node : { ...node, model: { ...node.model, primaryKey, timeSpine } }, ...tests];
}

function plainDependencies(
  { projectContext: { macros } }: Parser,
  { identity, code }: Draft,
): Dependencies | undefined {
  const isHidden = (name: string): unknown => macros.findOwn(name, identity.packageName) ?? macros.inPackage(name);
  return code.language !== 'sql' || isHidden('ref') || isHidden('source')
    ? undefined
    : plainReferences(identity.place.file);
}

/** The table that a foreign key points at must exist first. */
function withForeignKeys(parser: Parser, node: BuildNode): BuildNode {
  const targets = [...(node.model?.constraints ?? []), ...node.columns.flatMap((column) => column.constraints)].flatMap(
    ({ type, yaml }): YamlNode | [] => (type === 'foreign_key' && yaml.get('to')) || [],
  );
  if (!targets.length) return node;
  const { dependencies } = node;
  const { refs, sources } = readCalls(parser, node, targets, ['ref', 'source']);
  return {
    ...node,
    dependencies: {
      ...dependencies,
      refs: [...dependencies.refs, ...refs],
      sources: [...dependencies.sources, ...sources],
    },
  };
}
