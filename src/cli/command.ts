import type { Option } from 'commander';
import type { CompileOptions, RunOptions, ShowOptions, StarDraftOptions } from '../index.js';
import type { Terminal } from './output/terminal.js';

export const EXIT = { success: 0, nodeFailed: 1, couldNotStart: 2, interrupted: 130 } as const;

/** Every command's flags, under the library's names. */
export type Flags = RunOptions &
  CompileOptions &
  StarDraftOptions &
  ShowOptions & {
    readonly connection?: boolean | undefined;
    readonly configDir?: boolean | undefined;
    readonly inlineDirect?: string | undefined;
    readonly recordTimingInfo?: string | undefined;
    readonly uploadToArtifactsIngestApi?: boolean | undefined;
    readonly notReadyCode?: number | undefined;
    readonly schemas?: boolean | undefined;
    readonly downstream?: boolean | undefined;
    readonly where?: string | undefined;
    readonly output?: string | undefined;
    readonly outputKeys?: readonly string[] | undefined;
  };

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
