import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { readIgnoreFile } from './ignore-file.js';
import { readText } from './read-text.js';

export interface PackageFile {
  readonly absolutePath: string;
  /** From the package's folder: `models/staging/a.sql`. */
  readonly originalPath: string;
  /** From the folder that was searched: `staging/a.sql`. */
  readonly relativePath: string;
  /** From the root project's folder, as messages give it. */
  readonly shownPath: string;
  /** In lower case, with its dot. */
  readonly extension: string;
}

/** Lists the files of one package, each folder once, less those that its `.dbtignore` names. */
export class FileFinder {
  readonly #listings = new Map<string, PackageFile[]>();
  readonly #ignores: ((path: string) => boolean) | undefined;

  constructor(
    private readonly directory: string,
    private readonly shownPrefix = '',
  ) {
    const path = join(directory, '.dbtignore');
    if (existsSync(path)) this.#ignores = readIgnoreFile(readText(path, '.dbtignore').text);
  }

  find(folders: readonly string[], extensions: readonly string[]): PackageFile[] {
    // Folders may overlap, as `models` and `models/macros` do.
    const found = new Map<string, PackageFile>();
    for (const folder of folders) {
      for (const file of this.#list(posix.normalize(folder.replaceAll('\\', '/')))) {
        if (extensions.includes(file.extension) && !found.has(file.absolutePath)) found.set(file.absolutePath, file);
      }
    }
    return [...found.values()];
  }

  #list(folder: string): PackageFile[] {
    let files = this.#listings.get(folder);
    if (!files) {
      files = [];
      const directory = join(this.directory, folder);
      const prefix = folder.replace(/\/?$/, '/').replace(/^\.\/$/, '');
      if (statSync(directory, { throwIfNoEntry: false })?.isDirectory()) this.#walk(directory, prefix, '', files);
      this.#listings.set(folder, files);
    }
    return files;
  }

  #walk(directory: string, folder: string, prefix: string, files: PackageFile[]): void {
    const entries = readdirSync(directory, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    const start = directory.endsWith(sep) ? directory : directory + sep;
    for (const entry of entries) {
      const absolutePath = start + entry.name;
      const relativePath = prefix + entry.name;
      const originalPath = folder + relativePath;
      if (entry.isDirectory()) {
        this.#walk(absolutePath, folder, `${relativePath}/`, files);
      } else if (!/^[.#~]/.test(entry.name) && !this.#ignores?.(originalPath)) {
        // Editors leave lock and backup files under such names.
        const extension = posix.extname(entry.name).toLowerCase();
        files.push({ absolutePath, originalPath, relativePath, shownPath: this.shownPrefix + originalPath, extension });
      }
    }
  }
}
