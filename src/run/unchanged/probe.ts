import { type BuildNode, type Macro, type RunScope, reachableNames } from '../../compile/index.js';
import { type Arguments, NativeFunction, toRepr } from '../../template/index.js';
import type { RunContext } from '../context.js';
import { Doubt } from './state.js';

/** A node's SQL, as it would be sent now. */
export interface Probe {
  readonly text: string;
  /** Where this rendering calls `load_window`: the same with the calls in place of their results, which move with each load. */
  readonly template: string | undefined;
  /** The literal from which its window starts. */
  readonly windowStart: string | undefined;
  /** The macros that rendering it called on. */
  readonly macros: ReadonlySet<Macro>;
}

/** Renders a node without a trace: it logs nothing, and is stopped before it changes anything. */
export async function probe(context: RunContext, node: BuildNode): Promise<Probe> {
  const { pool, compiler, manifest } = context;
  const render = (prepare?: (scope: RunScope) => void): Promise<{ text: string; scope: RunScope }> =>
    pool.use(async (session) => {
      session.onWrite = () => {
        throw new Doubt('its template changes the warehouse');
      };
      const scope = compiler.scopeFor(node, session);
      for (const name of ['log', 'print']) scope.define(name, new NativeFunction(name, () => ''));
      prepare?.(scope);
      return { text: (await compiler.compile(node, scope)).sql.text, scope };
    });
  const asWritten = ({ positional, keywords }: Arguments): string =>
    `load_window(${toRepr([...positional, ...[...keywords].flat(), node.config.get('lookback') ?? null])})`;

  const hasWindow =
    node.resourceType === 'model' && reachableNames(manifest, node).names.some(({ name }) => name === 'load_window');
  const template = hasWindow
    ? await render((scope) => scope.define('load_window', new NativeFunction('load_window', asWritten)))
    : undefined;
  const { text, scope } = await render();
  const windowStart = scope.window && !scope.window.isRange ? /'(.*)'/.exec(scope.window.condition)?.[1] : undefined;
  return {
    text,
    template: template?.text === text ? undefined : template?.text,
    windowStart,
    macros: new Set(scope.usedMacros),
  };
}
