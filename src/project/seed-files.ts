import type { FileFinder, PackageFile } from './find-files.js';

const READABLE = ['.tsv', '.csv.gz', '.tsv.gz', '.xlsx'];
/** Files that someone may take for a seed. */
const LOOKALIKES = ['.gz', '.zip', '.zst', '.txt', '.xls', '.xlsm', '.xlsb', '.ods', '.json', '.jsonl', '.parquet'];

/** The files of data in the seeds' folders that dbt passes by. The extension of `a.csv.gz` is `.csv.gz`. */
export interface OtherSeedFiles {
  /** Each is a seed only where the project names it. */
  readonly optionalSeeds: readonly PackageFile[];
  /** In a format that no seed can have. */
  readonly unreadableSeeds: readonly PackageFile[];
}

export function findOtherSeedFiles(finder: FileFinder, folders: readonly string[]): OtherSeedFiles {
  const files = finder.find(folders, [...READABLE, ...LOOKALIKES]).map((file) => ({
    ...file,
    extension: /(?<=[^/])\.[a-z]+\.(gz|zip|zst)$/.exec(file.relativePath.toLowerCase())?.[0] ?? file.extension,
  }));
  return {
    optionalSeeds: files.filter(({ extension }) => READABLE.includes(extension)),
    unreadableSeeds: files.filter(({ extension }) => !READABLE.includes(extension)),
  };
}
