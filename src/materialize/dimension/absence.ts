import type { Validity } from '../../compile/index.js';
import { isZonedType } from '../../sql/index.js';
import { warn } from '../build.js';
import { hasRow } from '../rows.js';
import { isTrial } from '../trial.js';
import { AT, dataDateOf } from './batch.js';
import { realRows, type Stored } from './stored.js';

/** What a load says of the members that it lacks. */
export interface Absence {
  /** Whether each of its times shows every member, so that one which is missing at a time is gone from then on. */
  readonly isWhole: boolean;
  /** Selects further rows for the batch: its columns, and `starloom_is_gone`. */
  readonly events: string | undefined;
}

/**
 * Under `deletes: expire`, a select is either a series of full extracts, one for each time, or one extract whose rows
 * each say when they last changed. In the second, a member is missing only if it has no row at all.
 */
export async function absenceIn(stored: Stored, validity: Validity, batch: string): Promise<Absence> {
  const { build, dimension, roles } = stored;
  if (!dimension.expires || isTrial(build)) return { isWhole: false, events: undefined };
  const { rows } = await build.session.query(
    `select count(distinct ${AT}), count(distinct cast(${AT} as date)) from ${batch}`,
  );
  const [times = 0, days = 0] = (rows[0] ?? []).map(Number);
  if (times === 0 && !dimension.allowsEmpty) {
    const message = `the select of '${build.node.name}' gave no rows, so none of its members is expired`;
    if (!stored.isNew)
      warn(build, 'EmptyDimensionLoad', { message, hint: "if that is meant, set 'allow_empty: true'" });
    return { isWhole: false, events: undefined };
  }
  const isWhole =
    times === 1 ||
    (times > 1 && roles.effectiveAt?.name.toLowerCase() === 'data_date') ||
    (times === days && (await hasRow(build, `${batch} group by ${roles.members()} having count(*) > 1`)));
  return { isWhole, events: isWhole ? undefined : leaversAndReturners(stored, validity, batch) };
}

/** Both date from the load itself: a member that comes back may bring the time that it had before it left. */
function leaversAndReturners(stored: Stored, { from, until }: Validity, batch: string): string {
  const { build, roles, timeType } = stored;
  const { dataDate, invocation } = build.scope.basis;
  const started = invocation.startedAt.toISOString();
  const loadTime =
    dataDate && !started.startsWith(dataDate) ? dataDateOf(build) : `timestamp '${started.slice(0, 19)}'`;
  const now = isZonedType(timeType)
    ? build.dialect.fromUtc(`cast(${loadTime} as timestamp)`)
    : `cast(${loadTime} as ${timeType})`;
  const at = `(select greatest(${now}, coalesce(max(${AT}), ${now})) from ${batch})`;
  const versions = `(select *, ${from} as starloom_from, ${until} as starloom_until from ${realRows(stored)} as stored)`;
  const holds = `stored.starloom_from <= ${at} and coalesce(stored.starloom_until > ${at}, true)`;
  const ofMember = `from ${versions} as stored where ${roles.sameMember('stored', 'given')}`;
  return `
    select ${build.dialect.columnList(roles.given)}, ${at} as ${AT}, true as starloom_is_gone from ${versions} as stored
    where ${holds} and not exists (select 1 from ${batch} as given where ${roles.sameMember('stored', 'given')})
    union all
    select ${build.dialect.columnList(roles.given)}, ${at}, false
    from (select *, row_number() over (partition by ${roles.members()} order by ${AT} desc) as starloom_nth from ${batch}) as given
    where starloom_nth = 1 and not exists (select 1 ${ofMember} and ${holds})
      and exists (select 1 ${ofMember} and stored.starloom_until > given.${AT} and stored.starloom_until <= ${at})`;
}
