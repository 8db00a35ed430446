import {
  type Combination,
  columnValue,
  type Expression,
  type Relation,
  type Select,
  type Source,
  sameRef,
  subqueriesOf,
} from '../sql/relations.js';
import type { Block, Probe } from './block.js';
import { foreign, narrowed } from './keys.js';
import {
  everyRow,
  filteringJoin,
  isDistinct,
  isOptional,
  joinsAbove,
  type Selection,
  tablesUnder,
  type Walk,
} from './walk.js';

/** Finds the rows of a select that some rows of its tables went into. */
export class Downstream {
  readonly #known = new Map<Relation, readonly Selection[]>();

  constructor(
    private readonly walk: Walk,
    private readonly marked: (table: Relation) => readonly Selection[],
  ) {}

  async follow(relation: Relation): Promise<readonly Selection[]> {
    if (relation.kind === 'table') return this.marked(relation);
    if (!this.#known.has(relation)) {
      // A recursive CTE meets itself.
      this.#known.set(relation, []);
      this.#known.set(relation, await this.#follow(relation));
    }
    return this.#known.get(relation) ?? [];
  }

  async #follow(relation: Exclude<Relation, { kind: 'table' }>): Promise<Selection[]> {
    const { name } = this.walk;
    // One that depends on the row cannot be run by itself.
    for (const inner of [...subqueriesOf(relation), ...relation.sources.filter(({ captured }) => captured.length)]) {
      const [first] = inner.captured.length
        ? tablesUnder(inner.relation).flatMap(this.marked)
        : await this.follow(inner.relation);
      if (first) return [everyRow([...first.doubts, `${name} reads them in a subquery`])];
    }
    const found: Selection[] = [];
    for (const source of relation.kind === 'except' ? relation.sources.slice(0, 1) : relation.sources) {
      for (const given of await this.follow(source.relation)) {
        if (relation.kind === 'derived') return [everyRow([...given.doubts, `${name} has ${relation.what}`])];
        const selection = await this.walk.attempt(
          () =>
            relation.kind === 'select' ? this.#select(relation, source, given) : this.#branch(relation, source, given),
          (doubt) => everyRow([...given.doubts, doubt]),
        );
        if (selection) found.push(selection);
      }
    }
    return found;
  }

  /** Another branch may give rows with the same values in a few columns, so as many as can be are taken. */
  async #branch(combination: Combination, source: Source, given: Selection): Promise<Selection | undefined> {
    const { walk } = this;
    const { relation } = source;
    const wide =
      relation.kind === 'select'
        ? await this.#rowsOf(walk.block(relation), valuesOf(relation, given.columns), given, 'result')
        : given;
    if (!wide) return undefined;
    const columns = wide.columns.map((index) =>
      combination.columns.findIndex(({ value }) => value.refs.some((ref) => sameRef(ref, { source, index }))),
    );
    const isShared =
      combination.kind === 'union' && (await this.#othersGive(combination, source, { ...wide, columns }));
    const doubts = isShared
      ? [...wide.doubts, `another branch of a union in ${walk.name} may give rows like these`]
      : wide.doubts;
    return { columns, keys: foreign(wide.keys), doubts };
  }

  async #othersGive(
    { sources, columns }: Combination,
    own: Source | undefined,
    selection: Selection,
  ): Promise<boolean> {
    for (const source of sources.filter((each) => each !== own)) {
      const { relation } = source;
      const found = selection.columns.map(
        (index) => columns[index]?.value.refs.find((ref) => ref.source === source)?.index,
      );
      if (selection.keys.columns.some(({ hasNulls }, at) => found[at] === undefined && !hasNulls)) continue;
      const inner = {
        ...selection,
        columns: found.flatMap((index) => index ?? []),
        keys: narrowed(selection.keys, (_, at) => found[at] !== undefined),
      };
      if (relation.kind === 'table' || relation.kind === 'derived') return true;
      const gives =
        relation.kind === 'select'
          ? await this.walk.keep(
              (all) => this.walk.block(relation).result(all),
              valuesOf(relation, inner.columns),
              inner.keys,
              [],
            )
          : await this.#othersGive(relation, undefined, inner);
      if (gives) return true;
    }
    return false;
  }

  async #select(select: Select, source: Source, given: Selection): Promise<Selection | undefined> {
    const { walk } = this;
    const filtering = filteringJoin(select, source);
    if (filtering?.type === 'anti') return undefined;
    if (filtering) return everyRow([...given.doubts, `${walk.name} reads them in a semi join`]);
    const matched = given.columns.map((index) => columnValue({ source, index }));
    const optional = joinsAbove(select.from, source).filter(isOptional);
    const mayPassForMissing = optional.length > 0 && given.keys.columns.every(({ hasNulls }) => hasNulls);
    const doubts = [
      ...given.doubts,
      ...(mayPassForMissing ? [`an outer join in ${walk.name} leaves nulls that look like these rows`] : []),
    ];
    const columns = matched.map(({ plain }) => select.columns.findIndex(({ value }) => sameRef(value.plain, plain)));
    const { groups, partitions, hasGroupingSets } = select;
    const isWithin = partitions.every((keys) =>
      matched.every(({ plain }) => keys.some((key) => sameRef(key.plain, plain))),
    );
    if (!columns.includes(-1) && isWithin && !hasGroupingSets && (matched.length || groups?.length !== 0))
      return { columns, keys: given.keys, doubts };

    const block = walk.block(select);
    const { bounds, isWhole } = walk.boundsOf(block) ?? {};
    if (!bounds) return this.#rowsOf(block, matched, { ...given, doubts }, 'joined');
    const kept = hasGroupingSets ? [] : bounds;
    const keys = await walk.keep((all) => block.joined(all), matched, given.keys, kept);
    doubts.push(...walk.doubtOfWindows(select));
    if (hasGroupingSets || (!isWhole && !partitions.length))
      doubts.push(`the groups of ${walk.name} cannot all be told apart`);
    return keys && this.#rowsOf(block, kept, { keys, doubts }, 'result');
  }

  /** The select's rows in which `matched` hold one of the keys, told by the select's own columns. */
  async #rowsOf(
    block: Block,
    matched: readonly Expression[],
    given: Omit<Selection, 'columns'>,
    stage: 'joined' | 'result',
  ): Promise<Selection | undefined> {
    const { name, store, traits } = this.walk;
    const { select } = block;
    const key = stage === 'result' && select.groups ? traits.key(select) : undefined;
    const columns = key ?? traits.steadyColumns(select);
    const probe = (all: Expression[]): Probe => block[stage](all);
    const keys = await this.walk.keep(probe, matched, given.keys, valuesOf(select, columns));
    if (!keys) return undefined;
    const { rows, cells } = probe([...valuesOf(select, columns), ...matched]);
    const isOther = store.not(store.match(given.keys, cells.slice(columns.length)));
    const isUnique = key || (isDistinct(select) && columns.length === select.columns.length);
    const hasDuplicates = !isUnique && (await store.exists(`${rows} where ${store.match(keys, cells)} and ${isOther}`));
    return {
      columns,
      keys,
      doubts: hasDuplicates ? [...given.doubts, `other rows of ${name} look just like these`] : given.doubts,
    };
  }
}

function valuesOf({ columns }: Select, indexes: readonly number[]): Expression[] {
  return indexes.map((index) => columns[index]?.value as Expression);
}
