import { Option } from 'commander';
import { runOperation } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';

export const runOperationCommand: CliCommand = {
  usage: 'run-operation <macro>',
  description: 'call a macro',
  flags: () => [new Option('--args <yaml>', "its arguments, such as '{days: 7}'")],
  async run(flags, terminal, [macro = '']) {
    const { success, results } = await runOperation({ ...flags, macro });
    if (!success) terminal.reportErrors(results.flatMap(({ problems }) => problems));
    return success ? EXIT.success : EXIT.nodeFailed;
  },
};
