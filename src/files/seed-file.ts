import type { BuildNode } from '../compile/index.js';
import type { PackageFile } from '../project/index.js';
import { readCsv } from './csv/read-csv.js';
import type { CsvOptions, CsvTable } from './csv/table.js';
import { withScratchFolder } from './scratch.js';
import { gunzip } from './sources/copies.js';
import { readXlsx } from './xlsx/read-xlsx.js';

/** Lends a seed's file as a table, read as its configs say. A compressed one is unpacked for as long as `work` takes. */
export function withSeedFile<T>(
  { absolutePath, shownPath, extension }: PackageFile,
  config: BuildNode['config'],
  given: Omit<CsvOptions, 'displayPath'>,
  work: (table: CsvTable) => T | Promise<T>,
): Promise<T> {
  const options: CsvOptions = {
    ...given,
    displayPath: shownPath,
    // dbt has no table of another kind of file, so no project counts on its quirks there.
    dbtTypes: given.dbtTypes && extension.startsWith('.csv'),
    delimiter: config.isGiven('delimiter') ? config.values.delimiter : undefined,
    encoding: config.values.encoding,
    nullValues: config.isGiven('null_values') ? config.values.nullValues : undefined,
    dateFormat: config.values.dateFormat,
    decimalSeparator: config.values.decimalSeparator,
    skipRows: config.values.skipRows,
    quotedCells: config.isGiven('quoted_cells') ? config.values.quotedCells : undefined,
    sheet: config.values.sheet,
  };
  return withScratchFolder(async (folder) => {
    const path = extension.endsWith('.gz')
      ? await gunzip({ path: shownPath, localPath: absolutePath }, `${folder()}/seed`, undefined)
      : absolutePath;
    return work(await (extension === '.xlsx' ? readXlsx : readCsv)(path, options));
  });
}
