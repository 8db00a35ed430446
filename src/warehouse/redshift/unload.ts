import type { Column } from '../../sql/index.js';
import { WarehouseError } from '../connection.js';
import type { Query, Unload } from '../driver.js';
import { dialect } from './dialect.js';
import type { RedshiftProfile } from './profile.js';

export const ROLE_HINT = "the target's 'iam_role' must be attached to the cluster and have access there";

/** The types that every format of `unload` keeps whole. */
const PLAIN_TYPES = /^(smallint|integer|bigint|numeric|real|double|boolean|character|date|timestamp without)/;

export function accessClause(role: string | undefined): string {
  return `iam_role ${role ? dialect.literal(role) : 'default'}`;
}

/** Gives the number of rows. Undefined, with nothing written, where `unload` would lose something. */
export async function unload(query: Query, job: Unload, profile: RedshiftProfile): Promise<number | undefined> {
  const { table, columns, format, partitions, folder } = job;
  const isPlain = columns.every(({ type }) => PLAIN_TYPES.test(type)) && partitions.every((name) => /^\w+$/.test(name));
  if (!isPlain || (format === 'parquet' && job.isGzipped)) return undefined;
  const { rows } = await query(`select count(*), count(case when ${awkward(job)} then 1 end) from ${table}`);
  const [count = 0, awkwardRows] = (rows[0] ?? []).map(Number);
  // With no rows it may write no file.
  if (!count || awkwardRows) return undefined;

  const cell = ({ name, type }: Column): string => {
    const quoted = dialect.identifier(name);
    const isSpelled = type === 'boolean' && (format === 'csv' || partitions.includes(name));
    return isSpelled ? `${dialect.asText(quoted, type)} as ${quoted}` : quoted;
  };
  const select = `select ${columns.map(cell).join(', ')} from ${table}`;
  const options = [
    accessClause(profile.iamRole),
    `format as ${format}`,
    partitions.length
      ? `partition by (${partitions.map((name) => dialect.identifier(name)).join(', ')})`
      : 'parallel off',
    format === 'csv' && job.hasHeader && 'header',
    format === 'csv' && job.delimiter && `delimiter as ${dialect.literal(job.delimiter)}`,
    job.isGzipped && 'gzip',
    format !== 'parquet' && `extension '${format}${job.isGzipped ? '.gz' : ''}'`,
    profile.s3.region && `region ${dialect.literal(profile.s3.region)}`,
  ];
  await query(
    `unload (${dialect.literal(select)}) to ${dialect.literal(folder)} ${options.filter(Boolean).join(' ')}`,
  ).catch((error: unknown) => {
    if (!(error instanceof WarehouseError) || !/S3|IAM|\brole\b/i.test(error.diagnostic.message)) throw error;
    const message = `the cluster cannot write to S3: ${error.diagnostic.message}`;
    throw new WarehouseError({ message, place: profile.placeOf('iam_role'), hint: ROLE_HINT }, error.details);
  });
  return count;
}

/** True of a row whose empty text would be read back as null, or whose folder's name would need escapes. */
function awkward({ columns, format, partitions }: Unload): string {
  const conditions = columns.flatMap(({ name, type }) => {
    const value = dialect.identifier(name);
    if (!partitions.includes(name)) return format === 'csv' && dialect.isText(type) ? `${value} = ''` : [];
    const text = dialect.asText(value, type);
    return `${text} !~ '^[A-Za-z0-9-][A-Za-z0-9_.-]*$' or lower(${text}) = 'null'`;
  });
  return conditions.join(' or ') || 'false';
}
