import { type BuildNode, isBuildNode, type Node } from '../../compile/index.js';
import { sliceOf, surveySelect } from '../../lineage/index.js';
import type { Build } from '../../materialize/index.js';
import { type Column, findColumn, type RelationName } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { inputsOf } from '../stages.js';
import type { Region } from './changes.js';

/** A reason reads well after "because". */
export type Proof<T> = T | { readonly reason: string };

interface Pair {
  readonly output: string;
  readonly input: string;
}

/** Where the changes to some of a node's inputs can reach in its own rows. Only `usable` columns name a region. */
export async function regionsReached(
  build: Build,
  changed: ReadonlyMap<Node, readonly Region[]>,
  usable: readonly Column[],
): Promise<Proof<{ regions: Region[] }>> {
  const { session, dialect, node, select, scope } = build;
  const survey = await surveySelect(select.text);
  if ('reason' in survey) return survey;
  if (survey.volatile.length)
    return { reason: `it uses ${survey.volatile[0]}, which changes from one run to the next` };
  if (survey.opaque.length) return { reason: `it calls ${survey.opaque[0]}(), and what that reads is not known` };
  const inputs = inputsOf(node, scope.compiler.manifest).filter(isBuildNode);
  const names = new Map<Node, RelationName>();
  for (const input of inputs) names.set(input, await scope.compiler.relationOf(input, session));
  const isNamed = (name: RelationName) => (read: RelationName) => dialect.denotes(read, name);
  const stray = survey.relations.find((read) => ![...names.values()].some((name) => isNamed(name)(read)));
  if (stray) return { reason: `it reads ${stray.identifier} without ref(), and that may have changed` };

  const columnsOf = (name: RelationName): Promise<Column[]> =>
    session.describe(`select * from ${dialect.qualified(name)}`);
  const regions: Region[] = [];
  for (const [input, given] of changed) {
    const name = names.get(input);
    const paths = lookedUpBy(node, input);
    if (name && survey.relations.some(isNamed(name))) {
      const slice = await sliceOf(select.text, name, columnsOf, dialect);
      if ('reason' in slice) return slice;
      paths.push(slice.columns);
    }
    // Its template may have read the input to write the SQL, which would then have changed.
    for (const pairs of paths) {
      const reached = given.map((region) => carried(dialect, region, pairs, usable));
      if (reached.some((region) => !region.length)) {
        return { reason: `none of the columns that it takes from ${input.name} narrows the change down` };
      }
      regions.push(...reached);
    }
  }
  return { regions };
}

/** A member of a dimension decides the keys of only those rows that match it. */
function lookedUpBy({ star }: BuildNode, input: Node): (readonly Pair[])[] {
  const lookups = star?.lookups.filter(({ target }) => target === input.uniqueId) ?? [];
  return lookups.map(({ match }) => match.map(({ own, theirs }) => ({ output: own.name, input: theirs.name })));
}

function carried(dialect: Dialect, region: Region, pairs: readonly Pair[], usable: readonly Column[]): Region {
  return pairs.flatMap(({ output, input }) => {
    const column = findColumn(usable, output);
    const given = region.find((each) => findColumn([each.column], input));
    if (!column || !given) return [];
    const isAlike =
      column.type === given.column.type || [column, given.column].every(({ type }) => dialect.isText(type));
    return isAlike ? { column, values: given.values } : [];
  });
}
