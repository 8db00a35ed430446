import {
  type FigureChange,
  figureChange,
  groupingsOf,
  kindOf,
  type Measure,
  measuresOf,
  rolledUp,
  totalsOf,
} from '../adjust/index.js';
import { type BuildNode, type Manifest, rowKeyOf } from '../compile/index.js';
import { columnHint, StarloomError } from '../errors/index.js';
import { ADJUSTMENT_COLUMNS, AUDIT_COLUMNS, hasAuditColumns } from '../materialize/index.js';
import type { Session } from '../session/index.js';
import { type Column, findColumn, isNumberType, type RelationName } from '../sql/index.js';
import type { Cell, Dialect } from '../warehouse/index.js';

const GROUPS_SHOWN = 5;
const SNAPSHOT_STAMPS = ['dbt_scd_id', 'dbt_updated_at', 'dbt_valid_from', 'dbt_valid_to'];

/** One figure in the base and in a scenario. The figures are text, so that no digit is lost. */
export interface ScenarioFigure extends Pick<FigureChange, 'change' | 'percent'> {
  readonly base: string | null;
  readonly scenario: string | null;
}

/** One measure in the base and in a scenario. */
export interface ScenarioMeasure extends ScenarioFigure {
  readonly name: string;
  readonly rollUp: string;
  /** The rows in which it differs, and those that only one side has. */
  readonly rowsChanged: number;
  /** The groups that it moves most in, the hardest hit first. */
  readonly groups: readonly (ScenarioFigure & { readonly group: Readonly<Record<string, string | null>> })[];
}

/** How a model's rows and measures in a scenario differ from the base's. */
export interface Comparison {
  readonly rows: ScenarioFigure;
  /** In any column but surrogate keys, audit columns and adjustment marks. */
  readonly rowsChanged: number;
  readonly measures: readonly ScenarioMeasure[];
}

/** How a model's rows are compared. */
export interface Yardstick {
  readonly base: RelationName;
  readonly columns: readonly Column[];
  /** None where rows are compared as a multiset. */
  readonly key: readonly Column[];
  readonly measures: readonly Measure[];
  readonly by: readonly Column[];
}

/** Throws for a name in `by` that is no column of the node. */
export function yardstickOf(
  node: BuildNode,
  all: readonly Column[],
  by: readonly string[],
  manifest: Manifest,
): Yardstick {
  const named = (names: readonly string[]): Column[] => [
    ...new Set(names.flatMap((name) => findColumn(all, name) ?? [])),
  ];
  const unknown = by.find((name) => !findColumn(all, name));
  if (unknown !== undefined) {
    const names = all.map(({ name }) => name);
    const hint = columnHint(unknown, names);
    throw new StarloomError({ message: `'${node.name}' has no column '${unknown}' to group by`, hint });
  }
  const { star } = node;
  const keys = [rowKeyOf(node), groupingsOf(node, manifest), node.model?.primaryKey ?? []];
  const key = named(keys.find((names) => names.length && names.every((name) => findColumn(all, name))) ?? []);
  const ignored = named([
    ...ADJUSTMENT_COLUMNS,
    ...(hasAuditColumns(node) ? AUDIT_COLUMNS : []),
    ...(node.resourceType === 'snapshot' ? SNAPSHOT_STAMPS : []),
    ...(star && 'key' in star && star.key ? [star.key.name] : []),
    ...(star?.lookups ?? []).flatMap(({ as, dimension }) => (dimension ? as.name : [])),
  ]);
  const measures = measuresOf(node, all, manifest);
  const isMeasure = (column: Column): boolean => measures.some((each) => each.column === column);
  const columns = all.filter((column) => key.includes(column) || isMeasure(column) || !ignored.includes(column));
  const grouping = key.length ? key : columns.filter((column) => !isMeasure(column));
  return { base: node.relation, columns, key, measures, by: by.length ? named(by) : grouping };
}

export async function compare(session: Session, yardstick: Yardstick, relation: RelationName): Promise<Comparison> {
  const { dialect } = session;
  const { columns, key, measures } = yardstick;
  const sides = [dialect.qualified(yardstick.base), dialect.qualified(relation)] as const;
  await checkAlike(session, yardstick, sides[1]);
  const [before, after] = [await totalsOf(session, sides[0], measures), await totalsOf(session, sides[1], measures)];
  const cellsOf = (some: readonly Column[]): string[] => some.map((column) => `cell_${columns.indexOf(column)}`);
  const cells = columns.map((column, index) => `${comparable(dialect, column)} as cell_${index}`).join(', ');
  const list = cellsOf(columns).join(', ');
  const different = `
    select ${list}, sum(side) as net from (
      select ${cells}, -1 as side from ${sides[0]} union all select ${cells}, 1 from ${sides[1]}
    ) as sides group by ${list} having sum(side) <> 0`;

  return session.withScratch(different, async (table) => {
    const rowsChanged = await countChanged(session, table, cellsOf(key), cellsOf(columns));
    const labels = key.length ? key : columns.filter((column) => !measures.some((each) => each.column === column));
    const compared: ScenarioMeasure[] = [];
    for (const [index, measure] of measures.entries()) {
      const own = cellsOf([...new Set([...labels, measure.column])]);
      compared.push({
        name: measure.column.name,
        rollUp: measure.rollUp,
        ...figureOf(dialect, measure, before[index + 1], after[index + 1]),
        rowsChanged: rowsChanged && (await countChanged(session, table, cellsOf(key), own)),
        groups: rowsChanged ? await hitHardest(session, sides, yardstick.by, measure) : [],
      });
    }
    return { rows: figureOf(dialect, undefined, before[0], after[0]), rowsChanged, measures: compared };
  });
}

async function checkAlike(session: Session, { base, columns, by }: Yardstick, relation: string): Promise<void> {
  const { dialect } = session;
  const built = await session.describe(`select * from ${relation}`);
  const odd = [...columns, ...by].find((column) => {
    const other = findColumn(built, column.name);
    const isNumeric = other && isNumberType(other.type) && isNumberType(column.type);
    return !other || (!isNumeric && kindOf(dialect, other) !== kindOf(dialect, column));
  });
  if (!odd) return;
  const message = `the column '${odd.name}' of ${base.identifier} is not in the scenario as it is in the base`;
  throw new StarloomError({ message, hint: "the base is out of date: run 'starloom build'" });
}

/** A row that is changed leaves one and adds one. Those of a key, or else of the whole table, are paired off. */
async function countChanged(session: Session, table: string, key: string[], cells: string[]): Promise<number> {
  const { rows } = await session.query(`
    select coalesce(sum(changed), 0) from (
      select greatest(sum(greatest(net, 0)), sum(greatest(-net, 0))) as changed from (
        select ${[...key, 'sum(net) as net'].join(', ')} from ${table} group by ${cells.join(', ')}
      ) as netted ${key.length ? `group by ${key.join(', ')}` : ''}
    ) as paired`);
  return Number(rows[0]?.[0]);
}

async function hitHardest(
  session: Session,
  sides: readonly string[],
  by: readonly Column[],
  measure: Measure,
): Promise<ScenarioMeasure['groups']> {
  if (!by.length) return [];
  const { dialect } = session;
  const labels = by.map(({ name, type }) =>
    dialect.isText(type) ? dialect.identifier(name) : dialect.comparable(dialect.identifier(name), type),
  );
  const names = by.map((_, index) => `label_${index}`).join(', ');
  const selected = labels.map((label, index) => `${label} as label_${index}`).join(', ');
  const totals = sides.map(
    (relation, side) =>
      `select ${selected}, ${side} as side, ${rolledUp(dialect, measure)} as total from ${relation} group by ${labels.join(', ')}`,
  );
  const isCount = measure.rollUp.startsWith('count');
  const isFloat = !isCount && (measure.rollUp === 'avg' || kindOf(dialect, measure.column) === 'float');
  const steady = (total: string): string => (isFloat ? withoutNoise(dialect, total) : total);
  const size =
    isCount || isNumberType(measure.column.type) ? 'abs(coalesce(varied, 0) - coalesce(based, 0)) desc, ' : '';
  const { rows } = await session.query(`
    select based, varied, ${names} from (
      select ${names}, max(case when side = 0 then total end) as based, max(case when side = 1 then total end) as varied
      from (${totals.join(' union all ')}) as totals group by ${names}
    ) as paired
    where not (${dialect.same(steady('based'), steady('varied'))})
    order by ${size}${names} limit ${GROUPS_SHOWN}`);
  return rows.map(([first, second, ...values]) => ({
    group: Object.fromEntries(by.map(({ name }, index) => [name, values[index]?.toString() ?? null])),
    ...figureOf(dialect, measure, first, second),
  }));
}

function figureOf(
  dialect: Dialect,
  measure: Measure | undefined,
  first: Cell = null,
  second: Cell = null,
): ScenarioFigure {
  const { before, after, ...change } = figureChange(dialect, measure, first, second);
  return { base: before, scenario: after, ...change };
}

function comparable(dialect: Dialect, column: Column): string {
  const name = dialect.identifier(column.name);
  return kindOf(dialect, column) === 'float' ? withoutNoise(dialect, name) : dialect.comparable(name, column.type);
}

/** To 12 digits. The last ones of a sum of floats follow the order of its rows, which is not fixed. */
function withoutNoise(dialect: Dialect, expression: string): string {
  const value = `cast(${expression} as ${dialect.typeName({ kind: 'float' })})`;
  const unit = `power(10, floor(log(abs(${value}))) - 11)`;
  return `(case when abs(${value}) between 1e-30 and 1e30 then round(${value} / ${unit}) * ${unit} else ${value} end)`;
}
