import { Adjuster, isCustom, keepsHistory, type Ledger, UNRECORDED } from '../adjust/index.js';
import { type BuildNode, type Compiler, isIncremental } from '../compile/index.js';
import { ADJUSTMENT_COLUMNS, keepsState } from '../materialize/index.js';
import type { Session } from '../session/index.js';
import { isOfFamily, type RelationName } from '../sql/index.js';
import { ownSchemaOf, ownTableOf, prepareOwnSchema, readStar, writeStar } from '../state/index.js';
import { MEMORIES } from './schemas.js';

const [FLAG] = ADJUSTMENT_COLUMNS;

/** Whether a build's result depends on the rows that it finds in the node's table. */
export function buildsOnItsRows(node: BuildNode, compiler: Compiler): boolean {
  return keepsHistory(node) || isIncremental(node) || isCustom(node, compiler.manifest) || compiler.readsItself(node);
}

/**
 * Gives `relation` the base's rows of a node and all that Starloom remembers of them, so that its history and its keys
 * are the base's. With `mustReload`, its next write takes the rules upstream to have changed.
 */
export async function copyFromBase(
  session: Session,
  ledger: Ledger,
  node: BuildNode,
  relation: RelationName,
  mustReload: boolean,
): Promise<void> {
  if ((await session.find(node.relation))?.kind !== 'table') return;
  const own = ownSchemaOf(session, node.relation);
  await Adjuster.prepare(session, [node]);
  if (keepsState(node)) await prepareOwnSchema(session, own);
  await session.publisher.atomically(async () => {
    await copyTable(session, node.relation, relation);
    for (const role of MEMORIES) {
      const memory = ownTableOf(own, node.relation, role);
      if (await session.find(memory)) await copyTable(session, memory, ownTableOf(own, relation, role));
    }
    const star = keepsState(node) ? await readStar(session, own, node.relation) : undefined;
    if (star?.isInclusive !== undefined) await writeStar(session, own, relation, star);
    const state = (await ledger.reread(session, node)) ?? UNRECORDED;
    const seen = mustReload ? state.seen.map((each) => ({ ...each, digest: `before ${each.digest}` })) : state.seen;
    await ledger.store(session, { ...node, relation }, { ...state, seen });
  });
}

/** A load leaves the flag of `adjustment_columns` to its default, which a table made from a select would lose. */
async function copyTable(session: Session, from: RelationName, to: RelationName): Promise<void> {
  const { dialect } = session;
  const rows = `select * from ${dialect.qualified(from)}`;
  const definitions = (await session.describe(rows)).map(
    ({ name, type }) =>
      `${dialect.identifier(name)} ${type}${name.toLowerCase() === FLAG && isOfFamily(type, 'boolean') ? ' default false' : ''}`,
  );
  await session.replace('table', to, async (target) => {
    await session.query(dialect.defineTable(target, definitions.join(', ')));
    await session.query(`insert into ${dialect.qualified(target)} ${rows}`);
  });
}
