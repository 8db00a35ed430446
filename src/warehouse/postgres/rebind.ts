import { WarehouseError } from '../connection.js';
import type { Query } from '../driver.js';
import { DEADLOCK, LOCK_NOT_AVAILABLE } from '../postgres-protocol/errors.js';
import { withReaders } from '../postgres-protocol/views.js';
import type { Definition, Dependent } from './dependents.js';

/** The classes of error that are about a statement, and not about locks, a cancel or the state of the server. */
const REFUSALS = /^(0A|2[0-3BF]|3F|42|55000|P0)/;

export function isAboutLocks(error: unknown): boolean {
  return error instanceof WarehouseError && [LOCK_NOT_AVAILABLE, DEADLOCK].includes(error.details.code ?? '');
}

/** Sends statements all or nothing. Gives why they failed, if they did. */
export async function tentatively(query: Query, statements: readonly string[]): Promise<string | undefined> {
  await query('savepoint starloom_try');
  try {
    for (const statement of statements) await query(statement);
    await query('release savepoint starloom_try');
    return undefined;
  } catch (error) {
    if (!(error instanceof WarehouseError) || error.details.isLost) throw error;
    await query('rollback to savepoint starloom_try; release savepoint starloom_try');
    if (!REFUSALS.test(error.details.code ?? '')) throw error;
    return error.diagnostic.message;
  }
}

export interface Stranded {
  readonly view: Dependent;
  readonly cause: string;
}

/**
 * A view is bound to a relation and not to its name, so after a swap each must be defined again.
 * Gives those that cannot be, which still read the old relation.
 */
export async function rebind(
  query: Query,
  definitions: ReadonlyMap<Dependent, Definition>,
  canWait: (view: Dependent) => boolean,
): Promise<Stranded[]> {
  const all = [...definitions.keys()];
  const done = new Set<Dependent>();
  const stranded: Stranded[] = [];
  for (const view of all.filter(({ isDirect }) => isDirect)) {
    if (done.has(view)) continue;
    // Filling it now would keep the table's readers waiting, for rows that are about to be replaced.
    if (view.kind === 'materialized_view' && canWait(view)) {
      stranded.push({ view, cause: 'it is rebuilt later' });
      continue;
    }
    // In place where its columns stay as they are, which keeps all that hangs on it.
    const inPlace = view.kind === 'view' ? [`create or replace ${definitions.get(view)?.body}`] : undefined;
    if (inPlace && !(await tentatively(query, inPlace))) continue;
    const family = withReaders([view], all);
    const cause = await recreate(query, family, definitions);
    if (cause) stranded.push({ view, cause });
    else for (const each of family) done.add(each);
  }
  return stranded.filter(({ view }) => !done.has(view));
}

async function recreate(
  query: Query,
  family: readonly Dependent[],
  definitions: ReadonlyMap<Dependent, Definition>,
): Promise<string | undefined> {
  const special = family.find((each) => definitions.get(each)?.trimmings === undefined);
  if (special) return `${special.name} has triggers or rules, which would be lost`;
  return tentatively(query, [
    ...family.toReversed().map(({ kind, name }) => `drop ${kind.replace('_', ' ')} ${name}`),
    ...family.map((each) => `create ${definitions.get(each)?.body}; ${definitions.get(each)?.trimmings}`),
  ]);
}
