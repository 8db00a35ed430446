import { Option } from 'commander';
import { type DepsOptions, type DepsResult, deps } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { counted, printable } from '../output/words.js';

export const depsCommand: CliCommand = {
  usage: 'deps',
  description: 'install the packages that the project names',
  flags: () => [
    new Option('--lock', 'write package-lock.yml, and install nothing'),
    new Option('--upgrade', 'choose the newest versions that fit, whatever the lock holds'),
    new Option('--add-package <package>', 'add a package to the list first, such as owner/name@1.2.0'),
    new Option('--source <source>', 'where --add-package finds it (default: hub)').choices(['hub', 'git', 'local']),
  ],
  async run(flags: DepsOptions, terminal) {
    const { packages, written } = await deps(flags);
    const width = Math.max(...packages.map(({ name }) => name.length));
    for (const each of packages) terminal.info(printable(`${each.name.padEnd(width)}  ${origin(each)}`));
    if (written.length) terminal.info(`Wrote ${written.join(' and ')}.`);
    const summary = `${flags.lock ? 'Locked' : 'Installed'} ${counted(packages.length, 'package')}.`;
    terminal.info(packages.length ? summary : 'The project names no packages.');
    return EXIT.success;
  },
};

function origin({ source, address, version, latest }: DepsResult['packages'][number]): string {
  const shown = source === 'git' ? `at ${version?.slice(0, 12)}` : version;
  return [address, shown, latest && `(${latest} is available)`].filter(Boolean).join(' ');
}
