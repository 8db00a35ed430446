import { type Command, InvalidArgumentError, Option, type OptionValues } from 'commander';
import { readLogSettings } from '../index.js';
import { type Display, displayOf } from './display.js';
import { flagsFromEnvironment } from './environment.js';
import type { Flags } from './flag-values.js';

/** dbt's flags for its own parser, relation cache and telemetry. They are taken, so that scripts run unchanged. */
const IDLE_TOGGLES = [
  ...['partial-parse-file-diff', 'static-parser', 'use-experimental-parser', 'use-fast-test-edges', 'macro-debugging'],
  ...['populate-cache', 'cache-selected-only', 'log-cache-events', 'send-anonymous-usage-stats'],
  ...['show-all-deprecations', 'export-saved-queries', 'include-saved-query'],
];
const IDLE_VALUES = ['sqlparse', 'partial-parse-file-path'];
/** The flags that are seldom needed, and that `--help` leaves out. */
const HIDDEN_TOGGLES = [
  ...['print', 'write-json', 'partial-parse', 'version-check', 'use-colors-file', 'single-threaded'],
  ...['show-resource-report', 'upload-to-artifacts-ingest-api', 'clean-project-files-only', 'introspect'],
];

export function integer(text: string): number {
  if (!/^-?\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function lowerCase(text: string): string {
  return text.toLowerCase();
}

/** A flag that takes one of `choices`, in either case. */
export function choiceFlag(flags: string, description: string, choices: readonly string[]): Option {
  const flag = new Option(flags, description).choices(choices);
  const check = flag.parseArg;
  return flag.argParser((text, previous) => check?.call(flag, lowerCase(text), previous));
}

/** `--name` and `--no-name`. With neither, the environment or the project decides. */
export function toggle(name: string, description?: string, short = ''): Option[] {
  const on = new Option(`${short && `${short}, `}--${name}`, description).hideHelp(!description);
  return [on, new Option(`--no-${name}`).hideHelp()];
}

export function globalFlags(): Option[] {
  return [
    new Option('--project-dir <folder>', 'the project (default: the nearest at or above this folder)'),
    new Option('--profiles-dir <folder>', 'where profiles.yml is'),
    new Option('--profile <name>', "the profile to use, in place of the project's"),
    new Option('-t, --target <name>', 'the target to use'),
    new Option('--target-path <folder>', 'where artifacts go'),
    new Option('--vars <yaml>', "values for var(), such as '{region: eu}'"),
    new Option('--data-date <date>', 'the business date, as YYYY-MM-DD'),
    new Option('--start <date>', 'the first of a range of dates'),
    new Option('--end <date>', 'the last of that range'),
    new Option('--threads <count>', 'how many nodes run at once').argParser(integer),
    new Option('--state <folder>', "an earlier run's artifacts, for state: selectors and --defer"),
    ...toggle('defer', 'read what this target lacks from the environment in --state'),
    new Option('--defer-state <folder>', 'defer to these artifacts, and not to those in --state'),
    ...toggle('favor-state', 'defer even for unselected nodes that this target has'),
    ...toggle('warn-error', 'make every warning an error'),
    new Option('--warn-error-options <yaml>', "by name, such as '{error: all, silence: [NothingToDo]}'"),
    ...toggle('fail-fast', 'stop at the first failure', '-x'),
    ...toggle('quiet', 'print only errors and results', '-q'),
    ...toggle('debug', "also print each statement, templates' debug logs and stack traces", '-d'),
    new Option('--log-format <format>', "text, or json for one of dbt's structured events a line"),
    ...toggle('use-colors', 'colour the output (default: on a terminal)'),
    new Option('--log-level <level>', 'the least that is printed: debug, info, warn, error or none'),
    new Option('--log-path <folder>', 'also write a log, as dbt.log in this folder'),
    new Option('--log-format-file <format>', 'also write logs/dbt.log, as text, debug or json'),
    new Option('--log-level-file <level>', 'also write logs/dbt.log, from this level up'),
    new Option('--log-file-max-bytes <bytes>').argParser(integer).hideHelp(),
    new Option('--printer-width <columns>').argParser(integer).hideHelp(),
    new Option('-r, --record-timing-info <file>').hideHelp(),
    new Option('--indirect-selection <mode>', 'which tests come along: eager, cautious, buildable or empty').argParser(
      lowerCase,
    ),
    ...[...HIDDEN_TOGGLES, ...IDLE_TOGGLES].flatMap((name) => toggle(name)),
    ...IDLE_VALUES.map((name) => new Option(`--${name} <value>`).hideHelp()),
  ];
}

export function selectionFlags(): Option[] {
  return [
    new Option('-s, --select <selectors...>', 'the nodes to work on, such as fact_+ or tag:daily'),
    new Option('-m, --models <selectors...>').hideHelp(),
    new Option('--model <selectors...>').hideHelp(),
    new Option('--exclude <selectors...>', 'the nodes to leave out'),
    new Option('--selector <name>', 'a selector from selectors.yml'),
  ];
}

export function resourceTypeFlags(): Option[] {
  return [
    new Option('--resource-type <types...>', 'only nodes of these types'),
    new Option('--resource-types <types...>').hideHelp(),
    new Option('--exclude-resource-type <types...>', 'no nodes of these types'),
    new Option('--exclude-resource-types <types...>').hideHelp(),
  ];
}

export function fullRefreshFlag(description = 'rebuild incremental models from nothing'): Option {
  return new Option('-f, --full-refresh', description);
}

export function outputFlag(): Option {
  return choiceFlag('--output <format>', 'how to print the result', ['text', 'json']);
}

/** For some commands `--output` names a file or a folder. */
export function printsJson(command: Command): boolean {
  const flag = command.options.find(({ long }) => long === '--output');
  return flag?.argChoices !== undefined && command.opts().output === 'json';
}

export function emptyFlag(): Option[] {
  return toggle('empty', 'give every ref() and source() no rows');
}

/** Splits what was given into how to print and what to do, and merges the spellings of one flag. */
export function readFlags(command: Command, args: readonly string[]): { display: Display; options: Flags } {
  const given: OptionValues = { ...flagsFromEnvironment(command, process.env), ...command.optsWithGlobals() };
  const logSettings = readLogSettings(given.projectDir);
  given.invocationCommand = logSettings.mask(commandLineOf(args));
  const { select, models, model, singleThreaded, ...rest } = given;
  const { resourceType, resourceTypes, excludeResourceType, excludeResourceTypes, ...options } = rest;
  const merged = (...lists: (string[] | undefined)[]): string[] | undefined =>
    lists.some(Boolean) ? lists.flatMap((list) => list ?? []) : undefined;
  const words = (...lists: (string[] | undefined)[]): string[] | undefined =>
    merged(...lists)?.flatMap((text) => text.split(/\s+/));
  // `ls --models` lists models alone.
  const onlyModels = command.name() === 'ls' && (models || model) ? ['model'] : undefined;
  return {
    display: displayOf(given, logSettings),
    // The flags for printing stay among them, since templates and run_results.json can see every flag.
    options: {
      ...options,
      ...(singleThreaded && { threads: 1 }),
      select: merged(select, models, model),
      resourceTypes: words(resourceType, resourceTypes, onlyModels),
      excludeResourceTypes: words(excludeResourceType, excludeResourceTypes),
    },
  };
}

/** Without the values that may hold a secret which is not known yet. */
function commandLineOf(args: readonly string[]): string {
  const holdsText = (arg = ''): boolean => /^--(vars|args|inline|inline-direct|add-package)$/.test(arg);
  const shown = args.map((arg, index) => {
    const [name] = arg.split('=');
    return holdsText(args[index - 1]) ? '...' : name !== arg && holdsText(name) ? `${name}=...` : arg;
  });
  return ['starloom', ...shown].join(' ');
}
