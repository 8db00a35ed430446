import { Option } from 'commander';
import { type DiffResult, diff } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { integer, outputFlag } from '../flags.js';
import { formatTable } from '../output/table.js';
import { counted, printable } from '../output/words.js';

export const diffCommand: CliCommand = {
  usage: 'diff <model>',
  description: "compare this target's build of a model with another, and exit 1 if they differ",
  flags: () => [
    new Option('--against <name>', 'another target, or a schema of this one').makeOptionMandatory(),
    new Option('--key <columns...>', "the columns by which rows are paired (default: the node's key)"),
    new Option('--limit <rows>', 'how many samples of each difference (default: 5)').argParser(integer),
    outputFlag(),
  ],
  async run(flags, terminal, [model = '']) {
    const result = await diff({ against: '', ...flags, model });
    if (flags.output === 'json') terminal.data(result);
    else terminal.result(printable(report(result)));
    return result.differs ? EXIT.nodeFailed : EXIT.success;
  },
};

function report({ before, after, differs, key, columns, rows, repeatedKeys, changes, samples }: DiffResult): string {
  const sides = [
    `Before: ${before.relation} in ${before.target}, ${counted(rows.before, 'row')}`,
    `After:  ${after.relation} in ${after.target}, ${counted(rows.after, 'row')}`,
  ];
  if (!differs) return `${sides.join('\n')}\n\nThey are the same.`;
  const pairing = key.length ? `paired by ${key.join(', ')}` : 'compared whole, with no key';
  const summary = [
    ...columns.added.map(({ name, type }) => `Column added:   ${name} ${type}`),
    ...columns.dropped.map(({ name, type }) => `Column dropped: ${name} ${type}`),
    ...columns.retyped.map((each) => `Column retyped: ${each.name} ${each.before} → ${each.after}`),
    `Rows: ${rows.added} added, ${rows.removed} removed, ${rows.changed} changed (${pairing})`,
    ...(repeatedKeys
      ? [`The rows of ${counted(repeatedKeys, 'repeated key')} cannot be paired, and count as removed and added.`]
      : []),
  ];
  const section = (title: string, names: readonly string[], cells: (string | null)[][]): string =>
    cells.length ? `${title}:\n${formatTable({ columns: names, rows: cells })}` : title;
  const changed = changes.map((each) =>
    section(
      `${each.column} changed in ${counted(each.rows, 'row')}`,
      [...key, 'before', 'after'],
      each.samples.map((sample) => [...key.map((name) => sample.key[name] ?? null), sample.before, sample.after]),
    ),
  );
  const whole = (['added', 'removed'] as const).flatMap((kind) =>
    samples[kind][0]
      ? section(
          `${counted(rows[kind], 'row')} ${kind}`,
          Object.keys(samples[kind][0]),
          samples[kind].map(Object.values),
        )
      : [],
  );
  return [sides.join('\n'), summary.join('\n'), ...changed, ...whole].join('\n\n');
}
