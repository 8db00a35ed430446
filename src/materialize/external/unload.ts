import type { ExportTarget } from '../../files/index.js';
import type { Column } from '../../sql/index.js';
import type { Unload } from '../../warehouse/index.js';
import type { Build } from '../build.js';
import type { S3Writer } from './s3.js';

/** Has the warehouse write the node's table to S3 itself, where it can give the files that were asked for. */
export function unloader(
  build: Build,
  columns: readonly Column[],
  target: ExportTarget,
  otherwise: S3Writer,
): S3Writer {
  const { session, dialect, node } = build;
  const options = unloadOptions(target);
  return async (staging) => {
    // A name in a string is not pointed at the replacement that is being built.
    const table = dialect.qualified(session.publisher.physicalName(node.relation));
    const job = options && { ...options, table, columns, folder: staging.staged };
    return (job && (await session.warehouse.unload?.(session.query, job))) ?? otherwise(staging);
  };
}

/** Undefined if there is one that only DuckDB has. */
function unloadOptions(target: ExportTarget): Omit<Unload, 'table' | 'columns' | 'folder'> | undefined {
  const { format, partitions } = target;
  const given = Object.fromEntries([...target.options].map(([key, value]) => [key, value.replace(/^'(.*)'$/s, '$1')]));
  const { header = 'true', delimiter, compression = 'none', ...others } = given;
  const isKnown =
    !Object.keys(others).length && /^(gzip|none)$/i.test(compression) && /^[,;|\t]?$/.test(delimiter ?? '');
  if (!isKnown || target.escapesFormulas) return undefined;
  return {
    format,
    partitions,
    delimiter,
    hasHeader: /^(true|1|)$/i.test(header),
    isGzipped: /gzip/i.test(compression),
  };
}
