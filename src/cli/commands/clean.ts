import { clean } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';

export const cleanCommand: CliCommand = {
  usage: 'clean',
  description: "remove the project's clean-targets (default: target)",
  async run(flags, terminal) {
    const { removed } = await clean(flags);
    terminal.info(removed.length ? `Removed ${removed.join(', ')}.` : 'There is nothing to remove.');
    return EXIT.success;
  },
};
