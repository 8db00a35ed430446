import { copyRows, type ExportTarget, type Rows, type Sealed, transfer, withEngine } from '../../files/index.js';
import { type Build, policyOf } from '../build.js';
import { columnsOf } from '../columns/columns.js';

export interface Exported extends Sealed {
  readonly rows: number;
}

/** Writes the rows of `table` to `staged` on this machine, and counts them. `scratch` is a free path. */
export async function writeFiles(
  build: Build,
  table: string,
  target: ExportTarget,
  { staged, scratch }: { readonly staged: string; readonly scratch: string },
): Promise<number> {
  const { session } = build;
  const copy = (rows: Rows): Promise<number> => copyRows(rows, target, staged, !policyOf(build).keepsExactTypes);
  if (session.warehouse.driver.capabilities.readsFiles)
    return copy({ engine: session, table, columns: await columnsOf(build, table) });
  return withEngine(
    scratch,
    async (engine) => copy(await transfer(session, table, engine)),
    session.warehouse.timeZone,
  );
}
