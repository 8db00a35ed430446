import type { Materialization } from '../build.js';
import { hasAuditColumns } from '../columns/audit-columns.js';
import { hasContract } from '../relation/contract.js';
import { table } from '../relation/replace.js';
import { isTrial } from '../trial.js';

/** Files, and a relation for `ref()`: a view of them, or a table of the same rows where the warehouse cannot read files. */
export const external: Materialization = async (build) => {
  const { session, dialect, node, select } = build;
  // A trial must not put files without rows in place of the real ones.
  if (isTrial(build)) return table(build);
  const { exportTable } = await (session.isDry ? import('./dry-run.js') : import('./local-files.js'));
  if (session.warehouse.driver.capabilities.readsFiles && !hasContract(build) && !hasAuditColumns(node)) {
    return session.withScratch(select, (rows) => exportTable(build, rows));
  }
  await table(build);
  return exportTable(build, dialect.qualified(node.relation));
};
