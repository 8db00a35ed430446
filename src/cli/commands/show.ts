import { Option } from 'commander';
import { type ShowResult, show } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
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
      const preview = flags.output === 'json' ? `[${rowsJson(node).join(', ')}]` : text;
      terminal.result(text, { name: 'ShowNode', level: 'info', data: { ...printedNode(node, flags), preview } });
    }
    return EXIT.success;
  },
};

type ShownNode = ShowResult['nodes'][number];

/** A decimal is written with its own digits, which a JavaScript number could not hold. */
function rowsJson({ columns, rows, fractionColumns }: ShownNode): string[] {
  if (!fractionColumns) return rows.map((row) => rowJson(columns, row));
  const member = (cell: ShownNode['rows'][number][number], index: number): string => {
    const json = rowJson([columns[index] ?? ''], [cell]).slice(1, -1);
    if (!fractionColumns.includes(index) || !/^-?\d+(\.\d+)?$/.test(String(cell))) return json;
    const key = json.slice(0, json.lastIndexOf(': '));
    return `${key}: ${cell}${Number.isInteger(cell) ? '.0' : ''}`;
  };
  return rows.map((row) => `{${row.map(member).join(', ')}}`);
}

function toJson(name: string | undefined, node: ShownNode): string {
  const objects = rowsJson(node).map((row) => `\n    ${row}`);
  return `{${name === undefined ? '' : `\n  "node": ${JSON.stringify(name)},`}\n  "show": [${objects.join(',')}\n  ]\n}`;
}
