import { StarloomError } from '../../errors/index.js';
import { enclosed, type Sql, sql } from '../../sql/index.js';
import { type IncrementalLoad, warn } from '../build.js';
import { hasRow, rowHash, withNestable } from '../rows.js';
import { boundOf, type LoadWindow, renderedFrom } from './window.js';

/** Without a key, only a window says which stored rows the batch stands for. */
export async function sameWindow(load: IncrementalLoad): Promise<Sql | undefined> {
  const { build, batch } = load;
  const { window } = build.scope;
  if (!window) return undefined;
  const column = build.dialect.identifier(window.column.name);
  if (await hasRow(build, `${batch} where ${window.condition} is not true`)) {
    throw new StarloomError({
      message: `'${build.node.name}' gives rows whose '${window.column.name}' lies outside its load_window, and each run would add them again`,
      hint: "give it a 'unique_key', or filter every input with load_window",
    });
  }
  if (window.isRange) return window.condition;
  // A source may have dropped its older rows, which is no reason to drop ours.
  const nulls = (await hasRow(build, `${batch} where ${column} is null`)) ? ` or ${column} is null` : '';
  const replaced = `(${column} >= (select min(${column}) from ${batch})${nulls})`;
  if (await lacksNewestRows(load, window, replaced)) await refuseEmptiedSource(load, window, replaced);
  return replaced;
}

/** Whether the batch replaces stored rows, and holds none of the newest of them as they are. */
function lacksNewestRows(
  { build, table, batch, columns }: IncrementalLoad,
  window: LoadWindow,
  replaced: string,
): Promise<boolean> {
  const { session, dialect } = build;
  const column = dialect.identifier(window.column.name);
  const hash = rowHash(dialect, columns);
  const newest = `
    select ${column}, ${hash} as starloom_hash from (
      select *, max(${column}) over () as starloom_newest from ${table} where ${window.condition} and ${replaced}
    ) as replaced where ${column} = starloom_newest or starloom_newest is null`;
  return session.withScratch(newest, async (stored) => {
    const alike = `${batch} where ${column} = (select max(${column}) from ${stored}) or ${column} is null`;
    const isGiven = `${stored} where starloom_hash in (select ${hash} from ${alike})`;
    return (await hasRow(build, stored)) && !(await hasRow(build, isGiven));
  });
}

/** Either those rows have changed, or their source is emptied after each load. Then the rows before them are gone too. */
async function refuseEmptiedSource(
  { build, table }: IncrementalLoad,
  window: LoadWindow,
  replaced: string,
): Promise<void> {
  const { name } = window.column;
  const hint = `if its source is emptied after each load, use the strategy 'append'; if a load has all rows of its '${name}', make that the 'unique_key'`;
  const before = await boundOf(build, window, 'max', `${table} where ${replaced} is not true`);
  if (before === null) {
    const message = `'${build.node.name}' replaces stored rows by others, for no reason but their '${name}'`;
    warn(build, 'RowsMayBeLost', { message, hint });
    return;
  }
  const isStillGiven = await withNestable(await renderedFrom(build, window, before), ({ select }) =>
    hasRow(build, sql`${enclosed(select)} as earlier where ${build.dialect.identifier(name)} <= ${before}`),
  );
  if (isStillGiven) return;
  throw new StarloomError({
    message: `'${build.node.name}' would lose stored rows: its select no longer gives them, and gives others whose '${name}' is no later`,
    hint,
  });
}
