import { readCsv } from '../csv/read-csv.js';
import { readXlsx } from '../xlsx/read-xlsx.js';
import type { FileReader } from './table.js';
import { familyOf } from './types.js';

const readerOf =
  (read: typeof readCsv): FileReader =>
  async (file, { reading, dialect, settledType }) => {
    const csv = await read(file.localPath, {
      ...reading,
      displayPath: file.path,
      dbtTypes: false,
      familyOf(name) {
        const type = settledType(name);
        return type === undefined ? undefined : familyOf(type);
      },
    });
    const columns = csv.columns.map(({ name, type }) => ({
      name,
      type: csv.emptyColumns.has(name) ? undefined : dialect.typeName(type),
    }));
    return { ...csv, columns };
  };

export const readCsvFile = readerOf(readCsv);
export const readXlsxFile = readerOf(readXlsx);
