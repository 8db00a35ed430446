import type { Place } from '../../errors/index.js';
import { immediately } from '../../project/index.js';
import { Dict, toRepr, toStr, type Value } from '../../template/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { type Setting, setting } from '../config/setting.js';
import { type BuildNode, type GenericTest, groupOf } from '../nodes.js';
import { readBuildNode } from '../parse/build-node.js';
import { inlineCode } from '../parse/code.js';
import type { Parser } from '../parse/parser.js';
import { testHash, testNames } from '../parse/tests/test-names.js';
import { ARGUMENTS_NAME, defineTestArguments } from '../test-arguments.js';
import { type Bridge, type Dimension, type Lookup, type Named, type StarPart, unknownKey } from './declarations.js';
import { nodeCall, verbatim } from './template-text.js';
import { validityOf } from './validity.js';

interface Implied {
  readonly test: string;
  readonly place: Place;
  /** What its name shows after the test and the model. */
  readonly shown: readonly Named[];
  readonly column?: Named;
  readonly arguments?: Record<string, Value>;
  readonly where?: string | undefined;
}

/** The tests that follow from a declaration. */
export function impliedTests(parser: Parser, node: BuildNode, part: StarPart): BuildNode[] {
  const { dialect } = parser.projectContext;
  const place = node.config.placeOf('materialized') ?? node.place;
  const own =
    part.kind === 'dimension'
      ? ofDimension(dialect, part, place)
      : [uniqueTogether(dialect, part.kind === 'fact' ? part.grain : pairOf(part), place)];
  return [...own, ...part.lookups.map((lookup) => keyIsKnown(dialect, lookup))].map((each) =>
    testNode(parser, node, each),
  );
}

/** A condition that leaves out a dimension's unknown member, whose columns are all null. */
export function knownMembers(dialect: Dialect, { key }: Pick<Dimension, 'key'>): string {
  return `${dialect.identifier(key.name)} <> ${unknownKey(key.type)}`;
}

/** Pairs whose member is missing share a key, so there the columns that were looked up tell them apart. */
function pairOf({ lookups }: Bridge): Named[] {
  return lookups.flatMap(({ as, match, missing }) => (missing === 'error' ? as : [as, ...match.map(({ own }) => own)]));
}

function quotedAll(dialect: Dialect, columns: readonly Named[]): string[] {
  return columns.map(({ name }) => verbatim(dialect.identifier(name)));
}

function uniqueTogether(dialect: Dialect, columns: readonly Named[], place: Place): Implied {
  return { test: 'unique_combination', place, shown: columns, arguments: { columns: quotedAll(dialect, columns) } };
}

function ofDimension(dialect: Dialect, { key, naturalKey, history }: Dimension, place: Place): Implied[] {
  const ofKey = ['unique', 'not_null'].map((test) => ({ test, place, shown: [key], column: key }));
  const unique = uniqueTogether(dialect, naturalKey, place);
  if (!history) return [...ofKey, unique];
  const { from, until, isCurrent } = validityOf(dialect, history);
  const member = quotedAll(dialect, naturalKey);
  return [
    ...ofKey,
    { ...unique, test: 'one_current_version', arguments: { member, is_current: verbatim(isCurrent) } },
    { ...unique, test: 'versions_in_order', arguments: { member, starts: verbatim(from), ends: verbatim(until) } },
  ];
}

function keyIsKnown(dialect: Dialect, { to, key, as, missing, dimension }: Lookup): Implied {
  const text = dialect.typeName({ kind: 'text' });
  return {
    test: 'relationships',
    place: to.place,
    shown: [as, key, to],
    column: as,
    arguments: { to: `ref(${toRepr(to.name)})`, field: verbatim(dialect.identifier(key.name)) },
    // A plain table, such as a calendar, need have no row for the unknown.
    where: missing === 'unknown' && !dimension ? `cast(${dialect.identifier(as.name)} as ${text}) <> '-1'` : undefined,
  };
}

function testNode(parser: Parser, node: BuildNode, implied: Implied): BuildNode {
  const { test: name, place, column, where } = implied;
  const { packageName, model } = node;
  const args = Dict.of({
    ...(column && { column_name: parser.projectContext.dialect.identifier(column.name) }),
    ...implied.arguments,
    model: `{{ get_where_subquery(${nodeCall(node)}) }}`,
  });
  const label = model && model.version !== null ? `${node.name}_v${toStr(model.version)}` : node.name;
  const { full, short } = testNames(name, label, Dict.of({ shown: implied.shown.map((each) => each.name) }));
  const settings: Setting[] = [
    ...(where ? [setting('where', where, place)] : []),
    ...(short === full ? [] : [setting('alias', short, place)]),
  ];
  // The built-in one, whatever a project means by that name.
  const code = inlineCode(`{{ dbt.test_${name}(**${ARGUMENTS_NAME}) }}`, place);
  const genericTest: GenericTest = {
    name,
    namespace: null,
    arguments: args,
    columnName: column?.name ?? null,
    attachedTo: node.uniqueId,
    group: groupOf(node),
    fileKey: `models.${node.name}`,
    isImplied: true,
  };
  return readBuildNode(parser, {
    identity: {
      uniqueId: `test.${packageName}.${full}.${testHash(full, name, null, args)}`,
      name: full,
      packageName,
      fqn: [packageName, ...node.path.split('/').slice(0, -1), full],
      path: `${short}.sql`,
      originalPath: node.originalPath,
      place,
    },
    resourceType: 'test',
    code,
    genericTest,
    finalSettings: settings,
    read(scope) {
      immediately(defineTestArguments(scope, genericTest, place));
      scope.read(code.template());
    },
  });
}
