import type { BuildNode } from '../compile/index.js';
import type { Session } from '../session/index.js';
import { type RelationName, relationKey } from '../sql/index.js';
import { grant } from './finish/grants.js';

/** Makes a node's name show another environment's relation. Gives why not, when it does nothing. */
export async function clone(
  session: Session,
  node: BuildNode,
  original: RelationName | undefined,
  replaces: boolean,
): Promise<string | undefined> {
  const { dialect } = session;
  const { relation } = node;
  if (!original) return 'the state has no relation for it';
  if (relationKey(original) === relationKey(relation)) return 'the state names this very relation';
  if (!replaces && (await session.find(relation))) return 'it already exists';
  const select = `select * from ${dialect.qualified(original)}`;
  await session.replaceWith('view', relation, select);
  await grant(session, node);
  return undefined;
}
