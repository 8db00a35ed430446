import type { Dimension } from '../../compile/index.js';
import { isZonedType } from '../../sql/index.js';
import type { Build, Written } from '../build.js';
import { AUDIT_COLUMNS, hasAuditColumns } from '../columns/audit-columns.js';
import { Keys } from '../keys.js';
import { refuseTaken } from '../star/checks.js';
import { Lookups } from '../star/lookups.js';
import { bindKeysToZone, bindToZone } from '../time-zone/zone-bound.js';
import { isTrial, loadsNothing } from '../trial.js';
import { withBatch } from './batch.js';
import { ColumnRoles } from './column-roles.js';
import { addUnknownMember, historyNames, prepareTable } from './table.js';
import { overwriteMembers } from './type-1.js';
import { recordVersions } from './type-2.js';

/** A dimension is only ever added to and corrected: `--full-refresh` does not touch it. */
export async function writeDimension(build: Build, dimension: Dimension): Promise<Written> {
  const { node, session } = build;
  const { key, history } = dimension;
  const lookups = await Lookups.of(build, dimension.lookups);
  const roles = new ColumnRoles(build, dimension, lookups.columns);
  refuseTaken(build, roles.given, key, "rename it in the select, or choose another 'surrogate_key'");
  for (const name of [...historyNames(history), ...(hasAuditColumns(node) ? AUDIT_COLUMNS : [])]) {
    refuseTaken(build, roles.given, { name, place: key.place }, 'rename it in the select');
  }
  if (isTrial(build) && (await session.find(node.relation))?.kind === 'table' && loadsNothing(build))
    return { rows: 0 };

  return withBatch(build, dimension, roles, await lookups.keyed(build.select), async (batch) => {
    await lookups.refuseMissing(batch);
    const stored = await prepareTable(build, dimension, roles, batch);
    const bound = { what: 'its keys', isNew: stored.isNew };
    const hashed = [...roles.member.map(({ type }) => type), ...(history ? [stored.timeType] : [])];
    if (key.type === 'hash' && hashed.some(isZonedType)) await bindToZone(build, bound);
    else await bindKeysToZone(build, new Keys(build, roles.member.map(roles.cell())), roles.given, bound);
    const rows = await (history ? recordVersions(stored, history, batch) : overwriteMembers(stored, batch));
    if (dimension.hasUnknownMember) await addUnknownMember(stored);
    await stored.keys.record(history?.isInclusive);
    return { rows, isNew: stored.isNew };
  });
}
