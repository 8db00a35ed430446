import { Option } from 'commander';
import { compile } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { emptyFlag, fullRefreshFlag, outputFlag, selectionFlags, toggle } from '../flags.js';
import { printedNode } from '../log/node-data.js';
import { counted } from '../output/words.js';

export const compileCommand: CliCommand = {
  usage: 'compile',
  description: 'render SQL to target/compiled',
  flags: () => [
    ...selectionFlags(),
    new Option('--inline <sql>', 'compile this in place of a selection'),
    new Option('--pretty', 'format the SQL'),
    ...toggle('inject-ephemeral-ctes'),
    outputFlag(),
    ...emptyFlag(),
    fullRefreshFlag(),
  ],
  async run(flags, terminal) {
    const { nodes } = await compile(flags);
    // As in dbt, a node is printed when it was asked for by name.
    const asked = [flags.select ?? []].flat().flatMap((text) => text.split(/\s+/));
    const printed = nodes.filter(({ name, path }) => path === undefined || asked.includes(name));
    for (const node of printed) {
      const { name, sql, path } = node;
      const json = path === undefined ? { compiled: sql } : { node: name, compiled: sql };
      if (printed.length > 1 && flags.output !== 'json') terminal.result(terminal.colors.dim(`-- ${name}`));
      terminal.result(flags.output === 'json' ? JSON.stringify(json, null, 2) : sql.trim(), {
        name: 'CompiledNode',
        level: 'info',
        data: { ...printedNode(node, flags), compiled: sql },
      });
    }
    if (!printed.length) terminal.info(`Compiled ${counted(nodes.length, 'node')}.`);
    return EXIT.success;
  },
};
