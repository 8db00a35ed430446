import { type BuildNode, isIncremental } from '../../compile/index.js';
import { materializationOf } from '../../materialize/index.js';
import { storesFailures } from '../../quality/index.js';
import { type RelationName, withoutTexts } from '../../sql/index.js';
import type { RunContext } from '../context.js';
import type { Probe } from './probe.js';

/** The configs that hold SQL expressions. */
const EXPRESSIONS = [
  'unique_key',
  'updated_at',
  'dbt_valid_to_current',
  'partition_by',
  'incremental_predicates',
  'predicates',
];
/** With these a merge may give another result each time. */
const STEPWISE = /^(merge_(?!(update|exclude)_columns$)|(incremental_)?predicates$)/;
/** With these a row may depend on rows that a window leaves out. */
const ACROSS_ROWS =
  /\b(over|qualify|limit|fetch|top|distinct|group|having|exists|except|intersect|asof|lateral|recursive|min|max|sum|avg|count)\b|\bin\s*\(\s*select\b/i;

/** Why a node runs whatever its SQL and inputs are, if it does. */
export function whyAlwaysRuns({ manifest }: RunContext, node: BuildNode): string | undefined {
  const { config, resourceType, packageName } = node;
  const { flags } = manifest.project.basis.invocation;
  if (resourceType === 'test') {
    if (storesFailures(node, flags)) return 'it stores its failures';
    const isOwn =
      manifest.macros.materialization('test', true) || manifest.macros.isOverridden('get_test_sql', packageName);
    return isOwn ? "a macro of the project's runs it" : undefined;
  }
  if (resourceType === 'function') return 'a function is always built';
  if (config.hooks('pre-hook').length || config.hooks('post-hook').length) return 'it has a hook';
  if (config.values.sqlHeader) return 'it has a sql_header';
  if (config.values.incrementalStrategy === 'microbatch' && isIncremental(node)) return 'its batches follow the clock';
  return typeof materializationOf(node, manifest) === 'function'
    ? undefined
    : "a materialization of the project's writes it";
}

export interface Reading {
  /** Why the same SQL need not give the same rows from the same inputs. */
  readonly doubt: string | undefined;
  readonly readsItself: boolean;
}

/** `inputs` are the relations that the node's refs and sources stand for. */
export async function readingOf(
  { manifest }: RunContext,
  node: BuildNode,
  select: string,
  inputs: readonly RelationName[],
): Promise<Reading> {
  const { surveySelect } = await import('../../lineage/index.js');
  const { config } = node;
  const ofTest = ['warn_if', 'error_if'].map((key) => `${config.values.failCalc} ${config.text(key)}`);
  const expressions =
    node.resourceType === 'test'
      ? ofTest
      : EXPRESSIONS.flatMap((key) => (key === 'partition_by' ? config.partitions() : config.texts(key)));
  const others = expressions.filter(
    (text) => !/^(\w+|count\(\*\) \W+ ?\d+)$/.test(text) || /^(current_|local|sysdate)/i.test(text),
  );
  let readsItself = false;
  for (const text of [select, ...others.map((each) => `select ${each}`)]) {
    const survey = await surveySelect(text);
    if ('reason' in survey) return { doubt: survey.reason, readsItself };
    const isAmong = (names: readonly RelationName[], name: RelationName): boolean =>
      name.schema !== null &&
      names.some((each) =>
        manifest.dialect.denotes({ ...name, database: name.database ?? manifest.warehouse.database }, each),
      );
    const strangers = survey.relations.filter((name) => !isAmong(inputs, name));
    const stranger = strangers.find((name) => !isAmong([node.relation], name));
    readsItself ||= strangers.length > 0;
    const [volatile] = survey.volatile;
    const [opaque] = survey.opaque;
    const doubt =
      (volatile && `it uses ${volatile}, which may differ each time`) ||
      (stranger && `it reads ${stranger.identifier} without ref() or source()`) ||
      (opaque && `it calls ${opaque}, which may read anything`);
    if (doubt) return { doubt, readsItself };
  }
  return { doubt: undefined, readsItself };
}

/** Whether writing the same rows into its table a second time changes nothing. */
export function isRepeatable(node: BuildNode, { template }: Probe): boolean {
  const { config } = node;
  if (!isIncremental(node)) return true;
  if ([...config.given].some(({ key }) => STEPWISE.test(key) && config.texts(key).length)) return false;
  const strategy = config.values.incrementalStrategy;
  return (
    template !== undefined ||
    strategy === 'insert_overwrite' ||
    (strategy !== 'append' && config.values.uniqueKey.length > 0)
  );
}

/** Whether a load from the window as it is now would give only rows that the last load has written. */
export function hasOnlyNarrowed(before: Probe, now: Probe): boolean {
  if (
    before.template === undefined ||
    before.template !== now.template ||
    ACROSS_ROWS.test(withoutTexts(before.template))
  )
    return false;
  const [from, to] = [before.windowStart, now.windowStart];
  if (from === undefined || to === undefined) return to !== undefined && /\btrue\b/.test(before.text);
  return Number.isNaN(Number(from) - Number(to)) ? from <= to : Number(from) <= Number(to);
}
