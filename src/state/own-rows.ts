import { Readable } from 'node:stream';
import { loadRows, type Session } from '../session/index.js';
import type { RelationName } from '../sql/index.js';
import type { Cell, Dialect } from '../warehouse/index.js';

export type OwnType = 'text' | 'boolean' | 'bigint' | 'float' | 'date' | 'timestamp';

/** The columns of one of Starloom's own tables, in order. */
export type OwnColumns = Readonly<Record<string, OwnType>>;

/** A date is `YYYY-MM-DD`, and a timestamp is ISO text in UTC. */
type ValueOf<Type> = Type extends 'boolean' ? boolean : Type extends 'bigint' | 'float' ? number : string;

export type OwnRow<Columns extends OwnColumns> = { readonly [Name in keyof Columns]: ValueOf<Columns[Name]> | null };

/** Redshift takes 16 MB in a statement, and 65,535 bytes in a text. */
const ROWS_PER_INSERT = 250;
const LONGEST_TEXT = 16_000;
const FEW_ROWS = 20;

export async function appendRows<Columns extends OwnColumns>(
  session: Session,
  table: RelationName,
  columns: Columns,
  rows: readonly OwnRow<Columns>[],
): Promise<void> {
  const { dialect } = session;
  const entries = Object.entries(columns);
  const texts = rows.map((row) => entries.map(([name, type]) => textOf(type, row[name])));
  // An embedded warehouse takes rows four times as fast as it parses their literals. A server's road has more steps.
  if (session.warehouse.driver.capabilities.runsInProcess && rows.length > FEW_ROWS) {
    const typed = entries.map(([name, kind]) => ({ name, type: dialect.typeName({ kind }) }));
    await loadRows(session, dialect.qualified(table), typed, Readable.from([texts]));
    return;
  }
  const isQuoted = entries.map(([, type]) => ['text', 'date', 'timestamp'].includes(type));
  const literal = (text: string | null, index: number): string =>
    text !== null && isQuoted[index] ? dialect.literal(text) : String(text);
  const tuples = texts.map((row) => `(${row.map(literal).join(', ')})`);
  const into = `insert into ${dialect.qualified(table)} (${Object.keys(columns).join(', ')})`;
  for (let start = 0; start < tuples.length; start += ROWS_PER_INSERT)
    await session.query(`${into} values ${tuples.slice(start, start + ROWS_PER_INSERT).join(',\n')}`);
}

/** `clauses` follow the table's name. */
export async function selectRows<Columns extends OwnColumns>(
  session: Session,
  table: RelationName,
  columns: Columns,
  clauses = '',
): Promise<OwnRow<Columns>[]> {
  const entries = Object.entries(columns);
  const select = `select ${Object.keys(columns).join(', ')} from ${session.dialect.qualified(table)} ${clauses}`;
  return (await session.query(select)).rows.map((cells) => {
    const values = entries.map(([name, type], index) => [name, read(type, cells[index] ?? null)]);
    return Object.fromEntries(values);
  });
}

export function isAmong(dialect: Dialect, column: string, texts: readonly string[]): string {
  return texts.length ? `${column} in (${texts.map((text) => dialect.literal(text)).join(', ')})` : '1 = 0';
}

function textOf(type: OwnType, value: string | number | boolean | null | undefined): string | null {
  if (value === null || value === undefined || (typeof value === 'number' && !Number.isFinite(value))) return null;
  if (type === 'timestamp') return String(value).replace('T', ' ').replace('Z', '');
  // No server stores the character 0.
  return String(value).slice(0, LONGEST_TEXT).replaceAll('\0', '\ufffd');
}

function read(type: OwnType, cell: Cell): string | number | boolean | null {
  if (cell === null) return null;
  if (type === 'bigint' || type === 'float') return Number(cell);
  if (type === 'timestamp') return new Date(`${String(cell).replace(' ', 'T')}Z`).toISOString();
  return type === 'boolean' ? cell === true : String(cell);
}

/** The library's names are the columns', in camel case. */
export function renamed<Result>(row: object): Result {
  const camel = (name: string): string => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(row).map(([name, value]) => [camel(name), value])) as Result;
}
