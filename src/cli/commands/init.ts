import { relative, resolve } from 'node:path';
import { Option } from 'commander';
import { init, writeSchemas } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';

export const initCommand: CliCommand = {
  usage: 'init [folder]',
  description: 'write a small project that builds as it is',
  // dbt's flag for not prompting, which this never does.
  flags: () => [
    new Option('-s, --skip-profile-setup').hideHelp(),
    new Option('--schemas', 'only write the JSON Schemas for editors, into a project that exists'),
  ],
  async run(flags, terminal, [folder]) {
    if (flags.schemas) {
      const paths = await writeSchemas({
        projectDir: folder ? resolve(flags.projectDir ?? '.', folder) : flags.projectDir,
      });
      terminal.info(paths.map((path) => `Wrote ${relative('.', path)}`).join('\n'));
      return EXIT.success;
    }
    const { name, directory } = await init({ directory: resolve(flags.projectDir ?? '.', folder ?? '.') });
    const path = relative('.', directory);
    const flag = path && ` --project-dir ${/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`}`;
    terminal.info(
      `Made the project ${name} in ${path || 'this folder'}. Build it with:\n\n  npx starloom build${flag}`,
    );
    return EXIT.success;
  },
};
