import { StarloomError } from '../../errors/index.js';
import { type Column, enclosed, isSameZone, isTimeType, isZonedType, sql, withoutTexts } from '../../sql/index.js';
import type { Build } from '../build.js';
import type { Keys } from '../keys.js';
import { hasRow, withNestable } from '../rows.js';
import { inUtc } from '../star/times.js';
import { NAMES_ITS_ZONE, warnOfZone, zonedInputs } from './undeclared.js';

/** What is bound to the zone, and whether the table is made anew, which frees it. */
interface Bound {
  /** Such as `its partitions`. */
  readonly what: string;
  readonly isNew: boolean;
}

const HASH_CALL = /\b(md5|sha\w*|\w*hash\w*)\s*\(/i;

/** For a load whose partitions or keys are known to depend on the session's zone. Throws if that has changed. */
export async function bindToZone(build: Build, bound: Bound): Promise<void> {
  await warnOfZone(build, bound.what);
  const change = await changeOfZone(build, bound);
  if (change) throw zoneChanged(build, bound, change);
}

/**
 * The same for keys or partitions that the project gives. An expression on a zoned column is bound to the zone.
 * A plain column may be, if the select makes it from one. After a change of zone, the select is then run in both.
 */
export async function bindKeysToZone(
  build: Build,
  keys: Keys,
  columns: readonly Column[],
  bound: Bound,
): Promise<void> {
  const { dialect, select } = build;
  if (!build.zone) return;
  const read = columns.filter((column) => keys.reads(column));
  const computed = keys.only((text) => !keys.names.includes(text) && !NAMES_ITS_ZONE.test(text));
  if (read.some((column) => isZonedType(column.type) && computed.reads(column))) return bindToZone(build, bound);

  const mayBeMadeFromTime = ({ type }: Column): boolean =>
    isTimeType(type) || (dialect.isText(type) && HASH_CALL.test(withoutTexts(select.text, dialect)));
  if (!read.some(mayBeMadeFromTime)) return;
  if (!columns.some(({ type }) => isZonedType(type)) && !(await zonedInputs(build)).length) return;
  const change = await changeOfZone(build, bound);
  if (change && (await withNestable(build, (nestable) => keysDiffer(nestable, keys, change))))
    throw zoneChanged(build, bound, change);
}

interface ZoneChange {
  readonly before: string;
  readonly now: string;
}

async function changeOfZone({ session, zone }: Build, { isNew }: Bound): Promise<ZoneChange | undefined> {
  if (!zone) return undefined;
  const now = await session.timeZone();
  zone.used = now;
  zone.isNew ||= isNew;
  return zone.isNew || zone.stored === undefined || isSameZone(zone.stored, now)
    ? undefined
    : { before: zone.stored, now };
}

/** Whether the select gives other keys, or another count of rows for one, in the two zones. */
async function keysDiffer(build: Build, keys: Keys, { before, now }: ZoneChange): Promise<boolean> {
  const { session, dialect, select } = build;
  const rows = sql`${enclosed(select)} as zoned_rows`;
  const cells = (await keys.typesIn(rows)).map((type, index) => {
    const key = `starloom_key_${index + 1}`;
    return `${isZonedType(type) ? inUtc(dialect, key, type) : key} as ${key}`;
  });
  const keyed = sql`select ${cells.join(', ')} from (select ${keys.selected} from ${rows}) as keyed`;
  return session.withScratchTables(async (temporary) => {
    const given = await temporary(keyed);
    await session.query(dialect.setTimeZone(before));
    // A failed transaction refuses the second setting, and its rollback takes back the first.
    const former = await temporary(keyed).finally(() => session.query(dialect.setTimeZone(now)).catch(() => {}));
    const sides = `select *, 1 as side from ${given} union all select *, -1 from ${former}`;
    return hasRow(build, sql`(${sides}) as sides group by ${keys.aliases()} having sum(side) <> 0`);
  });
}

function zoneChanged({ node }: Build, { what }: Bound, { before, now }: ZoneChange): StarloomError {
  const flag = node.star?.kind === 'dimension' ? '--reset-history' : '--full-refresh';
  const rebuild = node.resourceType === 'snapshot' ? '' : `, or build the table anew with ${flag}`;
  return new StarloomError({
    message: `'${node.name}' was loaded in the time zone ${before}, and in ${now} ${what} would not match the stored ones`,
    place: node.place,
    hint: `set 'time-zone: ${before}' in the project file${rebuild}`,
  });
}
