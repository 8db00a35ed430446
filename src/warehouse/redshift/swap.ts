import type { Column, ExistingRelation, RelationName } from '../../sql/index.js';
import { WarehouseError } from '../connection.js';
import type { Query, SwapRules, Timeout } from '../driver.js';
import { dropAlone, refuseForeignViews, withReaders, wouldBreakViews } from '../postgres-protocol/views.js';
import { markedName, RETIRED_MARK } from '../staged-names.js';
import { catalog } from './catalog.js';
import { type Dependent, definitionOf, dependentsOf, idOf, trimmingsOf } from './dependents.js';
import { dialect } from './dialect.js';
import { grantsLike } from './privileges.js';
import { pastReaders } from './readers.js';

/**
 * Has `arrive` put a new relation in the place of `old`, and binds the views of that to it. With no savepoints,
 * nothing can be tried and taken back, so what to do with each view is settled by comparing columns.
 * The old relation is left for `sweep`: a reader that is waiting for it would fail if it were dropped before the commit.
 */
export async function takePlace<T>(
  query: Query,
  old: ExistingRelation,
  arrive: () => Promise<T>,
  rules: SwapRules | undefined,
  timeout: Timeout,
): Promise<T> {
  const id = await idOf(query, old);
  if (id === undefined) return arrive();
  const all = await dependentsOf(query, id);
  const canWait = (view: RelationName): boolean =>
    view.identifier.includes(RETIRED_MARK) || Boolean(rules?.willBeRebuilt({ ...view, database: old.database }));
  const isKept = old.kind !== 'materialized_view';
  // A view that this run rebuilds is left alone, or two of its inputs that are built side by side would conflict over it.
  const moving = all.filter((view) => view.isDirect && !(isKept && canWait(view)));
  const affected = withReaders(moving, all);
  const named = moving.map((view) => ({ ...view, name: `${view.schema}.${view.identifier}` }));
  refuseForeignViews(
    dialect.qualified(old),
    named,
    "have each owner define its view 'with no schema binding', or drop those views",
  );
  const before = moving.length ? await columnsOf(query, old) : [];

  const retired = markedName(old.identifier, RETIRED_MARK);
  const ids = [id, ...moving.map((view) => view.id)];
  // In the order that a reader takes its locks, so that none is ended in a deadlock.
  const locks = moving.toReversed().flatMap((view) => (view.kind === 'view' ? lockView(view) : []));
  if (locks.length) await pastReaders(query, old, ids, timeout, locks);
  const recipes = new Map<Dependent, Recipe>();
  for (const view of affected) recipes.set(view, await recipeOf(query, view));
  const leave = isKept ? [dialect.rename(old.kind, old, retired)] : [...affected.toReversed(), old].map(drop);
  await pastReaders(query, old, ids, timeout, leave);
  // For `sweep`, in case such a view is not rebuilt after all.
  if (isKept && all.some((view) => view.isDirect && !moving.includes(view)))
    await query(dialect.comment(old.kind, dialect.qualified({ ...old, identifier: retired }), old.identifier));

  const result = await arrive();
  if (!moving.length) return result;
  const after = await columnsOf(query, old);
  const keeps = (isSame: (a: Column, b: Column) => boolean): boolean =>
    before.every((column) => after.some((other) => isSame(column, other)));
  const inPlace = isKept && keeps((a, b) => a.name === b.name && a.type === b.type);
  const remade = withReaders(
    moving.filter(({ kind }) => !inPlace || kind !== 'view'),
    all,
  );
  if (isKept) for (const view of remade.toReversed()) await query(drop(view));
  const mayFail = !keeps((a, b) => a.name === b.name);
  for (const [view, { definition, trimmings }] of recipes) {
    const isRemade = remade.includes(view);
    if (isRemade && (view.identifier.includes(RETIRED_MARK) || mayFail) && withReaders([view], all).every(canWait))
      continue;
    if (isRemade || moving.includes(view)) await define(query, old, view, [definition, ...(isRemade ? trimmings : [])]);
  }
  return result;
}

interface Recipe {
  readonly definition: string;
  /** Its privileges, comments and owner. */
  readonly trimmings: readonly string[];
}

async function recipeOf(query: Query, view: Dependent): Promise<Recipe> {
  return {
    definition: await definitionOf(query, view),
    trimmings: [...(await grantsLike(query, view, view)), ...(await trimmingsOf(query, view))],
  };
}

/** `lock` does not take a view, but a rename locks one. */
function lockView(view: Dependent): string[] {
  const aside = { ...view, identifier: markedName(view.identifier, RETIRED_MARK) };
  return [dialect.rename('view', view, aside.identifier), dialect.rename('view', aside, view.identifier)];
}

function drop(relation: ExistingRelation): string {
  return dropAlone(dialect, relation);
}

function columnsOf(query: Query, name: RelationName): Promise<Column[]> {
  return catalog.describe(query, `select * from ${dialect.qualified(name)}`);
}

async function define(
  query: Query,
  input: RelationName,
  view: Dependent,
  statements: readonly string[],
): Promise<void> {
  try {
    for (const statement of statements) await query(statement);
  } catch (error) {
    if (!(error instanceof WarehouseError) || error.details.isLost || error.details.isConflict) throw error;
    throw wouldBreakViews(dialect.qualified(input), [
      `${view.schema}.${view.identifier} (${error.diagnostic.message})`,
    ]);
  }
}
