import { renderScalar, type YamlNode } from '../../../project/index.js';
import { Dict } from '../../../template/index.js';
import { type Setting, setting } from '../../config/setting.js';
import { NONE } from '../../nodes.js';
import type { Parser } from '../parser.js';
import { propertiesScope } from '../properties/properties.js';

/** The configs that may stand among a test's arguments, in the order that dbt writes them. */
const CONFIG_ARGUMENTS = [
  ...['severity', 'tags', 'enabled', 'where', 'limit', 'warn_if', 'error_if', 'fail_calc'],
  ...['store_failures', 'store_failures_as', 'meta', 'database', 'schema', 'alias'],
];

/** One item of a `data_tests:` list, taken apart. */
export interface TestDefinition {
  readonly name: string;
  readonly namespace: string | null;
  readonly arguments: Dict;
  readonly settings: readonly Setting[];
  /** The user's own name for it. */
  readonly givenName: string | undefined;
  /** The mapping that may hold its description. */
  readonly body: YamlNode | undefined;
  readonly readsDataDate: boolean;
}

/** Takes `unique`, `{unique: {…}}` and `{test_name: unique, …}`, with or without `arguments:`. */
export function readTestDefinition(
  parser: Parser,
  item: YamlNode,
  columnName: string | undefined,
  packageName: string,
): TestDefinition {
  // Where this is off, `arguments` is an argument like any other.
  const nestsArguments = parser.projectContext.project.flag('require_generic_test_arguments_property') ?? true;
  const { fullName, body } = nameAndBody(item);
  const parts = /^(?:([A-Za-z_]\w*)\.)?([A-Za-z_]\w*)/.exec(fullName);
  const namespace = parts?.[1] ?? null;
  const name = parts?.[2];
  if (name === undefined) throw item.error(`'${fullName}' is not the name of a test`);
  if (!body) {
    const args = columnName === undefined ? new Dict() : new Dict().set('column_name', columnName);
    return { name, namespace, arguments: args, settings: NONE, givenName: undefined, body, readsDataDate: false };
  }

  const given = new Map<string, YamlNode | string>(body.entries());
  if (columnName !== undefined) given.set('column_name', columnName);
  if (nestsArguments) {
    given.delete('arguments');
    for (const [key, node] of body.get('arguments')?.entries() ?? []) given.set(key, node);
  }
  if (given.has('model')) throw item.error("a test's 'model' is the node that it stands under, and cannot be given");
  const take = (key: string): YamlNode | undefined => {
    const node = given.get(key);
    given.delete(key);
    return typeof node === 'object' && !node.isNull ? node : undefined;
  };

  const nested = take('config')?.entries() ?? new Map<string, YamlNode>();
  const configs = new Map<string, YamlNode>();
  for (const key of CONFIG_ARGUMENTS) {
    const beside = take(key);
    if (beside && nested.has(key)) throw beside.error(`'${key}' is given both beside 'config' and under it`);
    const node = beside ?? nested.get(key);
    if (node) configs.set(key, node);
  }
  const scope = propertiesScope(parser, packageName);
  const settings = [...new Map([...configs, ...nested])].flatMap(([key, node]) => {
    const value = renderScalar(node.toValue(), node.place, scope);
    return value === null ? [] : [setting(key, value, node.place)];
  });

  const givenName = take('name')?.text();
  for (const key of ['test_name', 'description']) take(key);
  const values = [...given].map(([key, node]) => [key, typeof node === 'string' ? node : node.toValue()] as const);
  return {
    name,
    namespace,
    arguments: new Dict(values),
    settings,
    givenName,
    body,
    readsDataDate: scope.readsDataDate,
  };
}

function nameAndBody(item: YamlNode): { fullName: string; body: YamlNode | undefined } {
  if (item.content.kind !== 'mapping') return { fullName: item.text(), body: undefined };
  const named = item.get('test_name');
  if (named) return { fullName: named.text(), body: item };
  const [first, second] = item.entries();
  if (!first || second) {
    const hint = second && `indent '${second[0]}' further, so that it stands under '${first?.[0]}'`;
    throw item.error("a test is a name, or one key with the test's arguments under it", hint);
  }
  return { fullName: first[0], body: first[1] };
}
