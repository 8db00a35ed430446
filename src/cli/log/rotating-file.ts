import { appendFileSync, closeSync, existsSync, fstatSync, mkdirSync, openSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';

const BACKUPS = 5;

/** A file that is added to. When it is full it becomes `NAME.1`, that becomes `NAME.2`, and so on to `NAME.5`. */
export class RotatingFile {
  #descriptor: number | undefined;
  #size = 0;

  /** With `maxBytes` 0 it grows without limit. */
  constructor(
    readonly path: string,
    private readonly maxBytes: number,
  ) {
    mkdirSync(dirname(path), { recursive: true });
    this.#open();
  }

  /** Unbuffered, since tools follow the file while the command runs, and a kill must lose nothing. */
  append(text: string): void {
    const bytes = Buffer.from(text);
    if (this.maxBytes > 0 && this.#size > 0 && this.#size + bytes.length > this.maxBytes) this.#rotate();
    appendFileSync(this.#descriptor ?? this.#open(), bytes);
    this.#size += bytes.length;
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #open(): number {
    this.#descriptor = openSync(this.path, 'a');
    this.#size = fstatSync(this.#descriptor).size;
    return this.#descriptor;
  }

  #rotate(): void {
    this.close();
    // The file itself moves first, so that no backup is given up for a rotation that is refused.
    const full = `${this.path}.0`;
    try {
      renameSync(this.path, full);
      for (let number = BACKUPS; number > 0; number--) {
        const newer = `${this.path}.${number - 1}`;
        if (existsSync(newer)) renameSync(newer, `${this.path}.${number}`);
      }
    } catch {
      // Windows refuses while a reader holds the file. The log goes on, and the next line tries again.
    }
  }
}
