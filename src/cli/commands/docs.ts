import { Option } from 'commander';
import { generateDocs, serveDocs } from '../../index.js';
import { serveUntilInterrupted, servingFlags } from '../browser.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { selectionFlags, toggle } from '../flags.js';
import { counted } from '../output/words.js';

export const docsGenerateCommand: CliCommand = {
  usage: 'docs generate',
  description: 'write the documentation site, target/catalog.json and the compiled manifest',
  flags: () => [
    ...selectionFlags(),
    ...toggle('compile', 'render the selected nodes first (default)'),
    ...toggle('empty-catalog', 'do not read the warehouse'),
    ...toggle('static', 'write the site as static_index.html too'),
    ...toggle('samples', 'put the first rows of each relation into the site'),
    ...toggle('row-counts', "count each table's rows (default)"),
  ],
  async run(flags, terminal) {
    const { sitePath, catalogued, problems } = await generateDocs(flags);
    if (problems.length) terminal.reportErrors(problems);
    terminal.info(`Wrote ${sitePath}, with a catalog of ${counted(catalogued.length, 'relation')}.`);
    return problems.length ? EXIT.nodeFailed : EXIT.success;
  },
};

export const docsServeCommand: CliCommand = {
  usage: 'docs serve',
  description: 'serve the documentation site on this machine',
  flags: () => [
    ...servingFlags('8080'),
    new Option('--host <address>', 'the address to listen on (default: 127.0.0.1)'),
  ],
  run: async (flags, terminal) => serveUntilInterrupted('the site', await serveDocs(flags), flags, terminal),
};
