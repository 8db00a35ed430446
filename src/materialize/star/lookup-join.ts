import { isBuildNode, isEphemeral, knownMembers, type Lookup, unknownKey, validityOf } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { type Column, enclosed, findColumn, isTimeType, type Sql, sql } from '../../sql/index.js';
import type { Build } from '../build.js';
import { declaredColumn } from './checks.js';
import { inUtc } from './times.js';

const EARLIEST = "timestamp '0001-01-01 00:00:00'";
const LATEST = "timestamp '9999-12-31 23:59:59.999999'";

/** How rows find their member in one dimension. */
export interface LookupJoin {
  readonly lookup: Lookup;
  /** The whole dimension, to follow `from`. */
  readonly relation: Sql;
  readonly columns: readonly Column[];
  readonly key: Column;
  /** The row's columns that decide its member. */
  readonly probes: readonly Column[];
  /** The candidates: `starloom_key`, and what `on` compares. `starloom_overlaps` marks one that a row could share. */
  readonly candidates: Sql;
  on(row: string, candidate: string): string;
  /** The key to store. */
  keyOf(candidate: string): string;
}

/** What a lookup asks of a candidate beyond its `match`. */
interface Span {
  readonly probes: readonly Column[];
  readonly selected: readonly string[];
  readonly filters: readonly string[];
  on(row: string, candidate: string): string[];
}

export async function lookupJoin(build: Build, lookup: Lookup, own: readonly Column[]): Promise<LookupJoin> {
  const { session, dialect, node } = build;
  const { to, dimension, missing } = lookup;
  const relation = await relationOf(build, lookup);
  const columns = await session.describe(sql`select * from ${relation} as dimension`);
  const key = declaredColumn(columns, lookup.key, to.name);
  const mine = lookup.match.map((pair) => declaredColumn(own, pair.own, node.name));
  const theirs = lookup.match.map(({ theirs: named, otherwise = named }) =>
    dialect.identifier((findColumn(columns, named.name) ?? declaredColumn(columns, otherwise, to.name)).name),
  );
  const partition = theirs.length ? `partition by ${theirs.join(', ')}` : '';
  const span = spanOf(build, lookup, own, columns, partition);

  const selected = [
    `${dialect.identifier(key.name)} as starloom_key`,
    ...theirs.map((name, index) => `${name} as starloom_match_${index}`),
    ...span.selected,
  ];
  const filters = [
    ...theirs.map((name) => `${name} is not null`),
    ...(dimension?.hasUnknownMember ? [knownMembers(dialect, dimension)] : []),
    ...span.filters,
  ];
  const unknown = unknownKey(dialect.isText(key.type) ? 'hash' : 'sequence');
  return {
    lookup,
    relation,
    columns,
    key,
    probes: [...new Set([...mine, ...span.probes])],
    candidates: sql`(select ${selected.join(', ')} from ${relation} as dimension where ${filters.join(' and ')})`,
    on: (row, candidate) =>
      [
        ...mine.map((column, index) => `${dialect.columnList([column], row)} = ${candidate}.starloom_match_${index}`),
        ...span.on(row, candidate),
      ].join(' and '),
    keyOf: (candidate) =>
      missing === 'unknown' ? `coalesce(${candidate}.starloom_key, ${unknown})` : `${candidate}.starloom_key`,
  };
}

async function relationOf({ scope: { compiler }, session, dialect }: Build, { target, to }: Lookup): Promise<Sql> {
  const node = compiler.manifest.nodes.get(target);
  if (!node || !isBuildNode(node)) throw new Error(`the lookup of ${target} was not linked`);
  if (isEphemeral(node)) return enclosed((await compiler.compile(node, compiler.scopeFor(node, session))).sql);
  const name = await compiler.relationOf(node, session);
  if (await session.find(name)) return dialect.qualified(name);
  throw new StarloomError({ message: `'${to.name}' is not in the warehouse`, place: to.place, hint: 'build it first' });
}

/**
 * What a row must meet besides the lookup's `match`.
 * With `at`, versions from days 2 to 5 and from day 5 on take the rows of all days before 5, and those from 5 on.
 * With `range`, bands 0–9 and 10–19 take 9.5 into the first, since a band reaches up to the next one's `min`.
 */
function spanOf(
  { dialect, node }: Build,
  { at, range, dimension, to }: Lookup,
  own: readonly Column[],
  columns: readonly Column[],
  partition: string,
): Span {
  const validity = dimension?.history && validityOf(dialect, dimension.history);
  if (at && validity) {
    const moment = declaredColumn(own, at, node.name);
    if (!isTimeType(moment.type) && !dialect.isText(moment.type)) {
      const message = `'at' takes a date or a time, and '${moment.name}' is ${moment.type}`;
      throw new StarloomError({ message, place: at.place });
    }
    const stored = findColumn(columns, dimension.history?.validFrom ?? '')?.type ?? '';
    const [from, until] = [validity.from, validity.until].map((bound) => inUtc(dialect, bound, stored));
    const inOrder = `over (${partition} order by ${from})`;
    const end = `coalesce(${until}, ${LATEST})`;
    return {
      probes: [moment],
      // Bounds that are never null keep the join one of plain comparisons, which is fast.
      selected: [
        `case when ${from} = min(${from}) over (${partition}) then ${EARLIEST} else ${from} end as starloom_from`,
        `${end} as starloom_until`,
        `lead(${from}) ${inOrder} < ${end} or lead(${from}) ${inOrder} = ${from} as starloom_overlaps`,
      ],
      filters: [],
      on(row, candidate) {
        const time = inUtc(dialect, dialect.columnList([moment], row), moment.type);
        return [`${time} >= ${candidate}.starloom_from`, `${time} < ${candidate}.starloom_until`];
      },
    };
  }
  const filters = validity ? [validity.isCurrent] : [];
  if (!range) {
    return { probes: [], selected: [`count(*) over (${partition}) > 1 as starloom_overlaps`], filters, on: () => [] };
  }
  const value = declaredColumn(own, range.value, node.name);
  const [min, max] = [range.min, range.max].map((each) =>
    dialect.identifier(declaredColumn(columns, each, to.name).name),
  );
  const inOrder = `over (${partition} order by ${min} nulls first)`;
  const next = `lead(${min}) ${inOrder}`;
  return {
    probes: [value],
    selected: [
      `${min} as starloom_min, ${max} as starloom_max, ${next} as starloom_next`,
      `lead(1) ${inOrder} = 1 and coalesce(${next} <= ${max}, true) as starloom_overlaps`,
    ],
    // A null bound is an open one. A row with no bounds, such as an unknown member, is no band.
    filters: [...filters, `(${min} is not null or ${max} is not null)`],
    on(row, band) {
      const given = dialect.columnList([value], row);
      return [
        `(${given} >= ${band}.starloom_min or ${band}.starloom_min is null)`,
        `(${given} <= ${band}.starloom_max or ${given} < ${band}.starloom_next or ${band}.starloom_max is null)`,
      ];
    },
  };
}
