import { Option } from 'commander';
import { scenarioDrop, scenarioRun } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { outputFlag } from '../flags.js';
import { describeScenarios } from '../output/scenarios.js';
import { explain } from '../output/summary.js';
import { printable } from '../output/words.js';

export const scenarioCommands: readonly CliCommand[] = [
  {
    usage: 'scenario run <names...>',
    description: 'build scenarios beside the base, and compare the measures of a model in each',
    flags: () => [
      new Option('--compare <model>', 'the model whose measures are compared').makeOptionMandatory(),
      new Option('--at <stages...>', "try each scenario's own rules at each of these stages"),
      new Option('--by <columns...>', "the columns that make a group (default: the model's key)"),
      outputFlag(),
    ],
    async run(flags, terminal, scenarios) {
      const result = await scenarioRun({ compare: '', ...flags, scenarios });
      terminal.close();
      if (flags.output === 'json') terminal.data(result);
      else terminal.result(describeScenarios(result, terminal.colors.bold, (each) => explain(terminal, each, false)));
      return result.success ? EXIT.success : EXIT.nodeFailed;
    },
  },
  {
    usage: 'scenario drop [names...]',
    description: 'drop the schemas of these scenarios, or of all',
    flags: () => [outputFlag()],
    async run(flags, terminal, scenarios) {
      const result = await scenarioDrop({ ...flags, scenarios });
      const { dropped } = result;
      if (flags.output === 'json') terminal.data(result);
      else terminal.result(dropped.length ? printable(`Dropped ${dropped.join(', ')}.`) : 'There was none to drop.');
      return EXIT.success;
    },
  },
];
