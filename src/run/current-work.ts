import { AsyncLocalStorage } from 'node:async_hooks';
import type { Node } from '../compile/index.js';

/** One attempt at a node. */
export interface NodeWork {
  readonly node: Node;
  /** What has been sent to the warehouse for it, in order. */
  readonly statements: string[];
  hasCommandTags: boolean;
}

const current = new AsyncLocalStorage<NodeWork>();

export function doing<T>(work: NodeWork, action: () => T): T {
  return current.run(work, action);
}

/** The node that the calling code works for, however deep in templates or drivers that code is. */
export function currentWork(): NodeWork | undefined {
  return current.getStore();
}
