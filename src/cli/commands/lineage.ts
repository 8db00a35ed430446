import { Option } from 'commander';
import { type LineageColumn, type LineageEdge, lineage } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { outputFlag } from '../flags.js';
import { formatTable } from '../output/table.js';
import { printable } from '../output/words.js';

export const lineageCommand: CliCommand = {
  usage: 'lineage <model>',
  description: 'the columns that feed a model or a model.column, or that it feeds',
  flags: () => [new Option('--downstream', 'what it feeds'), outputFlag()],
  async run(flags, terminal, [model = '']) {
    const result = await lineage({ ...flags, model });
    if (flags.output === 'json') {
      terminal.data(result);
      return EXIT.success;
    }
    const { downstream = false } = flags;
    for (const { name, origin, edges } of result.columns) {
      const title = terminal.colors.bold(printable(`${result.node}.${name}`)) + printable(origin ? ` (${origin})` : '');
      const none = result.unanalysed.length ? 'no known column' : 'no other column';
      if (edges.length) terminal.result(`${title}\n${tableOf(edges, downstream)}\n`);
      else terminal.result(`${title} ${downstream ? 'feeds' : 'comes from'} ${none}\n`);
    }
    for (const { node, reason } of result.unanalysed) {
      terminal.result(printable(`The lineage of ${node} is not complete, because ${reason}.`));
    }
    return EXIT.success;
  },
};

function tableOf(edges: readonly LineageEdge[], isDownstream: boolean): string {
  const cells = ({ node, column }: LineageColumn): string[] => [node, column];
  return formatTable({
    columns: isDownstream
      ? ['node', 'column', 'feeds node', 'column', 'how']
      : ['node', 'column', 'from node', 'column', 'how'],
    rows: edges.map(({ from, to, isCopy }) => [
      ...(isDownstream ? [from, to] : [to, from]).flatMap(cells),
      isCopy ? 'copied' : 'derived',
    ]),
  });
}
