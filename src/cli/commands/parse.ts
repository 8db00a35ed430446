import { relative } from 'node:path';
import { parse } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { countedTypes } from '../output/words.js';

export const parseCommand: CliCommand = {
  usage: 'parse',
  description: 'check the project and write manifest.json',
  async run(flags, terminal) {
    const { project, nodes, manifestPath } = await parse(flags);
    terminal.info(`${project} has ${countedTypes(nodes)}. Wrote ${relative('.', manifestPath)}.`);
    return EXIT.success;
  },
};
