import type { ScopeBasis } from '../../project/index.js';
import type { Session } from '../../session/index.js';
import type { HostObject, MaybePromise, Value } from '../../template/index.js';
import type { Macro } from '../macros/macro.js';
import type { ProjectContext } from '../project-context.js';

/** How a built-in test tells what it found. */
export interface Figure {
  /** Gives one row of counts. */
  readonly select: string;
  /** A macro that takes those counts and gives the words. */
  readonly words: Value;
  /** Whether a pass is told too. The first count is then 0 exactly when the test would select no row. */
  readonly isAlways: boolean;
  /** What `words` has given to `_measured`: the number behind them, where that is not the count of failures. */
  readonly measured: { figure?: number };
}

/** What `adapter` and the built-in macros' helpers use of the scope that they are called in. */
export interface ScopeAccess {
  readonly projectContext: ProjectContext;
  readonly packageName: string;
  readonly basis: ScopeBasis;
  /** Absent while the project is being read. */
  readonly session: Session | undefined;
  figure: Figure | undefined;
  lookup(name: string): Value | undefined;
  bind(macro: Macro): HostObject;
  callMacro(name: string, ...positional: Value[]): MaybePromise<Value>;
  overrides(name: string): boolean;
}
