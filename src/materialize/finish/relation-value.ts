import { Relation } from '../../compile/index.js';
import type { Build } from '../build.js';

/** The node's relation as a macro takes it, with the kind that it has now. */
export async function relationOf({ session, dialect, node }: Build): Promise<Relation> {
  return new Relation(dialect, { ...node.relation, type: (await session.find(node.relation))?.kind });
}
