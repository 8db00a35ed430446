import type { Bridge } from '../../compile/index.js';
import { enclosed, sql } from '../../sql/index.js';
import type { Build, Written } from '../build.js';
import { table } from '../relation/replace.js';
import { distinctRows } from '../rows.js';
import { declaredColumn, refuseTaken } from './checks.js';
import { Lookups } from './lookups.js';

const WEIGHT = 'weight';

/** A table of pairs, built anew each time. */
export async function writeBridge(build: Build, { lookups: declared, weightBy }: Bridge): Promise<Written> {
  const { node, dialect } = build;
  const lookups = await Lookups.of(build, declared);
  const owner = weightBy && declaredColumn(lookups.columns, weightBy, node.name);
  if (weightBy) refuseTaken(build, lookups.columns, { ...weightBy, name: WEIGHT }, "drop it, or drop 'weight_by'");
  const given = lookups.columns.slice(lookups.adding.length);
  const pairs = await lookups.keyed(distinctRows(dialect, given, sql`${enclosed(build.select)} as pairs`));
  const share =
    owner &&
    `cast(1 as ${dialect.typeName({ kind: 'float' })}) / count(*) over (partition by ${dialect.identifier(owner.name)})`;
  const select = share ? sql`select *, ${share} as ${WEIGHT} from ${enclosed(pairs)} as pairs` : pairs;
  const written = await table({ ...build, select });
  await lookups.refuseMissing(dialect.qualified(node.relation));
  return written;
}
