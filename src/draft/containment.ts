import type { Session } from '../session/index.js';
import { countsOf } from './profile.js';
import { areComparable, type Link, rowsOf } from './tables.js';

export interface Containment extends Pick<Link, 'nulls' | 'orphans'> {
  /** The share that is found, of the rows with a value or of their different values, whichever is more. */
  readonly share: number;
}

/** Looks for each row's values in the other table. */
export async function containmentOf(
  session: Session,
  { from, to, pairs }: Pick<Link, 'from' | 'to' | 'pairs'>,
): Promise<Containment> {
  const names = pairs.map((_, index) => `value_${index}`);
  const side = (which: 'own' | 'theirs'): string =>
    pairs
      .map((pair, index) => {
        const { sql } = pair[which];
        return `${areComparable(pair.own, pair.theirs) ? sql : `cast(${sql} as text)`} as ${names[index]}`;
      })
      .join(', ');
  const filled = rowsOf(from, ...pairs.map(({ own }) => `${own.sql} is not null`));
  const [values = 0, foundValues = 0, rows = 0, foundRows = 0] = await countsOf(
    session,
    `select count(*), count(theirs.value_0), sum(copies), sum(case when theirs.value_0 is not null then copies end)
    from (select ${names}, count(*) as copies from (select ${side('own')} from ${filled}) as given group by ${names}) as own
    left join (select distinct ${side('theirs')} from ${rowsOf(to)}) as theirs
      on ${names.map((name) => `own.${name} = theirs.${name}`).join(' and ')}`,
  );
  const share = rows ? Math.max(foundRows / rows, foundValues / values) : 1;
  return { nulls: from.rows - rows, orphans: rows - foundRows, share };
}
