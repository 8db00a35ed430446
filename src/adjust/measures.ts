import { type Aggregate, type BuildNode, isBuildNode, type Manifest, rowKeyOf } from '../compile/index.js';
import type { Session } from '../session/index.js';
import { type Column, findColumn, isNumberType } from '../sql/index.js';
import { toStr } from '../template/index.js';
import type { Cell, Dialect } from '../warehouse/index.js';
import { type Decimal, decimalText, kindOf, parseDecimal } from './rules/values.js';

const LIKE_A_KEY = /(^|_)(id|key|sk)$/i;
/** How a fact's aggregate names the columns whose sum means nothing. */
const UNSUMMABLE = /^(avg|min|max)_/;
/** The order in which floats are summed is not fixed, and their last digits follow it. */
const FLOAT_DIGITS = 12;

export interface Measure {
  readonly column: Column;
  /** `sum`, `avg`, `min`, `max`, `count` or `count_distinct`. */
  readonly rollUp: string;
}

/** One figure in two states. The figures are text, so that no digit is lost. */
export interface FigureChange {
  readonly before: string | null;
  readonly after: string | null;
  readonly change: string | null;
  /** The change in percent of `before`. Null where that is nothing. */
  readonly percent: number | null;
}

/** The measures that it declares, else its numeric columns that are no key. */
export function measuresOf(node: BuildNode, columns: readonly Column[], manifest: Manifest): Measure[] {
  const declared = node.config
    .mapping('measures')
    .entries()
    .flatMap(([name, rollUps]) => {
      const column = findColumn(columns, toStr(name));
      const known = [rollUps]
        .flat()
        .map((each) => toStr(each))
        .filter((each) => /^(sum|avg|min|max|count|count_distinct)$/.test(each));
      return column ? known.map((rollUp) => ({ column, rollUp })) : [];
    });
  if (declared.length) return declared;
  const isAggregate = aggregateOf(node, manifest) !== undefined;
  const keys = [
    ...rowKeyOf(node),
    ...groupingsOf(node, manifest),
    ...(node.star?.lookups ?? []).map(({ as }) => as.name),
  ];
  const isKey = (column: Column): boolean =>
    LIKE_A_KEY.test(column.name) || keys.some((name) => findColumn([column], name));
  return columns
    .filter((column) => isNumberType(column.type) && !isKey(column))
    .map((column) => ({ column, rollUp: (isAggregate && UNSUMMABLE.exec(column.name)?.[1]) || 'sum' }));
}

/** What a fact's declared aggregate is grouped by, such as a year. */
export function groupingsOf(node: BuildNode, manifest: Manifest): string[] {
  return aggregateOf(node, manifest)?.by.map(({ alias }) => alias) ?? [];
}

function aggregateOf({ name, parents }: BuildNode, { nodes }: Manifest): Aggregate | undefined {
  const stars = parents
    .flatMap((id) => nodes.get(id) ?? [])
    .filter(isBuildNode)
    .map(({ star }) => star);
  const aggregates = stars.flatMap((star) => (star?.kind === 'fact' ? star.aggregates : []));
  return aggregates.find((each) => each.name === name);
}

export function rolledUp(dialect: Dialect, { column, rollUp }: Measure): string {
  const name = dialect.identifier(column.name);
  if (rollUp === 'avg') return dialect.average(name);
  return rollUp === 'count_distinct' ? `count(distinct ${name})` : `${rollUp}(${name})`;
}

/** The count of its rows, and then each measure. */
export async function totalsOf(
  session: Session,
  relation: string,
  measures: readonly Measure[],
): Promise<readonly Cell[]> {
  const cells = ['count(*)', ...measures.map((each) => rolledUp(session.dialect, each))];
  return (await session.query(`select ${cells.join(', ')} from ${relation}`)).rows[0] ?? [];
}

export function figureChange(dialect: Dialect, measure: Measure | undefined, first: Cell, second: Cell): FigureChange {
  const isFloat =
    measure &&
    (kindOf(dialect, measure.column) === 'float' || measure.rollUp === 'avg') &&
    !/^count/.test(measure.rollUp);
  const text = (cell: Cell): string | null => {
    if (cell === null) return null;
    return isFloat ? String(Number(Number(cell).toPrecision(FLOAT_DIGITS))) : String(cell);
  };
  const [before, after] = [text(first), text(second)];
  const [from, to] = [before, after].map((each) => parseDecimal(each ?? '0'));
  if (!from || !to || (before === null && after === null)) return { before, after, change: null, percent: null };
  const shown = (each: string | null): number => (isFloat ? 0 : (/\.(\d+)$/.exec(each ?? '')?.[1]?.length ?? 0));
  const scale = Math.max(from.scale, to.scale, shown(before), shown(after));
  const units = (each: Decimal): bigint => each.units * 10n ** BigInt(scale - each.scale);
  const change = decimalText({ units: units(to) - units(from), scale });
  return {
    before,
    after,
    change,
    percent: from.units === 0n ? null : (Number(change) / Math.abs(Number(before))) * 100,
  };
}
