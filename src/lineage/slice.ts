import type { Column, RelationName } from '../sql/index.js';
import type { Dialect } from '../warehouse/index.js';
import { bind, tableOf } from './sql/bind.js';
import { parse } from './sql/parser.js';
import {
  type BoundTable,
  type Equality,
  type Expression,
  isJoin,
  type Join,
  outputOf,
  type Ref,
  type Relation,
  type Select,
  type Source,
  sameRef,
  subqueriesOf,
} from './sql/relations.js';
import { survey } from './sql/survey.js';
import { orReason, sameName, Unanalysable } from './sql/syntax.js';

export type Slice =
  { readonly columns: readonly { readonly output: string; readonly input: string }[] } | { readonly reason: string };

/** With types, a column can also be carried across a join. */
export type ColumnsOf = (name: RelationName) => Promise<readonly (string | Column)[] | undefined>;

/** For each output that carries one, the parent's column. Undefined for a relation that does not read the parent. */
type Carried = ReadonlyMap<number, string> | undefined;
type CarriedRefs = readonly { readonly ref: Ref; readonly input: string }[];

/**
 * Proves which columns of a select carry a column of `parent` unchanged, so that, while other relations stay as they
 * are, the rows with given values in any of them depend only on the parent's rows with those values.
 * A union may widen a column's type, which is the caller's to check. A reason reads well after "because".
 */
export function sliceOf(select: string, parent: RelationName, columnsOf: ColumnsOf, dialect: Dialect): Promise<Slice> {
  return orReason(async () => {
    const parsed = await parse(select);
    const { relations, volatile, opaque } = survey(parsed);
    if (volatile.length) refuse(`it uses ${volatile[0]}, which changes from one run to the next`);
    if (opaque.length) refuse(`it calls ${opaque[0]}(), and what that reads is not known`);
    const tables = new Map<string, BoundTable>();
    const parents = new Set<Relation>();
    for (const name of relations) {
      const isParent = denotes(name, parent);
      const columns =
        (await columnsOf(isParent ? parent : name)) ?? refuse(`the columns of ${name.identifier} are not known`);
      const table = tableOf(name, columns, false);
      tables.set(JSON.stringify(name), table);
      if (isParent) parents.add(table);
    }
    const result = bind(parsed, { dialect, table: (name) => tables.get(JSON.stringify(name)) as BoundTable });
    const carried =
      new Prover(parents, parent.identifier).carried(result) ?? refuse(`it does not read ${parent.identifier}`);
    const columns = result.columns.flatMap(({ name, isUnnamed }, index) => {
      const input = carried.get(index);
      const isPlain = !isUnnamed && result.columns.filter((each) => sameName(each.name, name)).length === 1;
      return input !== undefined && isPlain ? [{ output: name, input }] : [];
    });
    return columns.length ? { columns } : refuse(`it passes on no column of ${parent.identifier} unchanged`);
  });
}

function refuse(reason: string): never {
  throw new Unanalysable(reason);
}

function denotes(name: RelationName, parent: RelationName): boolean {
  if (!sameName(name.identifier, parent.identifier)) return false;
  const isSameDatabase = name.database === null || parent.database === null || sameName(name.database, parent.database);
  if (sameName(name.schema, parent.schema)) return isSameDatabase;
  if (name.schema === null || sameName(name.schema, parent.database))
    refuse(`it names ${name.identifier} without its schema`);
  return false;
}

class Prover {
  readonly #proved = new Map<Relation, Carried>();

  constructor(
    private readonly parents: ReadonlySet<Relation>,
    private readonly parent: string,
  ) {}

  carried(relation: Relation): Carried {
    if (!this.#proved.has(relation)) {
      // A recursive CTE meets itself.
      this.#proved.set(relation, undefined);
      this.#proved.set(relation, this.#prove(relation));
    }
    return this.#proved.get(relation);
  }

  #prove(relation: Relation): Carried {
    if (this.parents.has(relation)) return new Map(relation.columns.map(({ name }, index) => [index, name]));
    if (subqueriesOf(relation).some((subquery) => this.carried(subquery.relation))) {
      refuse(`it reads ${this.parent} in a subquery, so any row may change any result`);
    }
    const reading = relation.sources.filter((source) => this.carried(source.relation));
    if (!reading.length || relation.kind === 'table') return undefined;
    if (relation.kind === 'derived') refuse(`it reads ${this.parent} through ${relation.what}`);
    if (relation.isLimited) refuse('it keeps only some rows, by limit or offset');
    const refs =
      relation.kind === 'select' ? this.#kept(relation) : reading.flatMap((source) => this.#from(source) ?? []);
    const inputOf = (ref: Ref | undefined): string | undefined => refs.find((each) => sameRef(each.ref, ref))?.input;
    const carried = new Map<number, string>();
    relation.columns.forEach(({ value }, index) => {
      const inputs =
        relation.kind === 'select'
          ? [inputOf(value.plain)]
          : reading.map((source) => inputOf(value.refs.find((ref) => ref.source === source)));
      if (inputs[0] !== undefined && inputs.every((input) => input === inputs[0])) carried.set(index, inputs[0]);
    });
    return carried;
  }

  /** The columns of the `from` within whose values all the select's work is done. */
  #kept({ from, groups, hasGroupingSets, partitions }: Select): CarriedRefs {
    let refs = (from && this.#from(from)) ?? [];
    const narrow = (keys: readonly Expression[], reason: string): void => {
      const before = refs;
      refs = refs.filter(({ ref }) => keys.some(({ plain }) => sameRef(plain, ref)));
      if (before.length && !refs.length) refuse(reason);
    };
    if (hasGroupingSets) refuse('it has subtotals, by rollup, cube or grouping sets');
    if (groups) narrow(groups, `it aggregates, and not by a column of ${this.parent}`);
    for (const keys of partitions)
      narrow(keys, `it has a window or a 'distinct on' that no column of ${this.parent} partitions`);
    return refs;
  }

  #from(from: Join | Source): CarriedRefs | undefined {
    if (!isJoin(from)) {
      const carried = this.carried(from.relation);
      return carried && [...carried].map(([index, input]) => ({ ref: { source: from, index }, input }));
    }
    const { type, pairing, equalities } = from;
    const [left, right] = [this.#from(from.left), this.#from(from.right)];
    if (!left && !right) return undefined;
    if (pairing === 'positional' || (pairing === 'asof' && (right || type === 'right' || type === 'full'))) {
      refuse(`it reads ${this.parent} through a join by position or by nearest value`);
    }
    const preserved = type === 'inner' ? [...(left ?? []), ...(right ?? [])] : type === 'right' ? right : left;
    if (!preserved || type === 'full') refuse(`${this.parent} is on the optional side of a join`);
    if (left && right) {
      const joined = preserved.filter((one) =>
        (left.includes(one) ? right : left).some(
          (other) => one.input === other.input && areEqual(equalities, one.ref, other.ref),
        ),
      );
      return joined.length
        ? joined
        : refuse(`it joins ${this.parent} to itself, and not on a column that both sides carry`);
    }
    return type === 'inner'
      ? [...preserved, ...preserved.flatMap((each) => twins(equalities, each.ref).map((ref) => ({ ...each, ref })))]
      : preserved;
  }
}

function areEqual(equalities: readonly Equality[], one: Ref, other: Ref): boolean {
  return equalities.some(
    ({ sides: [a, b] }) => (sameRef(a, one) && sameRef(b, other)) || (sameRef(b, one) && sameRef(a, other)),
  );
}

/** The columns that a join makes equal to this one. Values of two types may be equal and not the same: 1 and '01'. */
function twins(equalities: readonly Equality[], ref: Ref): Ref[] {
  const type = typeOf(ref);
  return equalities
    .flatMap(({ sides }) => sides)
    .filter((other) => type !== undefined && typeOf(other) === type && areEqual(equalities, ref, other));
}

function typeOf(ref: Ref): string | undefined {
  const { type, value } = outputOf(ref);
  return type ?? (value.plain && typeOf(value.plain));
}
