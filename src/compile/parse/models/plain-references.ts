import type { SourceFile } from '../../../errors/index.js';
import { type Dependencies, NONE, type Reference, type SourceReference } from '../../nodes.js';

/** A tag's opening, with the rest of it if it is a `ref()` or a `source()` of plain names. */
const TAG = /\{[%#]|\{\{(?:( *)(?:ref\((['"])(\w+)\2|source\((['"])(\w+)\4, *\4(\w+)\4)\) *\}\})?/g;

/** What a render would find in a file that has no other tags, as many have not. Undefined for any other file. */
export function plainReferences(file: SourceFile): Dependencies | undefined {
  const refs: Reference[] = [];
  const sources: SourceReference[] = [];
  TAG.lastIndex = 0;
  for (let tag = TAG.exec(file.text); tag; tag = TAG.exec(file.text)) {
    if (tag[1] === undefined) return undefined;
    const place = { file, offset: tag.index + 2 + tag[1].length };
    if (tag[3]) refs.push({ name: tag[3], packageName: null, version: null, place });
    else sources.push({ source: tag[5] as string, table: tag[6] as string, place });
  }
  return { refs, sources, metrics: NONE, functions: NONE, macros: NONE, missingVars: NONE, readsDataDate: false };
}
