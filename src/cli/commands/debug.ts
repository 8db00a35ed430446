import { Option } from 'commander';
import { debug, profilesFolder, VERSION } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';

export const debugCommand: CliCommand = {
  usage: 'debug',
  description: 'check the target, the project and the connection',
  flags: () => [
    new Option('--connection', 'check only the target and the connection'),
    new Option('--config-dir', 'only print the folder in which profiles.yml is looked for'),
  ],
  async run(flags, terminal) {
    if (flags.configDir) {
      terminal.result(profilesFolder(flags));
      return EXIT.success;
    }
    const { success, settings, checks } = await debug(flags);
    const { green, red } = terminal.colors;
    for (const [key, value] of Object.entries({ starloom: VERSION, node: process.versions.node, ...settings })) {
      const text = typeof value === 'string' ? value : JSON.stringify(value);
      if (value !== null && text !== '{}') terminal.info(`${key.padEnd(14)} ${text}`);
    }
    terminal.info('');
    for (const { name, problems } of checks) {
      terminal.info(`${name.padEnd(15)}${problems.length ? red('ERROR') : green('OK')}`);
      if (problems.length) terminal.reportErrors(problems);
    }
    if (success) terminal.info('\nAll checks passed.');
    return success ? EXIT.success : EXIT.nodeFailed;
  },
};
