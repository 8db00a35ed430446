import { join } from 'node:path';
import { copyRows, exactPath, isFolder, selectFromFiles, viewIsExact } from '../../files/index.js';
import { isS3 } from '../../s3/index.js';
import { type Build, policyOf, type Written } from '../build.js';
import { columnsOf } from '../columns/columns.js';
import { exportTarget } from './target.js';

/** For a dry run: the statements of an export, with the model's location in place of the folder beside it. */
export async function exportTable(build: Build, table: string): Promise<Written> {
  const { session, dialect, node } = build;
  const columns = await columnsOf(build, table);
  const target = await exportTarget(build, columns);
  const likeDbt = !policyOf(build).keepsExactTypes;
  if (session.warehouse.driver.capabilities.readsFiles && !isS3(target.path)) {
    await copyRows({ engine: session, table, columns }, target, target.path, likeDbt);
    const files = isFolder(target) ? `**/*.${target.format}` : '';
    const readBack = { dialect, target, columns, likeDbt, given: undefined };
    const select = selectFromFiles(readBack, [join(exactPath(target.path), files)]);
    if (viewIsExact(readBack)) await session.replaceWith('view', node.relation, select);
    else await session.replaceWith('table', node.relation, `select * from ${table}`);
    return {};
  }
  await session.query(`-- The rows are written to ${target.shownPath.replace(/\s+/g, ' ')}, as ${target.format}.`);
  if (table !== dialect.qualified(node.relation))
    await session.replaceWith('table', node.relation, `select * from ${table}`);
  return { isNew: true };
}
