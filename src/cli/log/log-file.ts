import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import picocolors from 'picocolors';
import { StarloomError } from '../../index.js';
import { type Format, type LogLine, reaches, type Threshold } from './entry.js';
import type { LogFormatter } from './formatter.js';
import { RotatingFile } from './rotating-file.js';

export interface LogFileSettings {
  readonly folder: string;
  readonly level: Threshold;
  readonly format: Format;
  readonly maxBytes: number;
  readonly useColors: boolean;
  /** Events come without secrets, but a command's result, such as the rows of `show`, may hold one. */
  readonly mask: (text: string) => string;
}

/** `dbt.log`. It must open, and after that a failure only ends the log: `onFailure` hears of it once. */
export class LogFile {
  #file: RotatingFile | undefined;
  #needsHeading: boolean;

  constructor(
    private readonly settings: LogFileSettings,
    private readonly formatter: LogFormatter,
    private readonly onFailure: (message: string) => void,
  ) {
    const path = join(settings.folder, 'dbt.log');
    this.#needsHeading = settings.format !== 'json';
    try {
      this.#file = new RotatingFile(path, settings.maxBytes);
    } catch (error) {
      throw new StarloomError({
        message: describeFailure(path, error),
        hint: 'choose a folder with --log-path, or pass --log-level-file none',
      });
    }
  }

  write(line: LogLine): void {
    const file = this.#file;
    const { level, format, mask } = this.settings;
    if (!file || !line.text || !reaches(line.level, level)) return;
    const heading = this.#needsHeading ? `${this.formatter.heading()}\n` : '';
    this.#needsHeading = false;
    // Before it is formatted, since a short secret may also be a part of JSON's own syntax.
    const masked = Object.entries(line.data ?? {}).map(([key, value]) => [
      key,
      typeof value === 'string' ? mask(value) : value,
    ]);
    const text = this.formatter.format(
      { ...line, text: mask(this.#colored(line)), data: Object.fromEntries(masked) },
      format,
    );
    try {
      file.append(`${heading}${text}\n`);
    } catch (error) {
      this.close();
      this.onFailure(`${describeFailure(file.path, error)}, so the log ends here`);
    }
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  #colored({ text, level }: LogLine): string {
    const plain = text.includes('\x1b') ? stripVTControlCharacters(text) : text;
    if (!this.settings.useColors || this.settings.format === 'json') return plain;
    const { red, yellow } = picocolors.createColors(true);
    return level === 'error' ? red(plain) : level === 'warn' ? yellow(plain) : plain;
  }
}

function describeFailure(path: string, error: unknown): string {
  const { code } = error as NodeJS.ErrnoException;
  if (!code) throw error;
  return `cannot write ${path} (${code})`;
}
