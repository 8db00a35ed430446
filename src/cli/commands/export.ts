import { Option } from 'commander';
import {
  type AirflowOptions,
  type ExportResult,
  exportAirflow,
  exportPowerBi,
  exportStepFunctions,
  type StepFunctionsOptions,
} from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { selectionFlags } from '../flags.js';
import { counted, printable } from '../output/words.js';

function command(
  tool: string,
  description: string,
  operation: (options: AirflowOptions & StepFunctionsOptions) => Promise<ExportResult>,
  flags: () => Option[] = () => [],
): CliCommand {
  return {
    usage: `export ${tool}`,
    description,
    flags: () => [
      ...flags(),
      new Option('--output <folder>', `where to write (default: target/${tool})`),
      ...selectionFlags(),
    ],
    async run(options, terminal) {
      const { directory, files, removed } = await operation({ topic: '', ...options });
      const list = (paths: readonly string[]): string => paths.map((path) => `\n  ${printable(path)}`).join('');
      terminal.info(`Wrote ${counted(files.length, 'file')} in ${printable(directory)}:${list(files)}`);
      if (removed.length)
        terminal.info(`Removed ${counted(removed.length, 'file')} of an earlier export:${list(removed)}`);
      return EXIT.success;
    },
  };
}

export const exportCommands: readonly CliCommand[] = [
  command('airflow', 'write a DAG for Airflow 3', exportAirflow, () => [
    new Option('--schedule <cron>', 'when it runs (default: @daily)'),
    new Option('--group-by <unit>', "a task for each 'node' (default) or each 'folder'"),
  ]),
  command('step-functions', 'write a state machine for AWS Step Functions', exportStepFunctions, () => [
    new Option('--topic <arn>', 'the SNS topic that is told of a failure').makeOptionMandatory(),
    new Option('--cluster <name>', 'the ECS cluster (default: default)'),
    new Option('--task-definition <name>', 'the ECS task definition (default: starloom-PROJECT)'),
    new Option('--container <name>', 'its container that has the project (default: starloom)'),
    new Option('--subnets <ids...>', 'run on Fargate, in these subnets'),
    new Option('--security-groups <ids...>', 'with these security groups'),
  ]),
  command('powerbi', 'write the star as a Power BI project', exportPowerBi),
];
