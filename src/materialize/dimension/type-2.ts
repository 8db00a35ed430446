import { type HistoryColumns, validityOf } from '../../compile/index.js';
import { absenceIn } from './absence.js';
import { AT } from './batch.js';
import { insertRows, updateRows } from './changes.js';
import { warnOfHolders } from './holders.js';
import {
  calendarOf,
  type DimensionLoad,
  observationsOf,
  openToChange,
  rememberObservations,
  storedSpans,
} from './observations.js';
import type { Stored } from './stored.js';
import { historyNames } from './table.js';
import { withTimeline } from './timeline.js';
import { keyedVersions, versionsIn } from './versions.js';

/**
 * Lays the batch over what earlier loads showed, works out the versions anew from its first time on, and writes
 * those that differ. So a load may be repeated, corrected, early or of many dates. Gives the count of rows written.
 *
 * Say that member 1 was loaded with the tier A on days 1, 2 and 3, and that day 2 is now loaded again with B:
 *
 *     versions       A from day 1, current
 *     spans          A was given on days 1 to 3
 *     calendar       days 1, 2 and 3; a span is cut at day 2, and at day 3 after it
 *     observations   A on day 1, B on day 2 (the batch's row), A on day 3
 *     timeline       a version starts on each of the three days
 *     fresh          A from 1 to 2 with its old key, B from 2 to 3, A from 3 and current
 */
export async function recordVersions(stored: Stored, history: HistoryColumns, given: string): Promise<number> {
  const { build, roles, timeType } = stored;
  const { session, dialect } = build;
  const validity = validityOf(dialect, history);
  const { isWhole, events } = await absenceIn(stored, validity, given);
  return session.withScratchTables(async (scratch) => {
    const rows = `select ${dialect.columnList(roles.given)}, ${AT}, false as starloom_is_gone from ${given}`;
    const batch = events ? await scratch(`${rows} union all ${events}`) : `(${rows})`;
    const earliest = `select ${dialect.asText(`min(${AT})`)} from ${batch} as given`;
    const [[first = null] = []] = (await session.query(earliest)).rows;
    if (first === null) return 0;
    const load: DimensionLoad = {
      ...stored,
      batch,
      isWhole,
      since: `cast(${dialect.literal(String(first))} as ${timeType})`,
    };

    const versions = await scratch(openToChange(load, validity));
    const spans = await scratch(await storedSpans(load, versions));
    const calendar = await scratch(await calendarOf(load, spans));
    const observations = await scratch(observationsOf(load, versions, spans, calendar));
    return withTimeline(load, observations, calendar, async (timeline) => {
      const fresh = await scratch(keyedVersions(load, history, versions, await scratch(versionsIn(load, timeline))));
      const count = await writeVersions(load, history, versions, fresh);
      await overwriteUntracked(load, timeline);
      await rememberObservations(load, versions, timeline, fresh, calendar);
      return count;
    });
  });
}

async function writeVersions(
  load: DimensionLoad,
  history: HistoryColumns,
  versions: string,
  fresh: string,
): Promise<number> {
  const { build, roles, table, keys, values } = load;
  const span = historyNames(history).map((name) => ({ name, type: '' }));
  const { rowsAffected: withdrawn = 0 } = await build.session.query(`
    delete from ${table} where ${keys.quoted} in (
      select starloom_key from ${versions} as stored
      where not exists (select 1 from ${fresh} as fresh where fresh.${keys.quoted} = stored.starloom_key))`);
  if (withdrawn) warnOfHolders(build);
  const own = [...roles.tracked, ...(roles.effectiveAt ? [roles.effectiveAt] : []), ...span];
  const changed = await updateRows(load, fresh, own, [keys.column]);
  return withdrawn + changed + (await insertRows(load, `${fresh} where starloom_is_new`, [...values, ...span]));
}

function overwriteUntracked(load: DimensionLoad, timeline: string): Promise<number> {
  const { roles } = load;
  const newest = `(
    select * from (
      select *, row_number() over (partition by ${roles.members()} order by ${AT} desc) as starloom_nth
      from ${timeline} where not starloom_is_gone
    ) as numbered where starloom_nth = 1)`;
  return updateRows(load, newest, roles.overwritten, roles.member);
}
