import type { CacheStore } from '../compile/index.js';
import type { StarloomEvent } from './events.js';

/** Each option is the command-line flag of the same name. */
export interface ProjectOptions {
  /** Default: the nearest project at or above the working directory. */
  readonly projectDir?: string | undefined;
  readonly profilesDir?: string | undefined;
  readonly profile?: string | undefined;
  readonly target?: string | undefined;
  /** Where artifacts go. Default: the project's `target-path`, else `target`. */
  readonly targetPath?: string | undefined;
  /** An object, or YAML as the flag takes it. */
  readonly vars?: Readonly<Record<string, unknown>> | string | undefined;
  /** What `env_var` reads. Default: `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /** The business date, as `YYYY-MM-DD`. */
  readonly dataDate?: string | undefined;
  /** With `end`, an inclusive range of dates. */
  readonly start?: string | undefined;
  readonly end?: string | undefined;
  readonly threads?: number | undefined;
  /** Makes every warning an error. */
  readonly warnError?: boolean | undefined;
  /** Which warnings are errors, and which are dropped, by name: `{error: 'all', silence: ['NothingToDo']}`. */
  readonly warnErrorOptions?: Readonly<Record<string, unknown>> | string | undefined;
  /** False leaves the JSON artifacts unwritten. */
  readonly writeJson?: boolean | undefined;
  /** False neither reads nor writes the parse cache. */
  readonly partialParse?: boolean | undefined;
  /** False lets a project load whatever its `require-dbt-version`. */
  readonly versionCheck?: boolean | undefined;
  /** For a command that runs nodes: a file to write their results to as JUnit XML, from the working directory. */
  readonly junit?: string | undefined;
  readonly onEvent?: ((event: StarloomEvent) => void) | undefined;
  /** Adds the events of each statement, and gives every event its `origin`. */
  readonly detailedEvents?: boolean | undefined;
  /** @internal Runs a long synchronous step in such a way that the process's signals can end it. */
  readonly interruptibly?: (<T>(step: () => T) => Promise<T>) | undefined;
  /** Cancels the running statements and skips the rest. */
  readonly signal?: AbortSignal | undefined;
  /** @internal In place of the cache in the target folder, for a project that stays open. */
  readonly parseCache?: CacheStore | undefined;
  /** @internal Texts that are read in place of the project's files of those paths, or beside them. */
  readonly unsaved?: readonly { readonly path: string; readonly text: string }[] | undefined;
}

/** The options of the commands that work on a selection of nodes. */
export interface SelectOptions extends ProjectOptions {
  readonly select?: string | readonly string[] | undefined;
  readonly exclude?: string | readonly string[] | undefined;
  /** A name from `selectors.yml`. */
  readonly selector?: string | undefined;
  readonly indirectSelection?: 'eager' | 'cautious' | 'buildable' | 'empty' | undefined;
  readonly resourceTypes?: readonly string[] | undefined;
  readonly excludeResourceTypes?: readonly string[] | undefined;
  /** The folder of an earlier run's artifacts, from the project's folder. */
  readonly state?: string | undefined;
  /** Has `ref()` give the relation in `state` for a node that this target lacks. */
  readonly defer?: boolean | undefined;
  /** The artifacts to defer to, in place of `state`. */
  readonly deferState?: string | undefined;
  /** Defers even for the unselected nodes that this target has. */
  readonly favorState?: boolean | undefined;
}

/** The options of the commands that build or test nodes. */
export interface RunOptions extends SelectOptions {
  /** Rebuilds incremental models and facts. Snapshots and dimensions keep their history. */
  readonly fullRefresh?: boolean | undefined;
  /** Discards the rows of the selected dimensions, and loads them anew. */
  readonly resetHistory?: boolean | undefined;
  readonly storeFailures?: boolean | undefined;
  readonly failFast?: boolean | undefined;
  /** Has every `ref()` and `source()` give no rows. */
  readonly empty?: boolean | undefined;
  /** Limits the inputs that have an `event_time` to a range: `3 days`, or `{start: …, end: …}`. */
  readonly sample?: string | undefined;
  /** For microbatch models, in UTC: from the start, and before the end. */
  readonly eventTimeStart?: string | undefined;
  readonly eventTimeEnd?: string | undefined;
  /** Has `build` pass over the nodes and tests that would come out as they are. Default: the project's `skip-unchanged`. */
  readonly skipUnchanged?: boolean | undefined;
  /** For every node, over its config. */
  readonly publish?: 'audited' | 'immediate' | undefined;
  /** Gives the `statements` that a first build would send, and neither connects nor writes. */
  readonly dryRun?: boolean | undefined;
  /** Gives each seed that is loaded a `sample` of its rows. */
  readonly show?: boolean | undefined;
  readonly buildMissingParents?: boolean | undefined;
}
