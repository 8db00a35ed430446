import { randomBytes } from 'node:crypto';
import type { ExistingRelation } from '../sql/index.js';

/** A replacement that is built under another name, and the relation whose place it will take. */
export interface PendingSwap {
  readonly staged: ExistingRelation;
  readonly published: ExistingRelation;
  /** What `Swapper.inherit` saw of the published relation. */
  readonly trace: Trace;
}

/** Tells whether a statement that could not be redirected has reached the published relation. */
export interface Trace {
  readonly writes: string;
  readonly grants: readonly string[];
}

/** Marks the names that Starloom gives relations for a while. */
export const STAGED_MARK = '__starloom_new_';
export const RETIRED_MARK = '__starloom_old_';

/** A name that fits in 63 bytes and that no other relation has. */
export function markedName(identifier: string, mark: string): string {
  return `${markedStem(identifier, mark)}${randomBytes(4).toString('hex')}`;
}

/** How each such name begins. */
export function markedStem(identifier: string, mark: string): string {
  return `${identifier.replace(/\W/g, '').slice(0, 30)}${mark}`;
}
