import { Option } from 'commander';
import { type TracedNode, type TraceResult, trace } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { integer, outputFlag } from '../flags.js';
import { formatTable, rowJson } from '../output/table.js';
import type { Terminal } from '../output/terminal.js';
import { counted, printable } from '../output/words.js';

const CERTAINTIES = {
  exact: 'exactly these',
  superset: 'a superset',
  unsure: 'not sure',
} as const;

export const traceCommand: CliCommand = {
  usage: 'trace <model>',
  description: "the rows of every ancestor that made some of a model's rows",
  flags: () => [
    new Option('--where <sql>', "the model's rows to start from").makeOptionMandatory(),
    new Option('--downstream', 'the rows that they went into'),
    new Option('--limit <rows>', 'how many rows to show of each node (default: 10; -1 for all)').argParser(integer),
    outputFlag(),
  ],
  async run(flags, terminal, [model = '']) {
    const result = await trace({ ...flags, model, where: flags.where ?? '' });
    if (flags.output === 'json') terminal.result(toJson(result));
    else if (result.nodes[0]?.count) print(result, terminal);
    else terminal.result(printable(`No row of ${model} meets the condition.`));
    return EXIT.success;
  },
};

function print({ nodes, ends }: TraceResult, terminal: Terminal): void {
  for (const node of nodes) terminal.result(describe(node, terminal));
  const rows = nodes.map(({ name, resourceType, count, certainty, rules }) => [
    name,
    resourceType,
    count,
    CERTAINTIES[certainty],
    rules.map(({ ruleId }) => ruleId).join(', '),
  ]);
  terminal.result(formatTable({ columns: ['node', 'type', 'rows', 'which are', 'changed by'], rows }));
  for (const { node, reason } of ends) terminal.result(printable(`The trail ends at ${node}: ${reason}.`));
  if (nodes.some(({ count, rows: shown }) => shown.length < count)) terminal.info('--limit -1 shows every row.');
}

function describe(node: TracedNode, { colors }: Terminal): string {
  const { name, count, rows, certainty, reasons, rules } = node;
  const shown = rows.length < count && rows.length ? `, of which the first ${rows.length} follow` : '';
  const doubt = certainty === 'unsure' ? 'Rows may be missing or too many' : 'This is a superset';
  const notes = [
    ...(reasons.length ? [`${doubt}, because ${reasons.join('; and ')}.`] : []),
    ...rules.map(
      ({ ruleId, approvedBy, rows: changed, fields }) =>
        `Rule ${ruleId}${approvedBy ? `, approved by ${approvedBy},` : ''} changed ${fields.join(', ')} in ${counted(changed, 'row')}.`,
    ),
  ];
  const title = `${colors.bold(printable(name))}: ${counted(count, 'row')}${shown}`;
  return [title, ...notes.map(printable), ...(rows.length ? [formatTable(node)] : []), ''].join('\n');
}

/** Each row is an object, on a line of its own. */
function toJson({ nodes, ends }: TraceResult): string {
  const texts = nodes.map(({ rows, ...node }) => {
    const lines = rows.map((row) => `\n      ${rowJson(node.columns, row)}`);
    return `\n    ${JSON.stringify(node).slice(0, -1)},"rows":[${lines.join(',')}\n    ]}`;
  });
  return `{\n  "nodes": [${texts.join(',')}\n  ],\n  "ends": ${JSON.stringify(ends)}\n}`;
}
