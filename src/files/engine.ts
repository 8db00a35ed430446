import { Problems } from '../errors/index.js';
import { type Session, SessionPool } from '../session/index.js';
import { Dict } from '../template/index.js';
import { configureWarehouse } from '../warehouse/index.js';

/** Above this it spills to disk, if it has a file. */
const MEMORY_LIMIT = '1GB';

/**
 * Lends an embedded DuckDB, to read and write files for a warehouse that cannot. It connects when first used.
 * `timeZone` is the project's, in which it then writes a moment as text.
 */
export async function withEngine<T>(
  file: string | undefined,
  work: (engine: Session) => Promise<T>,
  timeZone?: string,
): Promise<T> {
  const place = { file: { path: 'the embedded DuckDB', text: '' }, offset: 0 };
  const settings = Dict.of({ memory_limit: MEMORY_LIMIT });
  const values = Dict.of({ type: 'duckdb', config_options: settings });
  const target = { values, directory: process.cwd(), defaultFile: file, secrets: [], timeZone, placeOf: () => place };
  const pool = new SessionPool(configureWarehouse(target, new Problems()));
  try {
    return await pool.use(work);
  } finally {
    await pool.close();
  }
}

/** DuckDB takes every path for a pattern. */
export function exactPath(path: string): string {
  return path.replace(/[*?[]/g, '[$&]');
}
