import type { Swapper } from '../driver.js';
import { dependentsOf } from './dependents.js';
import { withoutReaders } from './readers.js';
import { canCopy, copy, inherit, makeRoom } from './stage.js';
import { swap } from './swap.js';
import { sweep } from './sweep.js';

export const swapper: Swapper = {
  makeRoom,
  inherit,
  hasViews: async (query, name) => (await dependentsOf(query, name)).length > 0,
  copier: { canCopy, copy },
  swap,
  sweep,
  lockOut: (query, table, timeout) => withoutReaders(query, table, timeout, async () => {}),
};
