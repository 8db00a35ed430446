import { Option } from 'commander';
import { runs } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import { integer, outputFlag, selectionFlags } from '../flags.js';
import { describeNodeRuns, describeRuns } from '../output/history.js';

export const runsCommand: CliCommand = {
  usage: 'runs',
  description: 'show recent runs, with the slowest nodes and the critical path',
  flags: () => [
    ...selectionFlags(),
    new Option('--limit <runs>', 'how many runs (default: 10)').argParser(integer),
    outputFlag(),
  ],
  async run(flags, terminal) {
    const result = await runs(flags);
    const isSelective = Boolean(flags.select ?? flags.exclude ?? flags.selector);
    if (flags.output === 'json') terminal.data({ runs: result.runs });
    else if (result.runs.length) terminal.result((isSelective ? describeNodeRuns : describeRuns)(result.runs));
    else terminal.result(`No run${isSelective ? ' of the selected nodes' : ''} has been recorded on this target.`);
    if (!result.isRecording) terminal.info("History is off. 'history: true' in the project file turns it on.");
    return EXIT.success;
  },
};
