import { rowHash } from '../rows.js';
import { AT } from './batch.js';
import { insertRows, updateRows } from './changes.js';
import { realRows, recall, remember, type Stored } from './stored.js';

/** Each member takes its newest row, unless a later one was loaded before. Gives the count of rows written. */
export async function overwriteMembers(stored: Stored, batch: string): Promise<number> {
  const { build, roles, keys, timeType } = stored;
  const { session, dialect } = build;
  const seen = await recall(stored, 'seen');
  const ofMember = `partition by ${roles.members()}`;
  const position = `row_number() over (partition by stored.${keys.quoted} is null order by starloom_first, ${roles.members('given')})`;
  const newest = `
    select ${dialect.columnList(roles.given, 'given')}, given.${AT}, stored.${keys.quoted} is null as starloom_is_new,
      coalesce(stored.${keys.quoted}, ${keys.next(position, 'given.starloom_hash')}) as ${keys.quoted},
      ${roles.changed(roles.cell('stored'), roles.cell('given'))} as starloom_changed
    from (
      select *, ${rowHash(dialect, roles.member, stored.values)} as starloom_hash, min(${AT}) over (${ofMember}) as starloom_first,
        row_number() over (${ofMember} order by ${AT} desc) as starloom_nth
      from ${batch}
    ) as given
    left join ${realRows(stored)} as stored on ${roles.sameMember('stored', 'given')}
    ${seen ? `left join ${seen.table} as seen on seen.version_key = ${dialect.asText(`stored.${keys.quoted}`)}` : ''}
    where starloom_nth = 1${seen ? ` and coalesce(seen.last_seen <= given.${AT}, true)` : ''}`;

  return session.withScratch(newest, async (rows) => {
    const attributes = roles.given.filter((column) => !roles.member.includes(column));
    const count =
      (await updateRows(stored, `(select * from ${rows} where starloom_changed)`, attributes, [keys.column])) +
      (await insertRows(stored, `${rows} where starloom_is_new`, roles.given));
    const key = dialect.asText(keys.quoted);
    const others = `
      union all select version_key, cast(last_seen as ${timeType}), cast(last_seen as ${timeType}) from ${seen?.table} as seen
      where not exists (select 1 from ${rows} where ${key} = seen.version_key)`;
    await remember(
      stored,
      'seen',
      `select ${key} as version_key, ${AT} as first_seen, ${AT} as last_seen from ${rows}${seen ? others : ''}`,
    );
    return count;
  });
}
