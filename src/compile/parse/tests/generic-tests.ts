import { didYouMean, type Place, Problems } from '../../../errors/index.js';
import { immediately, type YamlNode } from '../../../project/index.js';
import { toRepr, toStr } from '../../../template/index.js';
import { type Setting, setting } from '../../config/setting.js';
import { BUILT_IN_PACKAGE, type Macro } from '../../macros/macro.js';
import {
  type BuildNode,
  type Code,
  type ColumnSpec,
  type Dependencies,
  type GenericTest,
  NONE,
  type Reference,
  type SourceReference,
} from '../../nodes.js';
import { ARGUMENTS_NAME, defineTestArguments } from '../../test-arguments.js';
import { type Draft, readBuildNode } from '../build-node.js';
import { inlineCode } from '../code.js';
import type { Parser } from '../parser.js';
import { type Entry, testFqnIn } from '../properties/properties.js';
import { readTestDefinition, type TestDefinition } from './test-definition.js';
import { testHash, testNames } from './test-names.js';

/** What a generic test stands under. */
export interface TestSubject {
  readonly entry: Entry;
  /** As it appears in a test's name. */
  readonly label: string;
  /** The `ref()` or `source()` that names it. */
  readonly call: string;
  readonly isSource: boolean;
  readonly uniqueId: string | null;
  readonly group: string | undefined;
  readonly tags: readonly string[];
  readonly columns: readonly ColumnSpec[];
  readonly quotesColumns: boolean;
  /** The mapping that holds its own list of tests. */
  readonly yaml: YamlNode | undefined;
  /** What its `call` would record. */
  referenceAt(place: Place): Reference | SourceReference;
}

export function testsOfNode(
  parser: Parser,
  node: Pick<BuildNode, 'name' | 'model'> & Partial<Pick<BuildNode, 'config'>> & { readonly uniqueId: string | null },
  { entry, columns = [] }: Pick<Draft, 'entry' | 'columns'>,
  yaml: YamlNode | undefined = entry?.yaml,
): BuildNode[] {
  if (!entry) return [];
  const { name, uniqueId } = node;
  const version = node.model && node.model.version !== null ? toStr(node.model.version) : null;
  return testsOf(parser, {
    entry,
    label: version === null ? name : `${name}_v${version}`,
    call: `ref(${toRepr(name)}${version === null ? '' : `, version=${toRepr(version)}`})`,
    isSource: false,
    uniqueId,
    group: node.config?.text('group'),
    tags: [],
    columns,
    quotesColumns: entry.yaml.get('quote_columns')?.toValue() === true,
    yaml,
    referenceAt: (place) => ({ name, packageName: null, version: node.model?.version ?? null, place }),
  });
}

export function testsOf(parser: Parser, subject: TestSubject): BuildNode[] {
  const { problems } = parser;
  const tests: BuildNode[] = [];
  const read = (holder: YamlNode | undefined, column?: ColumnSpec): void => {
    for (const item of problems.attempt(() => listedTests(holder)) ?? NONE) {
      problems.attempt(() => tests.push(readTest(parser, subject, item, column)));
    }
  };
  for (const column of subject.columns) read(column.yaml, column);
  read(subject.yaml);
  return tests;
}

function listedTests(holder: YamlNode | undefined): readonly YamlNode[] {
  const current = holder?.get('data_tests');
  const old = holder?.get('tests');
  if (!current?.items().length) return old?.items() ?? NONE;
  if (old?.items().length) throw old.error("both 'tests' and 'data_tests' are given", "move these under 'data_tests'");
  return current.items();
}

function readTest(parser: Parser, subject: TestSubject, item: YamlNode, column: ColumnSpec | undefined): BuildNode {
  const { entry } = subject;
  const { packageName } = entry;
  const { place } = item;
  const isQuoted = column?.quote ?? subject.quotesColumns;
  const columnName = column && (isQuoted ? parser.projectContext.dialect.identifier(column.name) : column.name);
  const definition = readTestDefinition(parser, item, columnName, packageName);
  const { name, namespace, givenName } = definition;
  const args = definition.arguments.set('model', `{{ get_where_subquery(${subject.call}) }}`);

  const kind = `${namespace ? `${namespace}_` : ''}${subject.isSource ? 'source_' : ''}${name}`;
  const { full, short } = givenName ? { full: givenName, short: givenName } : testNames(kind, subject.label, args);
  const hasAlias = definition.settings.some(({ key }) => key === 'alias');
  const settings =
    short === full || hasAlias ? definition.settings : [...definition.settings, setting('alias', short, place)];
  const code = testCode(definition, place, testCall(definition) + configCall(settings));
  const test: GenericTest = {
    name,
    namespace,
    arguments: args,
    columnName: columnName ?? null,
    attachedTo: subject.uniqueId,
    group: subject.group,
    fileKey: `${entry.section}.${entry.name}`,
  };

  const macro = findTest(parser, definition, item, packageName);
  const isPlain = macro?.packageName === BUILT_IN_PACKAGE && ['unique', 'not_null'].includes(name) && args.size === 2;
  const draft: Draft = {
    identity: {
      uniqueId: `test.${packageName}.${full}.${testHash(full, name, namespace, args)}`,
      name: full,
      packageName,
      fqn: testFqnIn(entry, full),
      path: `${short}.sql`,
      originalPath: entry.file.originalPath,
      place,
    },
    resourceType: 'test',
    code,
    description: parser.docs.describe(definition.body, packageName),
    genericTest: test,
    tags: subject.tags.concat(column?.tags ?? NONE).sort(),
    finalSettings: settings,
    readsDataDate: definition.readsDataDate,
    read(scope) {
      immediately(defineTestArguments(scope, test, place));
      // dbt's own tests check nothing until they run, so in a dbt package a wrong argument fails only this test.
      if (macro?.packageName === BUILT_IN_PACKAGE && !parser.isStrict(packageName)) {
        new Problems().attempt(() => scope.read(code.template()));
      } else if (macro) scope.read(code.template());
    },
  };
  // Most tests are these two, and a render would find nothing more in them.
  return readBuildNode(parser, draft, isPlain ? plainDependencies(subject.referenceAt(place), macro) : undefined);
}

function testCall({ name, namespace }: Pick<GenericTest, 'name' | 'namespace'>): string {
  return `{{ ${namespace ? `${namespace}.` : ''}test_${name}(**${ARGUMENTS_NAME}) }}`;
}

export function testCode(test: Pick<GenericTest, 'name' | 'namespace'>, place: Place, raw: string): Code {
  return inlineCode(testCall(test), place, raw);
}

function plainDependencies(reference: Reference | SourceReference, macro: Macro): Dependencies {
  return {
    refs: 'name' in reference ? [reference] : NONE,
    sources: 'table' in reference ? [reference] : NONE,
    metrics: NONE,
    functions: NONE,
    macros: [macro.uniqueId],
    missingVars: NONE,
    readsDataDate: false,
  };
}

/** In a dbt project, a test that does not exist fails only when it is run. */
function findTest(
  parser: Parser,
  { name, namespace }: TestDefinition,
  item: YamlNode,
  from: string,
): Macro | undefined {
  const { macros } = parser.projectContext;
  const macro = namespace ? macros.inPackage(namespace)?.get(`test_${name}`) : macros.find(`test_${name}`, from);
  if (macro || !parser.isStrict(from) || !macros.isComplete) return macro;
  const known = macros.all().flatMap((each) => {
    const isBare = each.packageName === BUILT_IN_PACKAGE || macros.findOwn(each.name, from) === each;
    return each.name.startsWith('test_') ? `${isBare ? '' : `${each.packageName}.`}${each.name.slice(5)}` : [];
  });
  const wanted = namespace ? `${namespace}.${name}` : name;
  throw item.error(`there is no test named '${wanted}'`, didYouMean(wanted, known));
}

/** As dbt's `raw_code` shows a test's configs. */
function configCall(settings: readonly Setting[]): string {
  const show = ({ key, value }: Setting): string =>
    `${key}=${typeof value === 'string' ? `"${value.replaceAll('"', '\\"')}"` : toStr(value)}`;
  return settings.length ? `{{ config(${settings.map(show).join(',')}) }}` : '';
}
