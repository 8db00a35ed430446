import { AT } from './batch.js';
import type { CellOf } from './column-roles.js';
import type { DimensionLoad } from './observations.js';

/** Lends the observations, each with `starloom_starts`, whether a version starts with it, and that version's `starloom_from`. */
export function withTimeline<T>(
  load: DimensionLoad,
  observations: string,
  calendar: string,
  use: (timeline: string) => Promise<T>,
): Promise<T> {
  const { build, roles } = load;
  const { session } = build;
  const inOrder = `over (partition by ${roles.members()} order by ${AT})`;
  const hasChanged = roles.changedOutright(roles.cell(), roles.previous(inOrder));
  const marked = `
    select *, not starloom_is_gone and (coalesce(lag(starloom_is_gone) ${inOrder}, true) or starloom_is_pinned or ${hasChanged})
      as starloom_is_break
    from (${load.isWhole ? withGaps(load, observations, calendar) : `select * from ${observations}`}) as observation`;
  const dated = (rows: string): string => `
    select *, max(case when starloom_starts then ${AT} end)
      over (partition by ${roles.members()} order by ${AT} rows unbounded preceding) as starloom_from
    from (${rows}) as marked`;
  if (!roles.tolerances.size) {
    return session.withScratch(dated(`select *, starloom_is_break as starloom_starts from (${marked}) as marked`), use);
  }
  return session.withScratch(marked, (rows) =>
    session.withScratch(stepsOf(load, rows), (steps) => {
      const starts = `
        select observation.*, starloom_is_break or drift.${AT} is not null as starloom_starts from ${rows} as observation
        left join (select * from starloom_walk where starloom_moved) as drift on ${roles.sameMember('drift', 'observation')} and drift.${AT} = observation.${AT}`;
      return session.withScratch(`${walk(load, steps)} ${dated(starts)}`, use);
    }),
  );
}

/**
 * A member is gone from the first full extract that lacks it. With extracts on days 1, 2 and 3, a member that is
 * observed on days 1 and 3 gets a third observation, which says that it is gone from day 2.
 */
function withGaps({ build, roles, values }: DimensionLoad, observations: string, calendar: string): string {
  return `
    select * from ${observations}
    union all
    select ${build.dialect.columnList(values)}, starloom_gap, starloom_gap, true, false, false from (
      select observation.*, calendar.next_whole as starloom_gap,
        lead(${AT}) over (partition by ${roles.members('observation')} order by ${AT}) as starloom_next
      from ${observations} as observation left join ${calendar} as calendar on calendar.moment = observation.starloom_last
    ) as followed
    where not starloom_is_gone and starloom_gap is not null and coalesce(starloom_gap < starloom_next, true)`;
}

/** The observations that a tolerance has to judge, numbered within the stretches whose numbers stray far enough for that. */
function stepsOf({ build, roles, since }: DimensionLoad, marked: string): string {
  const ofStretch = `over (partition by ${roles.members()}, starloom_stretch`;
  const extreme =
    (name: string): CellOf =>
    (column) =>
      `${name}(${roles.cell()(column)}) ${ofStretch})`;
  return `
    select * from (
      select *, row_number() ${ofStretch} order by ${AT}) as starloom_step,
        ${roles.movedPastTolerance(extreme('min'), extreme('max'))} as starloom_strays
      from (
        select ${build.dialect.columnList([...roles.member, ...roles.tolerances.keys()])}, ${AT},
          sum(case when starloom_is_break then 1 else 0 end)
            over (partition by ${roles.members()} order by ${AT} rows unbounded preceding) as starloom_stretch
        from ${marked} where starloom_is_break or (${AT} >= ${since} and not starloom_is_gone)
      ) as stretches
    ) as steps where starloom_strays`;
}

/**
 * The CTE `starloom_walk`, which marks the steps that have moved. A number is held against its version's and not
 * against the day before, so that a slow drift is caught too. With a tolerance of 5:
 *
 *     step   number   held against   moved
 *     1      100
 *     2      103      100            no
 *     3      106      100            yes
 *     4      109      106            no
 */
function walk({ build, roles }: DimensionLoad, steps: string): string {
  const numbers = [...roles.tolerances.keys()];
  const place = (owner: string): string =>
    `${roles.members(owner)}, ${owner}.starloom_stretch, ${owner}.starloom_step, ${owner}.${AT}`;
  const hasMoved = roles.movedPastTolerance(roles.cell('walk'), roles.cell('step'));
  const anchors = numbers.map(
    (column) => `case when ${hasMoved} then ${roles.cell('step')(column)} else ${roles.cell('walk')(column)} end`,
  );
  return `
    with recursive starloom_walk (
      ${roles.members()}, starloom_stretch, starloom_step, ${AT}, starloom_moved, ${build.dialect.columnList(numbers)}
    ) as (
      select ${place('step')}, false as starloom_moved, ${build.dialect.columnList(numbers)}
      from ${steps} as step where starloom_step = 1
      union all
      select ${place('step')}, ${hasMoved}, ${anchors.join(', ')}
      from starloom_walk as walk join ${steps} as step on ${roles.sameMember('walk', 'step')}
        and step.starloom_stretch = walk.starloom_stretch and step.starloom_step = walk.starloom_step + 1
    )`;
}
