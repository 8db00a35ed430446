import type { Option } from 'commander';
import type { Flags } from './flag-values.js';
import type { Terminal } from './output/terminal.js';

export interface CliCommand {
  /** Its name and arguments. */
  readonly usage: string;
  readonly aliases?: readonly string[];
  readonly description: string;
  /** Beyond those that every command takes. */
  flags?(): Option[];
  /** Gives the exit code. */
  run(flags: Flags, terminal: Terminal, args: readonly string[]): Promise<number>;
}
