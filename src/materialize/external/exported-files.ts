import type { BuildNode, RunScope } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { writtenAt } from '../../sql/index.js';

/** Where and how a built external model would be written now, and the path and digest of each file that is there. */
export async function exportedFiles(scope: RunScope, node: BuildNode): Promise<unknown[]> {
  const [{ storeAt }, { exportTarget }] = await Promise.all([import('../../files/index.js'), import('./target.js')]);
  const { session, projectContext } = scope;
  const { dialect } = session;
  const select = writtenAt(`select * from ${dialect.qualified(node.relation)}`, node.place);
  const { path, format, options } = await exportTarget(
    { node, select, scope, session, dialect },
    await session.describe(select),
  );
  const store = storeAt(
    { directory: projectContext.project.root.file.directory, s3: session.warehouse.s3 },
    node.place,
  );
  const found: unknown[] = [path, format, [...options]];
  const files = await store.list(path);
  if (!files.length) throw new StarloomError(`no file is at ${path}`);
  for (const file of files) found.push(file.path, await file.digest());
  return found;
}
