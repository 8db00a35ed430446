import { type BuildNode, isBuildNode, type Node } from '../compile/index.js';
import type { Dag } from '../graph/index.js';
import { toStr } from '../template/index.js';

/** Each list of columns that a node says tells its rows apart, the most telling first. */
export function declaredKeys(node: BuildNode, dag: Dag<Node>): string[][] {
  const { config, columns, model } = node;
  const listed = (key: string): string[] =>
    config.texts(key).flatMap((text) => text.split(',').map((name) => name.trim()));
  const versionStart = toStr(config.values.snapshotMetaColumnNames.get('dbt_valid_from') ?? 'dbt_valid_from');
  const tests = dag
    .children(node.uniqueId)
    .map((id) => dag.get(id))
    .flatMap((test) => (isBuildNode(test) && test.genericTest?.attachedTo === node.uniqueId ? test.genericTest : []));
  const tested = tests
    .filter(({ name }) => /^unique(_combination(_of_columns)?)?$/.test(name))
    .map(
      ({ arguments: given }) => given.get('column_name') ?? given.get('columns') ?? given.get('combination_of_columns'),
    )
    .map((names) => [names].flat().filter((name) => typeof name === 'string'));
  const replacesRows = config.values.incrementalStrategy === 'delete+insert';
  const uniqueKey = node.resourceType === 'snapshot' ? [...listed('unique_key'), versionStart] : listed('unique_key');
  return [
    starKey(node),
    listed('row_key'),
    model?.constraints.find(({ type }) => type === 'primary_key')?.columns ?? [],
    columns.filter(({ constraints }) => constraints.some(({ type }) => type === 'primary_key')).map(({ name }) => name),
    // Under delete+insert the key may well name a whole batch.
    ...(replacesRows ? [...tested, uniqueKey] : [uniqueKey, ...tested]),
  ].map((names) => [...names]);
}

/** Not its surrogate key, which two builds may hand out differently. */
function starKey({ star }: BuildNode): string[] {
  if (!star) return [];
  if (star.kind === 'bridge') return star.lookups.map(({ as }) => as.name);
  if (star.kind === 'fact') return star.grain.map(({ name }) => name);
  return [...star.naturalKey.map(({ name }) => name), ...(star.history ? [star.history.validFrom] : [])];
}
