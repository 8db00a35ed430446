import type { Dimension } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { enclosed, isOfFamily, isTimeType, isZonedType, type MappedSql, sql } from '../../sql/index.js';
import type { Build } from '../build.js';
import { columnsOf } from '../columns/columns.js';
import { convert } from '../columns/retype.js';
import { distinctRows, hasRow } from '../rows.js';
import { refuseRows } from '../star/checks.js';
import { inUtc, timeInTextOrNull, YEAR_FIRST_HINT } from '../star/times.js';
import type { ColumnRoles } from './column-roles.js';

/** In a batch, the time from which a row holds. */
export const AT = 'starloom_at';

export function dataDateOf({ scope, dialect }: Build): string {
  const { dataDate, invocation } = scope.basis;
  return `date ${dialect.literal(dataDate ?? invocation.startedAt.toISOString().slice(0, 10))}`;
}

/** Lends the rows of `select`, one for each member and time, with that time as `AT`. */
export function withBatch<T>(
  build: Build,
  dimension: Dimension,
  roles: ColumnRoles,
  select: MappedSql,
  use: (batch: string) => Promise<T>,
): Promise<T> {
  const { session, dialect } = build;
  const time = timeOf(build, dimension, roles);
  return session.withScratch(sql`select *, ${time} as ${AT} from ${enclosed(select)} as given`, async (rows) => {
    await refuseNulls(build, dimension, roles, rows);
    const hasTimesOfDay = (): Promise<boolean> => hasRow(build, `${rows} where ${AT} <> cast(${AT} as date)`);
    const isText = roles.effectiveAt && dialect.isText(roles.effectiveAt.type);
    const countsDays = dimension.history?.isInclusive ?? false;
    const mayBeDays = isText || (countsDays && !isOfFamily(roles.effectiveAt?.type ?? 'date', 'date'));
    const isFiner = mayBeDays && (await hasTimesOfDay());
    if (mayBeDays && !isFiner) await convert(build, rows, AT, dialect.typeName({ kind: 'date' }));
    return withoutRepeats(build, dimension, roles, rows, (distinct) => {
      if (!countsDays || !isFiner) return use(distinct);
      // Such history counts whole days, and a day ends as its last row has it.
      const lastOfDay = `
        select ${dialect.columnList(roles.given)}, cast(${AT} as date) as ${AT} from (
          select *, row_number() over (partition by ${roles.members()}, cast(${AT} as date) order by ${AT} desc) as starloom_nth
          from ${distinct}
        ) as numbered where starloom_nth = 1`;
      return session.withScratch(lastOfDay, use);
    });
  });
}

function timeOf(build: Build, dimension: Dimension, { effectiveAt }: ColumnRoles): string {
  if (!effectiveAt) return dataDateOf(build);
  const { dialect } = build;
  const column = dialect.identifier(effectiveAt.name);
  if (isZonedType(effectiveAt.type) && dimension.history?.isInclusive) return inUtc(dialect, column, effectiveAt.type);
  if (isTimeType(effectiveAt.type)) return column;
  if (dialect.isText(effectiveAt.type)) return timeInTextOrNull(dialect, column);
  throw new StarloomError({
    message: `'effective_at' takes a date or a time, and '${effectiveAt.name}' is ${effectiveAt.type}`,
    place: dimension.effectiveAt?.place,
    hint: 'cast it in the select',
  });
}

async function refuseNulls(build: Build, dimension: Dimension, roles: ColumnRoles, rows: string): Promise<void> {
  const { name } = build.node;
  const isNull = roles.member.map((column) => `${roles.cell()(column)} is null`).join(' or ');
  await refuseRows(build, `select * from ${rows} where ${isNull}`, roles.member, {
    message: `rows of '${name}' have a null natural key`,
    place: dimension.naturalKey[0]?.place,
    hint: 'leave them out in the select, or give them a key',
  });
  if (!roles.effectiveAt) return;
  await refuseRows(build, `select * from ${rows} where ${AT} is null`, [...roles.member, roles.effectiveAt], {
    message: `rows of '${name}' have no date or time in '${roles.effectiveAt.name}'`,
    place: dimension.effectiveAt?.place,
    hint: build.dialect.isText(roles.effectiveAt.type) ? YEAR_FIRST_HINT : undefined,
  });
}

/** Rows that are alike in every column count as one. Rows that differ for one member and time have no right history. */
async function withoutRepeats<T>(
  build: Build,
  dimension: Dimension,
  roles: ColumnRoles,
  rows: string,
  use: (batch: string) => Promise<T>,
): Promise<T> {
  const moment = `${roles.members()}, ${AT}`;
  if (!(await hasRow(build, `${rows} group by ${moment} having count(*) > 1`))) return use(rows);
  const select = distinctRows(build.dialect, await columnsOf(build, rows), rows);
  return build.session.withScratch(select, async (distinct) => {
    const { member, effectiveAt } = roles;
    const rivals = `
      select * from (select *, count(*) over (partition by ${moment}) as starloom_rivals from ${distinct}) as counted
      where starloom_rivals > 1`;
    await refuseRows(build, rivals, [...member, ...(effectiveAt ? [effectiveAt] : [])], {
      message: `'${build.node.name}' has different rows for one natural key${effectiveAt ? ' and time' : ''}`,
      place: dimension.naturalKey[0]?.place,
      hint: effectiveAt ? 'keep one of them in the select' : "keep one of them, or name their date with 'effective_at'",
    });
    return use(distinct);
  });
}
