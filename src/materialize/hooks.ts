import { writtenAt } from '../sql/index.js';
import type { Build } from './build.js';

/** Renders and runs those of a node's hooks that belong inside its transaction, or those that belong outside. */
export async function runHooks(
  { node, scope }: Pick<Build, 'node' | 'scope'>,
  key: 'pre-hook' | 'post-hook',
  inside: boolean,
): Promise<void> {
  for (const { sql, transaction, place } of node.config.hooks(key)) {
    if (transaction === inside) await scope.session.runScript(writtenAt(await scope.renderText(sql, place), place));
  }
}
