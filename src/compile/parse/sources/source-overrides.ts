import { describePlace, didYouMean } from '../../../errors/index.js';
import type { YamlNode } from '../../../project/index.js';
import { type Parser, reportSlip } from '../parser.js';
import type { Entry, Properties } from '../properties/properties.js';

/** The entries under `sources:`. One with `overrides` is laid over that package's source, key by key. */
export function sourceEntries(parser: Parser, properties: Properties): Entry[] {
  const entries = properties.in('sources');
  const sources = entries.filter(({ yaml }) => !yaml.get('overrides'));
  const overriddenAt = new Map<number, YamlNode>();
  const override = ({ name, packageName, yaml, readsDataDate }: Entry, owner: string): void => {
    const warn = (message: string, { place }: YamlNode, hint?: string): void =>
      reportSlip(parser, packageName, 'UnusedTables', { message, place, hint });
    const matches = [...sources.entries()].filter(([, each]) => each.packageName === owner && each.name === name);
    if (!matches.length) {
      if (!parser.unread.mentions(name)) warn(`the package '${owner}' has no source named '${name}'`, yaml);
      return;
    }
    const known = matches.flatMap(([, source]) => tablesOf(source.yaml).map(nameOf));
    for (const table of tablesOf(yaml).filter((each) => !known.includes(nameOf(each)))) {
      warn(
        `the source '${name}' of '${owner}' has no table '${nameOf(table)}'`,
        table,
        didYouMean(nameOf(table), known),
      );
    }
    for (const [index, source] of matches) {
      const duplicate = overriddenAt.get(index);
      if (duplicate) throw yaml.error(`this source is already overridden at ${describePlace(duplicate.place)}`);
      overriddenAt.set(index, yaml);
      sources[index] = {
        ...source,
        yaml: patchSource(source.yaml, yaml),
        readsDataDate: readsDataDate || source.readsDataDate,
      };
    }
  };
  for (const entry of entries) {
    const owner = entry.yaml.get('overrides');
    if (owner) parser.problems.attempt(() => override(entry, owner.text()));
  }
  return sources;
}

function tablesOf(source: YamlNode): readonly YamlNode[] {
  return source.get('tables')?.items() ?? [];
}

function nameOf(table: YamlNode): string {
  return table.require('name').text();
}

function patchSource(source: YamlNode, patch: YamlNode): YamlNode {
  const items = tablesOf(source).map((table) => {
    const own = tablesOf(patch).find((each) => nameOf(each) === nameOf(table));
    return own ? laidOver(table, own.entries()) : table;
  });
  const tables = source.withContent({ kind: 'list', items });
  return laidOver(source, new Map([...patch.entries(), ['tables', tables]]));
}

/** A key without a value changes nothing, but `freshness: null` switches the check off. */
function laidOver(base: YamlNode, patch: ReadonlyMap<string, YamlNode>): YamlNode {
  const given = [...patch].filter(([key, node]) => !node.isNull || key === 'freshness');
  return base.withContent({ kind: 'mapping', entries: new Map([...base.entries(), ...given]) });
}
