import { StarloomError } from '../../errors/index.js';
import { checkOptions } from '../csv/check-options.js';
import { openText } from '../csv/encoding.js';
import { CSV_LIMITS } from '../csv/limits.js';
import { inDoubt, placeOf, quote } from '../csv/messages.js';
import { inBatches } from '../csv/read-csv.js';
import { configuredConversion } from '../csv/readings/index.js';
import { ByteSource } from '../csv/source.js';
import { JsonColumn } from '../json/column.js';
import { compact, type JsonRecord, readJsonRecords, stringOf } from '../json/records.js';
import type { FileBatch, FileReader, ReadContext } from './table.js';
import { familyOf, isJsonType } from './types.js';

/** Reads the whole file once, to check it and to find its columns, and again for its rows. */
export const readJsonFile: FileReader = async (file, { reading, dialect, settledType }) => {
  const source = new ByteSource(file.localPath, file.path);
  const options = checkOptions(source, { ...reading, displayPath: file.path, dbtTypes: false });
  const text = openText(source, reading.encoding, 'JSON');
  const records = (): AsyncIterable<JsonRecord[]> => inBatches(readJsonRecords(text.chunks(), file.path));

  // Warehouses ignore the case of names.
  const columns = new Map<string, JsonColumn>();
  const columnOf = (key: string, record: JsonRecord): JsonColumn => {
    const known = columns.get(key.toLowerCase());
    if (known) return known;
    const problem =
      !key.trim() || key.includes('\0')
        ? `the key ${quote(key)} cannot name a column`
        : columns.size === CSV_LIMITS.columns && `the file has more than ${CSV_LIMITS.columns} keys`;
    if (problem)
      throw new StarloomError({ message: problem, place: placeOf(record), hint: 'each key of an object is a column' });
    const type = settledType(key);
    const column = new JsonColumn(key, columns.size, options, type === undefined ? undefined : familyOf(type));
    columns.set(key.toLowerCase(), column);
    return column;
  };
  let first: JsonRecord | undefined;
  for await (const batch of records()) {
    first ??= batch[0];
    for (const record of batch) for (const [key, value] of record.members) columnOf(key, record).add(value, record);
  }

  const verdicts = [...columns.values()].map((column) => ({ name: column.name, ...column.conclude() }));
  const header = placeOf(first ?? { path: file.path, line: 1, text: '' });
  const hint = "it was read as no rows, but a failed export leaves the same; for no rows, write '[]'";
  const ambiguities =
    first || [...text.chunks()].some((chunk) => chunk.trim())
      ? []
      : [inDoubt({ message: 'the file is empty', place: header, hint })];
  return {
    columns: first && verdicts.map(({ name, type }) => ({ name, type: type && dialect.typeName(type) })),
    header,
    warnings: [...text.warnings, ...ambiguities, ...verdicts.flatMap(({ warnings }) => warnings)],
    async *batches(types): AsyncGenerator<FileBatch> {
      const readers = types.map((type, index) => valueReader(type, reading, verdicts[index]?.convert));
      const cellsOf = (record: JsonRecord): (string | null | undefined)[] => {
        const cells: (string | null | undefined)[] = [];
        for (const [key, value] of record.members) {
          const { index } = columnOf(key, record);
          cells[index] = value === 'null' ? null : readers[index]?.(value);
        }
        return cells;
      };
      for await (const batch of records()) yield { rows: batch.map(cellsOf), lines: batch.map(({ line }) => line) };
    },
  };
};

function valueReader(
  type: string | undefined,
  reading: ReadContext['reading'],
  detected: ((value: string) => string | null) | undefined,
): ((json: string) => string | null) | undefined {
  if (type === undefined) return undefined;
  if (isJsonType(type)) return compact;
  const family = familyOf(type);
  const configured = family === 'number' || family === 'time' ? configuredConversion(reading, family) : String;
  const convert = detected ?? configured;
  return (json) => (json.startsWith('"') ? convert(stringOf(json)) : /^[[{]/.test(json) ? compact(json) : json);
}
