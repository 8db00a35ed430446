import { didYouMean, type SourceFile } from '../../../errors/index.js';
import { type PackageFile, readText, type YamlNode } from '../../../project/index.js';
import { Dict } from '../../../template/index.js';
import type { Fixture } from '../../nodes.js';
import { stemOf } from '../properties/described.js';
import { csvRows } from './csv-rows.js';

export type FixtureFormat = 'dict' | 'csv' | 'sql';

export function formatOf(yaml: YamlNode): FixtureFormat {
  return yaml.get('format')?.choice(['dict', 'csv', 'sql']) ?? 'dict';
}

/** The rows under `given` or `expect`. There are none where an input leaves them to its seed. */
export function readFixture(yaml: YamlNode, files: readonly PackageFile[]): Fixture | undefined {
  const format = formatOf(yaml);
  const [rows, named] = [yaml.get('rows'), yaml.get('fixture')];
  if (format === 'dict') {
    if (named && !rows) throw named.error("a fixture file needs 'format: csv' or 'format: sql'");
    if (typeof rows?.toValue() === 'string')
      throw rows?.error("rows given as text need 'format: csv' or 'format: sql'");
    return rows && { rows: fullRowFirst(rows.items().map((row) => row.dict())), place: rows.place };
  }
  const file = named && fixtureFile(named, format, files);
  const place = file ? { file, offset: 0 } : (rows ?? yaml).place;
  const text = file?.text.trim() ?? rows?.toValue();
  if (typeof text !== 'string') {
    throw (rows ?? yaml).error(`the format '${format}' takes 'rows' as text, or the name of a 'fixture'`);
  }
  if (format === 'sql') return { rows: text, place };
  const withNulls = csvRows(text, place).map(
    (row) => new Dict(row.entries().map(([key, cell]) => [key, cell || null])),
  );
  return { rows: fullRowFirst(withNulls), place };
}

/** The rows of a seed, as dbt's manifest shows them for an input that gives none. */
export function seedRows({ absolutePath, shownPath, extension }: PackageFile): Dict[] {
  if (extension.toLowerCase() !== '.csv') return [];
  const file = readText(absolutePath, shownPath);
  return fullRowFirst(csvRows(file.text, { file, offset: 0 }));
}

function fixtureFile(named: YamlNode, format: FixtureFormat, files: readonly PackageFile[]): SourceFile {
  const name = named.text();
  const candidates = files.filter((each) => each.extension === `.${format}`);
  const [file, duplicate] = candidates.filter((each) => stemOf(each) === name);
  if (!file) {
    const hint = didYouMean(name, candidates.map(stemOf)) ?? `put ${name}.${format} under tests/fixtures`;
    throw named.error(`there is no ${format} fixture named '${name}'`, hint);
  }
  if (duplicate)
    throw named.error(`both ${file.shownPath} and ${duplicate.shownPath} are named '${name}'`, 'rename one of them');
  return readText(file.absolutePath, file.shownPath);
}

/** Some warehouses take a union's types from its first row, so dbt puts one without nulls there. */
function fullRowFirst(rows: Dict[]): Dict[] {
  const index = rows.findIndex((row) => !row.values().includes(null));
  const [first, full] = [rows[0], rows[index]];
  return first && full ? rows.with(0, full).with(index, first) : rows;
}
