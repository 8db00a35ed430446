import type { BuildNode } from '../../compile/index.js';
import { md5 } from '../../project/index.js';
import { writtenAt } from '../../sql/index.js';
import { Dict, isTruthy, iterate, toRepr, toStr } from '../../template/index.js';
import type { Dialect, IndexSpec } from '../../warehouse/index.js';
import type { Build } from '../build.js';

/** The indexes that the node's `indexes` config declares. */
export function indexesOf({ config, relation }: BuildNode, dialect: Dialect): IndexSpec[] {
  return iterate(config.get('indexes') ?? []).map((index, position) => {
    const columns = index instanceof Dict ? index.get('columns') : undefined;
    if (!(index instanceof Dict) || !Array.isArray(columns)) {
      throw config.error('indexes', `an index is {columns: […], unique: …}, not ${toRepr(index)}`);
    }
    const unique = index.get('unique') ?? false;
    // Any text would count as true, even 'no'.
    if (typeof unique === 'string')
      throw config.error('indexes', `an index's 'unique' is true or false, not ${toRepr(unique)}`);
    return {
      name: `index_${md5(`${dialect.qualified(relation)} ${position}`)}`,
      columns: columns.map((each) => toStr(each)),
      isUnique: isTruthy(unique),
      method: index.get('type') ? toStr(index.get('type') ?? '') : undefined,
    };
  });
}

export async function createIndexes({ node, session, dialect }: Build): Promise<void> {
  const { config, relation } = node;
  if (config.values.materialized === 'view' || session.warehouse.driver.capabilities.physicalDesign) return;
  for (const index of indexesOf(node, dialect))
    await session.query(writtenAt(dialect.createIndex(relation, index), config.placeOf('indexes')));
}
