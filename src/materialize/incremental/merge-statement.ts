import { joinSql, type MappedSql, type Sql, sql, writtenAt } from '../../sql/index.js';
import type { IncrementalLoad } from '../build.js';
import { send, unaliased } from './load.js';

// Users' predicates and expressions refer to the two sides by dbt's names.
export const STORED = 'DBT_INTERNAL_DEST';
export const INCOMING = 'DBT_INTERNAL_SOURCE';
export const CLAUSES = 'merge_clauses';

export type Action =
  | { readonly verb: 'update'; readonly changes: string }
  | { readonly verb: 'insert'; readonly columns: string; readonly values: string }
  | { readonly verb: 'error'; readonly message: string | undefined }
  | { readonly verb: 'delete' | 'do nothing' };

/** One `when … then …`. */
export interface Clause {
  readonly isMatched: boolean;
  /** What follows `by`. */
  readonly side: string | undefined;
  /** Each begins with `and`. */
  readonly conditions: MappedSql;
  readonly action: Action;
}

/** Merges the batch into the table, and gives the count of rows. */
export function sendMerge(load: IncrementalLoad, on: Sql, clauses: readonly Clause[]): Promise<number | undefined> {
  const { build, table, batch } = load;
  if (!build.dialect.aliasesTargets) return mergeInSteps(load, on, clauses);
  const texts = clauses.map((clause) => clauseText(load, clause));
  return send(
    load,
    sql`merge into ${table} as ${STORED} using ${batch} as ${INCOMING}\non ${on}\n${joinSql(texts, '\n')}`,
  );
}

function clauseText(
  { build: { dialect, node } }: IncrementalLoad,
  { isMatched, side, conditions, action }: Clause,
): Sql {
  const words: string[] = [action.verb];
  if (action.verb === 'update') words.push('set', action.changes);
  if (action.verb === 'insert') words.push(`(${action.columns}) values (${action.values})`);
  if (action.verb === 'error' && action.message !== undefined) words.push(dialect.literal(action.message));
  const when = `when ${isMatched ? '' : 'not '}matched${side ? ` by ${side}` : ''}`;
  return writtenAt(`${when}${conditions.text} then ${words.join(' ')}`, node.config.placeOf(CLAUSES));
}

/** For a warehouse whose `merge` takes no conditions, and joins on plain equality alone. */
function mergeInSteps(load: IncrementalLoad, on: Sql, clauses: readonly Clause[]): Promise<number> {
  const { build, table, batch } = load;
  const [matched, ...others] = clauses.filter(({ isMatched }) => isMatched);
  if (others.length || clauses.some(({ side, action }) => /source/i.test(side ?? '') || action.verb === 'error')) {
    const message = "this warehouse can merge with one 'when_matched' clause, and with no 'by: source' or 'error'";
    throw build.node.config.error(CLAUSES, message, 'do the rest in a post-hook');
  }
  // Found first, since a change can make a stored row match no more.
  const unmatched = sql`
    select ${INCOMING}.* from ${batch} as ${INCOMING}
    left join (select *, true as starloom_found from ${table}) as ${STORED} on ${on}
    where ${STORED}.starloom_found is null`;
  return build.session.withScratch(unmatched, async (fresh) => {
    const statements: Sql[] = [];
    const matches = { table, source: `${batch} as ${INCOMING}`, on: sql`${on}${matched?.conditions ?? ''}` };
    // Without a key no row matches, and the warehouse would refuse a statement that joins by nothing.
    const onMatch = load.keys.isEmpty ? undefined : matched?.action;
    if (onMatch?.verb === 'delete') statements.push(build.dialect.deleteMatching(matches));
    if (onMatch?.verb === 'update') statements.push(build.dialect.updateMatching(matches, onMatch.changes));
    // A row goes by the first clause whose conditions it meets.
    let isLeft: Sql = 'true';
    for (const { action, conditions } of clauses.filter(({ isMatched }) => !isMatched)) {
      if (action.verb === 'insert') {
        const rows = sql`${fresh} as ${INCOMING} where ${isLeft}${conditions}`;
        statements.push(sql`insert into ${table} (${action.columns}) select ${action.values} from ${rows}`);
      }
      isLeft = sql`${isLeft} and not coalesce(true${conditions}, false)`;
    }
    let count = 0;
    for (const statement of statements) count += (await send(load, unaliased(load, statement))) ?? 0;
    return count;
  });
}
