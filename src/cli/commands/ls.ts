import { Option } from 'commander';
import { type ListedNode, ls } from '../../index.js';
import type { CliCommand } from '../command.js';
import { EXIT } from '../exit-codes.js';
import type { Flags } from '../flag-values.js';
import { choiceFlag, resourceTypeFlags, selectionFlags } from '../flags.js';

const DEFAULT_KEYS = [
  ...['name', 'resource_type', 'package_name', 'original_file_path', 'unique_id'],
  ...['alias', 'source_name', 'config', 'tags', 'depends_on'],
];

export const lsCommand: CliCommand = {
  usage: 'ls',
  aliases: ['list'],
  description: 'list the selected nodes',
  flags: () => [
    ...selectionFlags(),
    ...resourceTypeFlags(),
    choiceFlag('--output <format>', 'what to print for each', ['selector', 'name', 'path', 'json']),
    new Option('--output-keys <keys...>', 'for json, the keys to print, such as config.materialized'),
  ],
  async run(flags, terminal) {
    terminal.reserveOutput();
    const nodes = await ls(flags);
    terminal.results(nodes.map((node) => describe(node, flags)));
    return EXIT.success;
  },
};

function describe(node: ListedNode, { output, outputKeys }: Flags): string {
  if (output !== 'json') return output === 'name' ? node.fullName : output === 'path' ? node.path : node.selector;
  const keys = outputKeys?.flatMap((text) => text.split(/\s+/)) ?? DEFAULT_KEYS;
  const descend = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
  return JSON.stringify(Object.fromEntries(keys.map((key) => [key, key.split('.').reduce(descend, node.details)])));
}
