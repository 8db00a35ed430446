import { isBuildNode, isIncremental, makesRelation, type Node } from '../../compile/index.js';
import { storesFailures } from '../../quality/index.js';
import type { SwapRules } from '../../warehouse/index.js';
import type { RunContext } from '../context.js';

/** Tells a swap of the node's relation which of the views on it this run is going to build again anyway. */
export function swapRulesFor({ compiler, manifest, dag }: RunContext, node: Node): SwapRules {
  const { invocation } = manifest.project.basis;
  return {
    willBeRebuilt: (name) =>
      [...dag.descendants([node.uniqueId])].some((id) => {
        const later = dag.get(id);
        if (!isBuildNode(later)) return false;
        const isReplaced = makesRelation(later)
          ? !isIncremental(later) && later.star?.kind !== 'dimension'
          : storesFailures(later, invocation.flags);
        return isReplaced && manifest.dialect.denotes(later.relation, name) && compiler.selected.includes(id);
      }),
    warn: (message) => invocation.warn({ event: 'ConstraintsDropped', message, place: node.place }),
  };
}
