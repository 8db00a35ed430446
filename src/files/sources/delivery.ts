import { posix } from 'node:path';
import type { SourceFiles } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { hasWildcard } from '../../graph/index.js';
import { isS3 } from '../../s3/index.js';
import { extensionOf, type Format, formatNamed } from '../formats.js';
import { readPartition } from '../partitions.js';
import { type Roots, storeAt } from '../stores/index.js';
import type { FileStore, StoredFile } from '../stores/store.js';
import { readCsvFile, readXlsxFile } from './csv.js';
import { readJsonFile } from './json.js';
import { readParquetFile } from './parquet.js';
import type { FileReader } from './table.js';

export interface Folder {
  readonly name: string;
  readonly value: string | null;
  /** Whether the location spells it out, so that it says nothing new. */
  readonly isFixed: boolean;
}

export interface DeliveredFile extends StoredFile {
  readonly read: FileReader;
  /** The folders like `year=2024` on its path, the nearest first. */
  readonly folders: readonly Folder[];
}

/** A source's files, or the marker that they wait for. */
export type Delivery = { readonly files: readonly DeliveredFile[] } | { readonly absentMarker: string };

const READERS: Readonly<Record<Format, FileReader>> = {
  csv: readCsvFile,
  json: readJsonFile,
  parquet: readParquetFile,
};

export async function findDelivery(source: SourceFiles, roots: Roots): Promise<Delivery> {
  const { location, place, readyMarker } = source;
  const store = storeAt(roots, place);
  const list = async (): Promise<StoredFile[]> =>
    (await store.list(location)).filter(
      ({ path }) => !readyMarker || posix.basename(path) !== posix.basename(readyMarker),
    );
  const before = await list();
  const absentMarker = readyMarker && (await findAbsent(store, readyMarker, location, before));
  if (absentMarker) return { absentMarker };
  // Files may have arrived between the first listing and their marker.
  const files = readyMarker ? await list() : before;
  if (files.length !== before.length) return findDelivery(source, roots);
  if (!files.length) {
    const hint = readyMarker
      ? 'a delivery without rows is a file without rows'
      : `${isS3(location) ? '' : 'paths start at the project; '}if the files may be late, set 'ready_marker'`;
    throw new StarloomError({ message: `no file matches '${location}'`, place, hint });
  }
  return {
    files: files.map((file) => ({ ...file, read: readerFor(file, source), folders: foldersOf(file, location) })),
  };
}

/** A bare name is looked for in the location's last folder that has no wildcard, or else beside each file. */
async function findAbsent(
  store: FileStore,
  marker: string,
  location: string,
  files: readonly StoredFile[],
): Promise<string | undefined> {
  if (marker.includes('/')) return (await store.has(marker)) ? undefined : marker;
  const steps = location.split('/');
  const wild = steps.findIndex(hasWildcard);
  const isFolder = wild === -1 && !extensionOf(location);
  const above = [...(isFolder ? [location.replace(/\/+$/, '')] : steps.slice(0, wild)), marker].join('/');
  if (await store.has(above)) return undefined;
  for (const beside of new Set(files.map(({ path }) => path.slice(0, path.lastIndexOf('/') + 1) + marker))) {
    if (!(await store.has(beside))) return beside;
  }
  return files.length ? undefined : above;
}

function readerFor({ path }: StoredFile, { format, place }: SourceFiles): FileReader {
  const named = format ?? extensionOf(path) ?? '';
  // Workbooks are read, and never written.
  if (/^xls[xm]$/i.test(named)) return readXlsxFile;
  const found = formatNamed(named);
  if (found) return READERS[found];
  const hint = "narrow the location, or set 'format' to csv, json, jsonl, parquet or xlsx";
  throw new StarloomError({ message: `the name of ${path} does not tell its format`, place, hint });
}

function foldersOf({ path }: StoredFile, location: string): Folder[] {
  const spelt = new Set(location.split('/'));
  return path
    .split('/')
    .slice(0, -1)
    .toReversed()
    .flatMap((folder) => {
      const [name, value = null] = readPartition(folder) ?? [];
      return name ? { name, value, isFixed: spelt.has(folder) } : [];
    });
}
