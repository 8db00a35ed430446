import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Diagnostic, maskSecrets, StarloomError } from '../errors/index.js';
import { renameFile } from '../system/index.js';
import { writeJsonFile } from './json-file.js';

/** The folder of a command's artifacts. */
export class TargetFolder {
  /** The unique ids of the nodes whose statements this command has written to `run/`. */
  readonly ran = new Set<string>();
  readonly #made = new Set<string>();
  #warn: ((problem: Diagnostic) => void) | undefined;
  readonly #warnedOf = new Set<string>();

  constructor(
    readonly path: string,
    private readonly secrets: readonly string[],
    private readonly writesJson: boolean,
  ) {}

  mask(text: string): string {
    return maskSecrets(text, this.secrets);
  }

  get toleratesFailures(): boolean {
    return this.#warn !== undefined;
  }

  /** From now on a failure to write goes to `warn`, and is not thrown. It hears once of each folder of SQL files. */
  tolerateFailures(warn: (problem: Diagnostic) => void): void {
    this.#warn = warn;
  }

  /** Gives whether it was written. */
  write(relativePath: string, content: string | Uint8Array): boolean {
    return this.#inFolder(relativePath, (path) => writeFileSync(path, content));
  }

  /** By a rename, so that a tool which reads it meanwhile never gets half of it. Gives whether it was written. */
  writeJson(name: string, value: object): boolean {
    if (!this.writesJson) return false;
    return this.#inFolder(name, (path) => {
      const partial = `${path}.${process.pid}.partial`;
      try {
        writeJsonFile(partial, value);
        renameFile(partial, path);
      } catch (error) {
        removeIfPossible(partial);
        throw error;
      }
    });
  }

  /**
   * Writes the file for the results of a run. If they cannot be written, an earlier run's are not left to pass for
   * them.
   */
  writeResults(name: string, value: object): boolean {
    const isWritten = this.writeJson(name, value);
    if (!isWritten && this.writesJson) this.remove(name);
    return isWritten;
  }

  remove(relativePath: string): void {
    removeIfPossible(join(this.path, relativePath));
  }

  #inFolder(relativePath: string, write: (path: string) => void): boolean {
    const path = join(this.path, relativePath);
    try {
      if (!this.#made.has(dirname(path))) mkdirSync(dirname(path), { recursive: true });
      this.#made.add(dirname(path));
      write(path);
      return true;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (!code) throw error;
      const message = `cannot write ${path} (${code})`;
      if (!this.#warn) throw new StarloomError({ message, hint: 'choose a folder with --target-path' });
      const [group = ''] = relativePath.split('/');
      if (!this.#warnedOf.has(group)) this.#warn({ message });
      this.#warnedOf.add(group);
      return false;
    }
  }
}

function removeIfPossible(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // What is left is passed over by its readers, or replaced by the next command.
  }
}
