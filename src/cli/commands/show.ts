import { Option } from 'commander';
import { show, type Table } from '../../index.js';
import { type CliCommand, EXIT } from '../command.js';
import { fullRefreshFlag, integer, outputFlag, selectionFlags } from '../flags.js';
import { printedNode } from '../log/node-data.js';
import { formatTable, rowJson } from '../output/table.js';

export const showCommand: CliCommand = {
  usage: 'show',
  description: "run a node's SQL and print its first rows",
  flags: () => [
    ...selectionFlags(),
    new Option('--inline <sql>', 'show this in place of a selection'),
    new Option('--limit <rows>', 'how many rows (default: 5; -1 for all)').argParser(integer),
    new Option('--inline-direct <sql>').hideHelp(),
    outputFlag(),
    fullRefreshFlag(),
  ],
  async run({ inlineDirect, ...given }, terminal) {
    // Direct SQL is no template, so each of its braces is printed by one.
    const flags = { ...given, inline: inlineDirect?.replaceAll('{', "{{ '{' }}") ?? given.inline };
    const { nodes } = await show(flags);
    for (const node of nodes) {
      const name = flags.inline === undefined ? node.name : undefined;
      if (flags.output !== 'json' && name) terminal.info(terminal.colors.bold(name));
      const text = flags.output === 'json' ? toJson(name, node) : formatTable(node);
      const preview =
        flags.output === 'json' ? `[${node.rows.map((row) => rowJson(node.columns, row)).join(', ')}]` : text;
      terminal.result(text, { name: 'ShowNode', level: 'info', data: { ...printedNode(node, flags), preview } });
    }
    return EXIT.success;
  },
};

function toJson(name: string | undefined, { columns, rows }: Table): string {
  const objects = rows.map((row) => `\n    ${rowJson(columns, row)}`);
  return `{${name === undefined ? '' : `\n  "node": ${JSON.stringify(name)},`}\n  "show": [${objects.join(',')}\n  ]\n}`;
}
