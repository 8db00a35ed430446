import { Option } from 'commander';
import { type AdjustLogOptions, adjustApply, adjustLog, adjustPreview } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { fullRefreshFlag, integer, outputFlag } from '../flags.js';
import { describePreview, describeRecalculations, describeTrail } from '../output/adjustments.js';
import { printSummary } from '../output/summary.js';

/** A terminal has no use for a million lines. */
const ENTRIES_SHOWN = 50;

export const adjustCommands: readonly CliCommand[] = [
  {
    usage: 'adjust preview [rules...]',
    description: 'show what rules do to their rows and to each total downstream, and write nothing',
    flags: () => [
      new Option('--sample <rows>', 'how many rows of each rule to show (default: 5)').argParser(integer),
      outputFlag(),
    ],
    async run({ sample, ...flags }, terminal, rules) {
      const result = await adjustPreview({
        ...flags,
        rules,
        sample: sample === undefined ? undefined : Number(sample),
      });
      if (flags.output === 'json') terminal.data(result);
      else terminal.result(describePreview(result, terminal.colors.bold));
      return EXIT.success;
    },
  },
  {
    usage: 'adjust apply',
    description: 'bring the warehouse in line with the rules, and recalculate only what they reach',
    flags: () => [fullRefreshFlag('rebuild the incremental models that they reach from nothing'), outputFlag()],
    async run(flags, terminal) {
      const result = await adjustApply(flags);
      terminal.close();
      if (flags.output === 'json') terminal.data(result);
      else if (!result.results.length) {
        terminal.result('The warehouse is in line with the rules.');
        if (flags.start)
          terminal.info("Rows that an earlier run left under older rules are loaded again by 'starloom build'.");
      } else {
        if (result.recalculated.length) terminal.info(`\n${describeRecalculations(result)}`);
        printSummary(terminal, result, flags.signal?.aborted ?? false);
      }
      return result.success ? EXIT.success : EXIT.nodeFailed;
    },
  },
  {
    usage: 'adjust log',
    description: 'show the audit trail: which rule changed which row, and who approved it',
    flags: () => [
      new Option('--rule <id>', 'only this rule'),
      new Option('--stage <name>', 'only this model or seed'),
      new Option(
        '--limit <changes>',
        `only so many of the newest (default: ${ENTRIES_SHOWN}, and all for JSON)`,
      ).argParser(integer),
      outputFlag(),
    ],
    async run(flags, terminal) {
      const isJson = flags.output === 'json';
      const options: AdjustLogOptions = { ...flags, limit: flags.limit ?? (isJson ? undefined : ENTRIES_SHOWN) };
      const result = await adjustLog(options);
      if (isJson) terminal.data(result);
      else terminal.result(describeTrail(result, terminal.colors.bold));
      return EXIT.success;
    },
  },
];
