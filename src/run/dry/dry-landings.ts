import type { FileSource } from '../../compile/index.js';
import { loadFiles } from '../../files/index.js';
import { loadRows, type Session } from '../../session/index.js';
import type { TextRow } from '../../warehouse/index.js';
import { Landings } from '../landing.js';
import { OTHER_COLUMNS } from './assumed-columns.js';

/** Looks at no file: those may lie on S3, or not have come yet. */
export class DryLandings extends Landings {
  override async load(_: unknown, session: Session, { files }: FileSource): Promise<{ rows: number }> {
    const { place, landing } = files;
    const rest = { ...OTHER_COLUMNS, isRequired: false, fallback: undefined, place };
    const known = files.columns.some(({ type }) => type) ? files.columns : [...files.columns, rest];
    const columns = known.map((column) => ({ ...column, type: column.type ?? OTHER_COLUMNS.type }));
    const source = { ...files, columns };
    await loadFiles({ session, source, stamp: '<mark of this load>', signal: undefined, warn: () => {} }, []);
    await session.query(`-- The files are ${files.location.replace(/\s+/g, ' ')}.`);
    return { rows: await loadRows(session, session.dialect.qualified(landing), columns, oneEmptyBatch()) };
  }
}

async function* oneEmptyBatch(): AsyncIterable<TextRow[]> {
  yield [];
}
