import { toRepr } from '../../template/index.js';
import { type Setting, setting } from '../config/setting.js';
import type { BuildNode } from '../nodes.js';
import { type Draft, readBuildNode } from '../parse/build-node.js';
import { inlineCode } from '../parse/code.js';
import type { Parser } from '../parse/parser.js';
import { describedBy } from '../parse/properties/described.js';
import type { Properties } from '../parse/properties/properties.js';
import { testsOfNode } from '../parse/tests/generic-tests.js';
import type { Aggregate, Fact, Grouping } from './declarations.js';
import { nodeCall, verbatim } from './template-text.js';

const INHERITED_KEYS = ['database', 'schema', 'tags', 'group', 'access', 'publish', 'grants', 'quoting'];

/** An ordinary table model that reads the fact, followed by the tests that YAML gives it. */
export function aggregateNodes(
  parser: Parser,
  properties: Properties,
  node: BuildNode,
  fact: Fact,
  aggregate: Aggregate,
): BuildNode[] {
  const { name, place } = aggregate;
  const { packageName } = node;
  const described = describedBy(parser, properties.claim('models', { name, packageName }));
  const inherited = [...node.config.given].filter(
    ({ key }): boolean => INHERITED_KEYS.includes(key) && !node.config.isFromProjectFile(key),
  );
  const settings: Setting[] = [...inherited, ...(described.settings ?? [])];
  const draft: Draft = {
    ...described,
    identity: {
      uniqueId: `model.${packageName}.${name}`,
      name,
      packageName,
      fqn: [packageName, ...node.path.split('/').slice(0, -1), name],
      path: `${name}.sql`,
      originalPath: node.originalPath,
      place,
    },
    resourceType: 'model',
    code: inlineCode(selectOf(parser, node, fact, aggregate), place),
    model: {
      version: null,
      latestVersion: null,
      deprecationDate: null,
      constraints: [],
      primaryKey: [],
      timeSpine: null,
    },
    settings,
    finalSettings: [setting('materialized', 'table', place)],
  };
  const built = readBuildNode(parser, draft);
  return [built, ...testsOfNode(parser, built, draft)];
}

function selectOf({ projectContext: { dialect } }: Parser, node: BuildNode, fact: Fact, { by }: Aggregate): string {
  const quoted = (name: string): string => verbatim(dialect.identifier(name));
  const joined = [...new Set(by.flatMap(({ lookup }) => lookup ?? []))];
  const columnOf = ({ name, lookup }: Grouping): string =>
    `${lookup ? `dimension_${joined.indexOf(lookup) + 1}` : 'fact'}.${quoted(name)}`;
  const measures = fact.measures.map(({ name, rollUp }) => {
    const value = `fact.${quoted(name)}`;
    const call = rollUp === 'count_distinct' ? `count(distinct ${value})` : `${rollUp}(${value})`;
    return `${rollUp === 'avg' ? dialect.average(value) : call} as ${quoted(`${rollUp}_${name}`)}`;
  });
  const columns = [...by.map((each) => `${columnOf(each)} as ${quoted(each.alias)}`), ...measures];
  return [
    `select\n  ${[...columns, 'count(*) as record_count'].join(',\n  ')}`,
    `from ${rowsOf(nodeCall(node))} as fact`,
    ...joined.map(({ to, key, as }, index) => {
      const alias = `dimension_${index + 1}`;
      return `left join ${rowsOf(`ref(${toRepr(to.name)})`)} as ${alias} on ${alias}.${quoted(key.name)} = fact.${quoted(as.name)}`;
    }),
    ...(by.length ? [`group by ${by.map(columnOf).join(', ')}`] : []),
  ].join('\n');
}

/** Under `--empty` and `--sample` a ref may bring its own alias, and then takes no other. */
function rowsOf(call: string): string {
  return `(select * from {{ ${call} }})`;
}
