import type { SourceFiles } from '../../compile/index.js';
import { type Diagnostic, StarloomError, type Warning } from '../../errors/index.js';
import { loadRows, type Session } from '../../session/index.js';
import { joinSql, writtenAt } from '../../sql/index.js';
import type { TextRow } from '../../warehouse/index.js';
import { withEngine } from '../engine.js';
import { type LocalFile, withCopies } from './copies.js';
import type { DeliveredFile } from './delivery.js';
import { LandingRows } from './rows.js';
import { type SchemaColumn, SourceSchema } from './schema.js';
import type { FileTable, ReadContext } from './table.js';

export interface FileLoad {
  /** In a transaction that the caller will end. */
  readonly session: Session;
  readonly source: SourceFiles;
  /** The table's comment. */
  readonly stamp: string;
  readonly signal: AbortSignal | undefined;
  warn(warning: Warning): void;
}

/** Puts the rows of the files in place of the source's landing table, and counts them. */
export function loadFiles(load: FileLoad, files: readonly DeliveredFile[]): Promise<number> {
  const { session } = load;
  const { readsFiles } = session.warehouse.driver.capabilities;
  return withCopies(files, load.signal, (copies) =>
    readsFiles
      ? loadWith(session, load, copies)
      : withEngine(undefined, (engine) => loadWith(engine, load, copies), session.warehouse.timeZone),
  );
}

type ReadyFile = DeliveredFile & LocalFile;

async function loadWith(engine: Session, load: FileLoad, files: readonly ReadyFile[]): Promise<number> {
  const { session, source, warn } = load;
  const { dialect } = session;
  const schema = new SourceSchema(source, dialect, warn);
  const context = { reading: source.reading, dialect, engine, isEngineTheWarehouse: engine === session };
  const open = async (file: ReadyFile, settledType: ReadContext['settledType']): Promise<FileTable> => {
    // A cancelled session refuses this, so that a long survey can be interrupted.
    if (load.signal?.aborted) await session.query('select 1');
    return file.read(file, { ...context, settledType }).catch((error: unknown) => {
      throw error instanceof StarloomError ? new StarloomError(error.diagnostics.map(forSource)) : error;
    });
  };
  const survey = async (file: ReadyFile): Promise<FileTable> => {
    const table = await open(file, (name) => schema.declaredType(name));
    for (const warning of table.warnings) warn(forSource(warning));
    schema.add(file, table);
    return table;
  };

  let surveyed: FileTable | undefined;
  for (const file of schema.isComplete ? [] : files) surveyed = await survey(file);
  const landing = dialect.qualified(source.landing);
  const isStored = !schema.isComplete && (await session.find(source.landing));
  const columns = schema.columns(isStored ? await session.describe(`select * from ${landing}`) : []);
  await defineLanding(load, columns);

  // A column that is text because of another file must keep this file's spelling of it.
  const texts = new Map(
    columns.flatMap(({ name, type }) => (dialect.isText(type) ? [[name.toLowerCase(), type]] : [])),
  );
  const tableOf = async (file: ReadyFile): Promise<FileTable> => {
    if (!surveyed) return survey(file);
    return files.length === 1
      ? surveyed
      : open(file, (name) => schema.declaredType(name) ?? texts.get(name.toLowerCase()));
  };
  const stored = await session.describe(`select * from ${landing}`);
  const rows = new LandingRows(columns, stored);
  let direct = 0;
  async function* batches(): AsyncGenerator<TextRow[]> {
    for (const file of files) {
      const table = await tableOf(file);
      const select = rows.directSelect(dialect, file, table);
      if (select) direct += await insertDirectly(load, table, `insert into ${landing} ${select}`);
      else yield* rows.batches(file, table);
    }
  }
  const streamed = await loadRows(session, landing, rows.targets, batches(), {
    extraCells: rows.extraCells,
    warn,
    inspect: (staged) => rows.inspect(session, staged),
  });
  return streamed + direct;
}

/** The warehouse's message about a damaged page does not say which file has it. */
async function insertDirectly(
  { session, source, signal }: FileLoad,
  table: FileTable,
  insert: string,
): Promise<number> {
  try {
    return (await session.query(writtenAt(insert, source.place))).rowsAffected ?? 0;
  } catch (error) {
    if (!signal?.aborted) await table.checkReadable?.();
    throw error;
  }
}

async function defineLanding({ session, source, stamp }: FileLoad, columns: readonly SchemaColumn[]): Promise<void> {
  const { dialect } = session;
  const definitions = columns.map(({ name, type, spec }) =>
    writtenAt(`${dialect.identifier(name)} ${dialect.columnType(type)}`, spec?.place ?? source.place),
  );
  await session.replace('table', source.landing, (target) =>
    session.query(dialect.defineTable(target, joinSql(definitions, ', '))),
  );
  await session.query(dialect.comment('table', dialect.qualified(source.landing), stamp));
}

/** The readers' hints are worded for seeds. */
function forSource<T extends Diagnostic>(diagnostic: T): T {
  return { ...diagnostic, hint: diagnostic.hint?.replace('in `column_types`', 'in `data_type`') };
}
