import type { CompileOptions, RunOptions, ShowOptions, StarDraftOptions } from '../index.js';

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
