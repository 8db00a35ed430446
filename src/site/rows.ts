import { StarloomError } from '../errors/index.js';
import type { SessionPool } from '../session/index.js';
import type { RelationName } from '../sql/index.js';
import type { QueryResult } from '../warehouse/index.js';
import { LONGEST_CELL, type Sample } from './model.js';

const COUNTS_PER_QUERY = 50;

type Relations = readonly (readonly [id: string, name: RelationName])[];

/** Counts rows, by node id. A relation that cannot be read has no count. */
export async function countRows(pool: SessionPool, relations: Relations): Promise<Map<string, number>> {
  const { dialect } = pool.warehouse.driver;
  const counts = new Map<string, number>();
  const count = async (batch: Relations): Promise<void> => {
    const selects = batch.map(
      ([, name], index) => `select ${index} as n, count(*) as c from ${dialect.qualified(name)}`,
    );
    const result = await tryQuery(pool, selects.join('\nunion all '));
    for (const [index, rows] of result?.rows ?? []) counts.set(batch[Number(index)]?.[0] ?? '', Number(rows));
    if (!result && batch.length > 1) for (const each of batch) await count([each]);
  };
  for (let from = 0; from < relations.length; from += COUNTS_PER_QUERY) {
    await count(relations.slice(from, from + COUNTS_PER_QUERY));
  }
  return counts;
}

/** The first rows of each relation that can be read, by node id. */
export async function sampleRows(pool: SessionPool, relations: Relations, limit: number): Promise<Map<string, Sample>> {
  const { dialect } = pool.warehouse.driver;
  const samples = new Map<string, Sample>();
  for (const [id, name] of relations) {
    const result = await tryQuery(pool, `select * from ${dialect.qualified(name)} limit ${limit}`);
    if (result) samples.set(id, toSample({ ...result, columns: result.columns.map((column) => column.name) }));
  }
  return samples;
}

/** With each cell as text, and the long ones cut short. */
export function toSample({ columns, rows }: Pick<Sample, 'columns'> & Pick<QueryResult, 'rows'>): Sample {
  const cut = (text: string): string => (text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL)}…` : text);
  return { columns, rows: rows.map((row) => row.map((cell) => (cell === null ? null : cut(String(cell))))) };
}

async function tryQuery(pool: SessionPool, select: string): Promise<QueryResult | undefined> {
  try {
    return await pool.use((session) => session.query(select));
  } catch (error) {
    if (error instanceof StarloomError) return undefined;
    throw error;
  }
}
