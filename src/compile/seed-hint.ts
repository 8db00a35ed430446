import { posix } from 'node:path';
import type { PackageFile, Project } from '../project/index.js';

/** For a name that finds no node: why a file of that name among the seeds is not one. */
export function unreadSeedHint({ packages }: Project, name: string): string | undefined {
  const isNamed = ({ relativePath, extension }: PackageFile): boolean =>
    posix.basename(relativePath).slice(0, -extension.length) === name;
  for (const { optionalSeeds, unreadableSeeds } of packages.values()) {
    const [optional, unreadable] = [optionalSeeds.find(isNamed), unreadableSeeds.find(isNamed)];
    if (optional) return `${optional.shownPath} is a seed once a model refers to it, or YAML lists it under 'seeds:'`;
    if (unreadable)
      return `${unreadable.shownPath} is not read: a seed is a .csv, .tsv, .csv.gz, .tsv.gz or .xlsx file`;
  }
  return undefined;
}
