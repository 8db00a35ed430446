import { AT } from './batch.js';
import type { Cell } from './layout.js';
import type { Load } from './sightings.js';

/** Lends the sightings, each with `starloom_starts`, whether a version starts with it, and that version's `starloom_from`. */
export function withTimeline<T>(
  load: Load,
  sightings: string,
  calendar: string,
  use: (timeline: string) => Promise<T>,
): Promise<T> {
  const { build, layout } = load;
  const { session } = build;
  const inOrder = `over (partition by ${layout.members()} order by ${AT})`;
  const hasChanged = layout.changedOutright(layout.cell(), layout.previous(inOrder));
  const marked = `
    select *, not starloom_is_gone and (coalesce(lag(starloom_is_gone) ${inOrder}, true) or starloom_is_pinned or ${hasChanged})
      as starloom_is_break
    from (${load.isWhole ? withGaps(load, sightings, calendar) : `select * from ${sightings}`}) as sighting`;
  const dated = (rows: string): string => `
    select *, max(case when starloom_starts then ${AT} end)
      over (partition by ${layout.members()} order by ${AT} rows unbounded preceding) as starloom_from
    from (${rows}) as marked`;
  if (!layout.tolerances.size) {
    return session.withScratch(dated(`select *, starloom_is_break as starloom_starts from (${marked}) as marked`), use);
  }
  return session.withScratch(marked, (rows) =>
    session.withScratch(stepsOf(load, rows), (steps) => {
      const starts = `
        select sighting.*, starloom_is_break or drift.${AT} is not null as starloom_starts from ${rows} as sighting
        left join (select * from starloom_walk where starloom_moved) as drift on ${layout.sameMember('drift', 'sighting')} and drift.${AT} = sighting.${AT}`;
      return session.withScratch(`${walk(load, steps)} ${dated(starts)}`, use);
    }),
  );
}

/** A member is gone from the first full extract that lacks it. */
function withGaps({ build, layout, values }: Load, sightings: string, calendar: string): string {
  return `
    select * from ${sightings}
    union all
    select ${build.dialect.columnList(values)}, starloom_gap, starloom_gap, true, false, false from (
      select sighting.*, calendar.next_whole as starloom_gap,
        lead(${AT}) over (partition by ${layout.members('sighting')} order by ${AT}) as starloom_next
      from ${sightings} as sighting left join ${calendar} as calendar on calendar.moment = sighting.starloom_last
    ) as followed
    where not starloom_is_gone and starloom_gap is not null and coalesce(starloom_gap < starloom_next, true)`;
}

/** The sightings that a tolerance has to judge, numbered within the stretches whose numbers stray far enough for that. */
function stepsOf({ build, layout, since }: Load, marked: string): string {
  const ofStretch = `over (partition by ${layout.members()}, starloom_stretch`;
  const extreme =
    (name: string): Cell =>
    (column) =>
      `${name}(${layout.cell()(column)}) ${ofStretch})`;
  return `
    select * from (
      select *, row_number() ${ofStretch} order by ${AT}) as starloom_step,
        ${layout.movedPastTolerance(extreme('min'), extreme('max'))} as starloom_strays
      from (
        select ${build.dialect.columnList([...layout.member, ...layout.tolerances.keys()])}, ${AT},
          sum(case when starloom_is_break then 1 else 0 end)
            over (partition by ${layout.members()} order by ${AT} rows unbounded preceding) as starloom_stretch
        from ${marked} where starloom_is_break or (${AT} >= ${since} and not starloom_is_gone)
      ) as stretches
    ) as steps where starloom_strays`;
}

/**
 * The CTE `starloom_walk`, which marks the steps that have moved. A number is held against its version's and not
 * against the day before, so that a slow drift is caught too.
 */
function walk({ build, layout }: Load, steps: string): string {
  const numbers = [...layout.tolerances.keys()];
  const place = (owner: string): string =>
    `${layout.members(owner)}, ${owner}.starloom_stretch, ${owner}.starloom_step, ${owner}.${AT}`;
  const hasMoved = layout.movedPastTolerance(layout.cell('walk'), layout.cell('step'));
  const anchors = numbers.map(
    (column) => `case when ${hasMoved} then ${layout.cell('step')(column)} else ${layout.cell('walk')(column)} end`,
  );
  return `
    with recursive starloom_walk (
      ${layout.members()}, starloom_stretch, starloom_step, ${AT}, starloom_moved, ${build.dialect.columnList(numbers)}
    ) as (
      select ${place('step')}, false as starloom_moved, ${build.dialect.columnList(numbers)}
      from ${steps} as step where starloom_step = 1
      union all
      select ${place('step')}, ${hasMoved}, ${anchors.join(', ')}
      from starloom_walk as walk join ${steps} as step on ${layout.sameMember('walk', 'step')}
        and step.starloom_stretch = walk.starloom_stretch and step.starloom_step = walk.starloom_step + 1
    )`;
}
