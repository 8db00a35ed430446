import { posix } from 'node:path';
import { Option } from 'commander';
import { starDraft } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { selectionFlags } from '../flags.js';
import { counted, printable } from '../output/words.js';

export const starDraftCommand: CliCommand = {
  usage: 'star draft',
  description: 'sort built tables into facts, dimensions and bridges, and draft their models',
  flags: () => [
    ...selectionFlags(),
    new Option('--fact <name>', 'a selected table that is to be a fact, whatever it looks like'),
    new Option('--write', 'add the files to the project, and overwrite none'),
  ],
  async run(flags, terminal) {
    const { tables, files } = await starDraft(flags);
    const { bold } = terminal.colors;
    for (const { name, role, model, reasons } of tables) {
      const [why, ...details] = reasons.map(printable);
      const verdict = model ? `is a ${role}, ${bold(model)}` : 'is skipped';
      terminal.info([`${printable(name)} ${verdict}: ${why}`, ...details.map((each) => `  - ${each}`), ''].join('\n'));
    }
    const count = counted(files.length, 'file');
    if (flags.write) {
      const folder = posix.dirname(files[0]?.path ?? '');
      terminal.info(`Wrote ${count}:\n${files.map(({ path }) => `  ${printable(path)}`).join('\n')}`);
      terminal.info(`\nBuild them with: starloom build --select path:${printable(folder)}`);
    } else {
      for (const { path, text } of files) terminal.result(`${bold(`==> ${printable(path)}`)}\n${printable(text)}`);
      terminal.info(`Nothing was written. --write adds these ${count}.`);
    }
    return EXIT.success;
  },
};
