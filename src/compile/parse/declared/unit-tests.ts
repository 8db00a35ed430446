import { FIXTURE_KEYS, GIVEN_KEYS, type Keys, OVERRIDE_KEYS, UNIT_TEST_KEYS } from '../../../definitions/index.js';
import { didYouMean, Problems } from '../../../errors/index.js';
import { checkKeys, type YamlNode } from '../../../project/index.js';
import { Dict, toStr } from '../../../template/index.js';
import { switchedOff } from '../../config/setting.js';
import type { BuildNode, DeclaredNode, Fixture, UnitTest } from '../../nodes.js';
import type { Parser } from '../parser.js';
import type { Entry } from '../properties/properties.js';
import { readCalls } from './calls.js';
import { declaredNode } from './declared-node.js';
import { readFixture, seedRows } from './fixtures.js';
import { unitTestFields } from './unit-test-fields.js';

/** One node for each version of the model that the entry tests. `nodes` are the project's models and seeds. */
export function readUnitTest(parser: Parser, entry: Entry, nodes: readonly BuildNode[]): DeclaredNode[] {
  const { yaml } = entry;
  const under = [yaml.require('model').text()];
  const node = declaredNode(parser, entry, { resourceType: 'unit_test', keys: UNIT_TEST_KEYS, under });
  // dbt never looks for the model of a disabled test.
  const needsModel = node.config.values.enabled || parser.isStrict(entry.packageName);
  const models = needsModel ? parser.problems.attempt(() => modelsNamed(parser, entry, nodes)) : [];
  const content = readContent(parser, entry, nodes);
  if (!models || !content) return [];
  const enabled = models.filter((model) => model.config.values.enabled);
  const testOf = (model: BuildNode | undefined): DeclaredNode => {
    const version = model?.model?.version ?? null;
    return {
      ...node,
      uniqueId: version === null ? node.uniqueId : `${node.uniqueId}_v${toStr(version)}`,
      unitTest: content.unitTest,
      fields: new Dict([...content.fields, ['schema', model?.relation.schema ?? null], ['version', version]]),
      parents: model ? [model.uniqueId] : [],
    };
  };
  if (!enabled.length || !node.config.values.enabled) {
    const config = node.config.with([switchedOff(node.place)], parser.problems);
    return [{ ...testOf(undefined), config }];
  }
  return chosenVersions(yaml, enabled).map((model) => {
    parser.problems.attempt(() => checkIncremental(yaml, content.unitTest, model));
    return testOf(model);
  });
}

function modelsNamed(
  { unread }: Parser,
  { yaml, packageName }: Entry,
  nodes: readonly BuildNode[],
): BuildNode[] | undefined {
  const named = yaml.require('model');
  const [name = ''] = named.text().trim().split(/\s+/);
  const models = nodes.filter((node) => node.resourceType === 'model' && node.packageName === packageName);
  const found = models.filter((node) => node.name === name);
  if (found.length) return found;
  if (unread.mentions(name)) return undefined;
  const names = models.map((node) => node.name);
  throw named.error(`the package '${packageName}' has no model named '${name}'`, didYouMean(name, names));
}

function chosenVersions(yaml: YamlNode, models: readonly BuildNode[]): readonly BuildNode[] {
  const versions = yaml.get('versions');
  const [include = [], exclude = []] = ['include', 'exclude'].map((key) => versions?.get(key)?.texts());
  if (!versions || (!include.length && !exclude.length)) return models;
  if (include.length && exclude.length) throw versions.error("give either 'include' or 'exclude'");
  if (models.some(({ model }) => model?.version === null)) throw versions.error(`'${models[0]?.name}' has no versions`);
  const versionOf = ({ model }: BuildNode): string => toStr(model?.version ?? null);
  const chosen = models.filter((each) =>
    include.length ? include.includes(versionOf(each)) : !exclude.includes(versionOf(each)),
  );
  if (chosen.length) return chosen;
  throw versions.error('this leaves no version to test', `the versions are: ${models.map(versionOf).join(', ')}`);
}

function readContent(
  parser: Parser,
  entry: Entry,
  nodes: readonly BuildNode[],
): { unitTest: UnitTest; fields: Dict } | undefined {
  const { yaml, packageName } = entry;
  const { problems } = parser;
  const files = parser.projectContext.project.packages.get(packageName)?.fixtures ?? [];
  const checked = (node: YamlNode, keys: Keys): YamlNode => {
    checkKeys(node, keys, parser.isStrict(packageName), problems);
    return node;
  };
  const given = (problems.attempt(() => yaml.require('given').items()) ?? []).map((item) =>
    problems.attempt(() => {
      const input = item.require('input');
      const fixture = readFixture(checked(item, GIVEN_KEYS), files);
      const rows = fixture?.rows ?? rowsOfSeed(parser, entry, input, nodes);
      return { rows, input: { input: input.text(), fixture, place: input.place } };
    }),
  );
  const expect = problems.attempt(() => {
    const node = checked(yaml.require('expect'), FIXTURE_KEYS);
    const fixture = readFixture(node, files);
    if (!fixture) throw node.error("'expect' has no 'rows'", "for no rows, write 'rows: []'");
    return fixture;
  });
  const overrides = yaml.get('overrides');
  const [macros = new Dict(), vars = new Dict(), envVars = new Dict()] = ['macros', 'vars', 'env_vars'].map(
    (key) => overrides && checked(overrides, OVERRIDE_KEYS).get(key)?.dict(),
  );
  if (!expect || !given.every((each) => each !== undefined)) return undefined;
  const unitTest = { given: given.map((each) => each.input), expect, overrides: { macros, vars, envVars } };
  const givenRows = given.map((each) => each.rows);
  return { unitTest, fields: unitTestFields(yaml, unitTest, givenRows) };
}

function rowsOfSeed(parser: Parser, entry: Entry, input: YamlNode, nodes: readonly BuildNode[]): Fixture['rows'] {
  const asker = { packageName: entry.packageName, place: input.place };
  const [reference] = /^\s*ref\b/.test(input.text()) ? readCalls(parser, asker, [input], ['ref']).refs : [];
  const file = nodes.find(
    ({ resourceType, name, packageName }) =>
      resourceType === 'seed' && name === reference?.name && packageName === (reference.packageName ?? packageName),
  )?.file;
  if (!file) throw input.error("only a seed may be given without 'rows'", "for no rows, write 'rows: []'");
  // The seed's own reader takes more kinds of file than this one, and reports its faults.
  return new Problems().attempt(() => seedRows(file)) ?? [];
}

function checkIncremental(yaml: YamlNode, { given, overrides }: UnitTest, model: BuildNode): void {
  const asksIt = model.dependencies.macros.includes('macro.dbt.is_incremental');
  if (!asksIt || !model.code.raw.includes('is_incremental')) return;
  const answer = overrides.macros.get('is_incremental');
  if (typeof answer !== 'boolean') {
    const hint = "add 'overrides: {macros: {is_incremental: false}}', or true";
    throw yaml.error(`'${model.name}' calls is_incremental(), so this test must say what that gives`, hint);
  }
  if (answer && !given.some(({ input }) => input === 'this')) {
    throw yaml.error("a test of an incremental load needs the table's present rows", "add '- input: this' to 'given'");
  }
}
