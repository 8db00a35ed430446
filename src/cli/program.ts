import { Command, CommanderError, Option } from 'commander';
import { StarloomError, type StarloomEvent, VERSION } from '../index.js';
import type { CliCommand } from './command.js';
import { adjustCommands } from './commands/adjust.js';
import { buildCommands } from './commands/build.js';
import { cleanCommand } from './commands/clean.js';
import { compileCommand } from './commands/compile.js';
import { debugCommand } from './commands/debug.js';
import { depsCommand } from './commands/deps.js';
import { diffCommand } from './commands/diff.js';
import { docsGenerateCommand, docsServeCommand } from './commands/docs.js';
import { exportCommands } from './commands/export.js';
import { initCommand } from './commands/init.js';
import { lineageCommand } from './commands/lineage.js';
import { lsCommand } from './commands/ls.js';
import { parseCommand } from './commands/parse.js';
import { runOperationCommand } from './commands/run-operation.js';
import { runsCommand } from './commands/runs.js';
import { scenarioCommands } from './commands/scenario.js';
import { showCommand } from './commands/show.js';
import { starDraftCommand } from './commands/star.js';
import { studioCommand } from './commands/studio.js';
import { traceCommand } from './commands/trace.js';
import { startCpuProfile } from './cpu-profile.js';
import { EXIT } from './exit-codes.js';
import { globalFlags, printsJson, readFlags } from './flags.js';
import { Interruption } from './interruption.js';
import { Terminal } from './output/terminal.js';

const COMMANDS: readonly CliCommand[] = [
  ...buildCommands,
  compileCommand,
  parseCommand,
  lsCommand,
  showCommand,
  lineageCommand,
  traceCommand,
  runOperationCommand,
  runsCommand,
  docsGenerateCommand,
  docsServeCommand,
  studioCommand,
  starDraftCommand,
  ...adjustCommands,
  ...scenarioCommands,
  diffCommand,
  ...exportCommands,
  depsCommand,
  debugCommand,
  cleanCommand,
  initCommand,
];

/** Gives the exit code. */
export async function runProgram(args: readonly string[]): Promise<number> {
  let exitCode: number = EXIT.success;
  const program = new Command('starloom')
    .description('Build, test and publish a warehouse from templated SQL and YAML.')
    .version(VERSION, '-V, --version')
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  // dbt has this spelling too.
  program.addOption(new Option('-v').hideHelp()).on('option:v', () => program.parse(['-V'], { from: 'user' }));
  for (const flag of globalFlags()) program.addOption(flag);
  for (const definition of COMMANDS) {
    const command = addCommand(program, definition.usage)
      .description(definition.description)
      .aliases(definition.aliases ?? []);
    for (const flag of definition.flags?.() ?? []) command.addOption(flag);
    command.action(async () => {
      exitCode = await runCommand(definition, command, args);
    });
  }
  try {
    await program.parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 || args.length === 0 ? EXIT.success : EXIT.couldNotStart;
  }
}

/** A usage of two words, such as `source freshness`, is a command within a group. */
function addCommand(program: Command, usage: string): Command {
  const [, group, rest = usage] = /^(\w+) (\w.*)$/.exec(usage) ?? [];
  if (!group) return program.command(usage);
  const parent = program.commands.find((each) => each.name() === group) ?? program.command(group);
  return parent.description([parent.description(), `${group} ${rest}`].filter(Boolean).join(', ')).command(rest);
}

async function runCommand(definition: CliCommand, command: Command, args: readonly string[]): Promise<number> {
  let terminal = new Terminal({ level: 'info' });
  const interruption = new Interruption();
  const { signal, interruptibly } = interruption;
  let exitCode: number = EXIT.couldNotStart;
  let saveProfile: (() => Promise<void>) | undefined;
  try {
    const { display, options } = readFlags(command, args);
    terminal = new Terminal(display);
    if (printsJson(command)) terminal.reserveOutput();
    if (options.recordTimingInfo !== undefined) saveProfile = await startCpuProfile(options.recordTimingInfo);
    if (options.uploadToArtifactsIngestApi)
      terminal.warn('ArtifactsNotUploaded', 'Starloom uploads nothing to dbt Cloud');
    const onEvent = (event: StarloomEvent): void => {
      if (event.type === 'runStarted') interruption.noteRunStarted();
      terminal.onEvent(event);
    };
    const hooks = { onEvent, signal, interruptibly, detailedEvents: terminal.wantsDetails };
    exitCode = await definition.run({ ...options, ...hooks }, terminal, command.args);
  } catch (error) {
    if (signal.aborted) return EXIT.interrupted;
    if (error instanceof StarloomError) terminal.reportErrors(error.problems);
    else terminal.reportFault(error);
  } finally {
    terminal.close();
    await saveProfile?.().catch(({ code }) =>
      terminal.warn('ArtifactNotWritten', `cannot write the profile (${code})`),
    );
    terminal.finish(definition.usage.replace(/ [<[].*/, ''), exitCode === EXIT.success && !signal.aborted);
    interruption.close();
  }
  return signal.aborted ? EXIT.interrupted : exitCode;
}
