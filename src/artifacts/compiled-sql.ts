import { type BuildNode, compiledPath } from '../compile/index.js';
import type { TargetFolder } from './target-folder.js';

export function writeCompiled(target: TargetFolder, node: BuildNode, text: string): void {
  if (node.resourceType !== 'seed') target.write(compiledPath(node), text);
}
