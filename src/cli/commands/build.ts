import { InvalidArgumentError, Option } from 'commander';
import { build, clone, type RunResult, retry, run, seed, snapshot, sourceFreshness, test } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import type { Flags } from '../flag-values.js';
import { emptyFlag, fullRefreshFlag, resourceTypeFlags, selectionFlags, toggle } from '../flags.js';
import { printDryRun } from '../output/dry-run.js';
import { printSummary } from '../output/summary.js';

function writingFlags(): Option[] {
  return [
    ...selectionFlags(),
    new Option('--publish <mode>', "'audited' tests a node's new rows before anyone sees them; 'immediate' does not"),
    new Option('--event-time-start <time>', 'with --event-time-end, the times that microbatch models load'),
    new Option('--event-time-end <time>', 'the first time that is left out'),
    ...toggle('build-missing-parents', 'also build the ancestors that the warehouse lacks'),
  ];
}

function resetHistoryFlag(): Option {
  return new Option('--reset-history', 'discard the rows of the selected dimensions, and load them anew');
}

function storeFailuresFlag(): Option {
  return new Option('--store-failures', "keep each test's failing rows in a table");
}

function showFlag(): Option {
  return new Option('--show', 'print some rows of each seed that is loaded');
}

function sampleFlag(): Option {
  return new Option('--sample <range>', "read only recent rows of inputs with an event_time, such as '3 days'");
}

function exitCode(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 255) throw new InvalidArgumentError('It must be from 0 to 255.');
  return Number(text);
}

function command(
  usage: string,
  description: string,
  operation: (flags: Flags) => Promise<RunResult>,
  flags: () => (Option | Option[])[],
): CliCommand {
  return {
    usage,
    description,
    flags: () => [...flags().flat(), new Option('--junit <file>', 'also write the results as JUnit XML')],
    async run(options, terminal) {
      if (options.dryRun) terminal.reserveOutput();
      const result = await operation(options);
      (result.statements ? printDryRun : printSummary)(terminal, result, options.signal?.aborted ?? false);
      if (result.isStoppedByHook) return EXIT.couldNotStart;
      if (!result.success) return EXIT.nodeFailed;
      const isWaiting = result.results.some(
        ({ resourceType, status }) => resourceType === 'source' && status === 'skipped',
      );
      return (isWaiting && options.notReadyCode) || EXIT.success;
    },
  };
}

/** The commands that run nodes, which differ only in their operation and flags. */
export const buildCommands: readonly CliCommand[] = [
  command('build', 'build seeds, models and snapshots in order, each with its tests', build, () => [
    writingFlags(),
    resourceTypeFlags(),
    emptyFlag(),
    sampleFlag(),
    fullRefreshFlag(),
    resetHistoryFlag(),
    storeFailuresFlag(),
    showFlag(),
    toggle('skip-unchanged', 'pass over the nodes whose SQL, config and inputs are as at their last build'),
    new Option('--dry-run', 'print the statements that a first build would send, without connecting'),
    new Option('--not-ready-code <code>', "exit with this, and not 0, when a source's files are not ready").argParser(
      exitCode,
    ),
  ]),
  command('run', 'build models, and run no tests', run, () => [
    writingFlags(),
    emptyFlag(),
    sampleFlag(),
    fullRefreshFlag(),
    resetHistoryFlag(),
  ]),
  command('test', 'test what the warehouse holds', test, () => [
    selectionFlags(),
    resourceTypeFlags(),
    storeFailuresFlag(),
  ]),
  command('seed', 'load CSV files', seed, () => [writingFlags(), fullRefreshFlag(), showFlag()]),
  command('snapshot', "record the changes to snapshots' sources", snapshot, () => [writingFlags(), emptyFlag()]),
  command('retry', 'run what the last command left failed or skipped', retry, () => [fullRefreshFlag()]),
  command('clone', 'make nodes views of their relations in --state', clone, () => [
    selectionFlags(),
    resourceTypeFlags(),
    fullRefreshFlag('also replace the relations that this target has'),
  ]),
  {
    ...command('source freshness', 'check how long ago sources were loaded', sourceFreshness, () => [
      selectionFlags(),
      new Option('-o, --output <file>', 'where to write sources.json'),
    ]),
    aliases: ['snapshot-freshness'],
  },
];
