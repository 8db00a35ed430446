import { loadRows, type Session } from '../../session/index.js';
import { decimalSize, isOfFamily } from '../../sql/index.js';
import { CSV_LIMITS } from '../csv/limits.js';
import type { Rows } from './copy.js';

/** A server's types that DuckDB knows by the same name, less their precision. */
const SHARED = /^(boolean|smallint|integer|bigint|real|double precision|date|uuid|time(stamp)? with(out)? time zone)$/;
const TEXTS = 'server_texts';
const VIEW = 'server_rows';

/** Streams a server's table into the embedded DuckDB. What that has no type for stays text. */
export async function transfer(server: Session, table: string, engine: Session): Promise<Rows> {
  const columns = await server.describe(`select * from ${table}`);
  const { dialect } = server;
  const cells = columns.map((_, index) => ({ name: `cell_${index}`, type: 'varchar' }));
  await engine.query(`create table ${TEXTS} (${cells.map(({ name, type }) => `${name} ${type}`).join(', ')})`);
  const texts = columns.map(({ name, type }) => dialect.asReadableText(dialect.identifier(name), type));
  await loadRows(engine, TEXTS, cells, server.stream(`select ${texts.join(', ')} from ${table}`));

  const typed: string[] = [];
  for (const [index, { name, type }] of columns.entries()) {
    typed.push(`${await converted(engine, `cell_${index}`, type)} as ${engine.dialect.identifier(name)}`);
  }
  await engine.query(`create view ${VIEW} as select ${typed.join(', ')} from ${TEXTS}`);
  return { engine, table: VIEW, columns: await engine.describe(`select * from ${VIEW}`) };
}

async function converted(engine: Session, cell: string, type: string): Promise<string> {
  const bare = type.replace(/\(\d\)/, '');
  if (SHARED.test(bare)) return `cast(${cell} as ${bare})`;
  if (isOfFamily(type, 'json')) return `cast(${cell} as json)`;
  if (type === 'bytea') return `unhex(${cell}[3:])`;
  if (!isOfFamily(type, 'decimal')) return cell;
  const size = decimalSize(type);
  if (size && size.scale <= size.precision && size.precision <= CSV_LIMITS.decimalDigits)
    return `cast(${cell} as ${type})`;

  // A number of any size, such as an average, gets the decimal that holds these values.
  const { rows } = await engine.query(`
    select max(length(ltrim(split_part(${cell}, '.', 1), '-0'))), max(length(rtrim(split_part(${cell}, '.', 2), '0'))),
      count(*) filter (where ${cell} similar to '.*[a-z].*')
    from ${TEXTS}`);
  const [whole = 0, scale = 0, notFinite] = (rows[0] ?? []).map(Number);
  const fits = !notFinite && whole + scale <= CSV_LIMITS.decimalDigits;
  return fits ? `cast(${cell} as decimal(${CSV_LIMITS.decimalDigits}, ${scale}))` : cell;
}
