import { StarloomError } from '../../errors/index.js';
import type { ExistingRelation } from '../../sql/index.js';
import type { Dialect } from '../dialect.js';

// On these servers a view is bound to a relation and not to its name.

/** Fails if anything depends on it. */
export function dropAlone(dialect: Dialect, { kind, ...name }: ExistingRelation): string {
  return `drop ${kind.replace('_', ' ')} ${dialect.qualified(name)}`;
}

/** The members of `all` that are among `views` or read one. In `all`, each comes after those that it reads. */
export function withReaders<View extends { readonly id: number; readonly reads: readonly number[] }>(
  views: readonly View[],
  all: readonly View[],
): View[] {
  const family: View[] = [];
  for (const each of all)
    if (views.includes(each) || family.some(({ id }) => each.reads.includes(id))) family.push(each);
  return family;
}

export function wouldBreak(relation: string, victims: readonly string[], hint: string): StarloomError {
  return new StarloomError({ message: `replacing ${relation} would break ${victims.join('; ')}`, hint });
}

export function wouldBreakViews(relation: string, views: readonly string[]): StarloomError {
  const hint = 'select the views that are models too, as with a closing +, and change or drop the others';
  return wouldBreak(relation, views, hint);
}

/** Only its owner can define a view again. */
export function refuseForeignViews(
  relation: string,
  views: readonly { readonly name: string; readonly owner: string; readonly isOurs: boolean }[],
  hint: string,
): void {
  const victims = views.flatMap(({ name, owner, isOurs }) => (isOurs ? [] : `${name} (it belongs to ${owner})`));
  if (victims.length) throw wouldBreak(relation, victims, hint);
}

/** A bare name or a function's body is not redirected, and what it does to the old relation would go with that. */
export function changedOldRelation(relation: string): StarloomError {
  return new StarloomError({
    message: `a hook changed the old ${relation}, which is being replaced, and not the new one`,
    hint: "name the relation as {{ this }}, outside strings and functions, or give the hook 'transaction: false'",
  });
}
