import { BESIDE_SOURCE_CONFIG, FILE_COLUMN_KEYS, SOURCE_KEYS, TABLE_KEYS } from '../../../definitions/index.js';
import { checkKeys, type YamlNode } from '../../../project/index.js';
import { Dict, toRepr, type Value } from '../../../template/index.js';
import { type Setting, setting, settingsBeside, settingsIn } from '../../config/setting.js';
import { changePolicy } from '../../context/relation.js';
import { NO_DEPENDENCIES, type Node, type SourceNode } from '../../nodes.js';
import type { Parser } from '../parser.js';
import { distinctColumns, readColumns } from '../properties/columns.js';
import { type Entry, fqnIn, tableReadsDataDate } from '../properties/properties.js';
import { testsOf } from '../tests/generic-tests.js';
import { expressionFiles, readSourceFiles } from './source-files.js';

const BESIDE_CONFIG = Object.keys(BESIDE_SOURCE_CONFIG);

/** The tables of one source, each followed by its generic tests. */
export function readSource(parser: Parser, entry: Entry): Node[] {
  checkKeys(entry.yaml, SOURCE_KEYS, parser.isStrict(entry.packageName), parser.problems);
  return (entry.yaml.get('tables')?.items() ?? []).flatMap((table) => {
    const nodes = parser.problems.attempt(() => readTable(parser, entry, table));
    if (!nodes) parser.unread.add(entry.name);
    return nodes ?? [];
  });
}

function readTable(parser: Parser, entry: Entry, table: YamlNode): Node[] {
  const { packageName, file, yaml: source } = entry;
  checkKeys(table, TABLE_KEYS, parser.isStrict(packageName), parser.problems);
  const name = table.require('name').text();
  const fqn = fqnIn(entry, entry.name, name);
  const config = parser.configs.configFor({ resourceType: 'source', packageName, fqn }, sourceSettings(source, table));
  const quoting = new Dict([source, table].flatMap((each) => each.get('quoting')?.dict().entries() ?? []));
  const unrendered = (key: string): string | null => entry.unrendered.get(key)?.text() ?? null;
  const columns = readColumns(
    parser,
    table.get('columns')?.items() ?? [],
    packageName,
    table.get('external') && FILE_COLUMN_KEYS,
  );
  const uniqueId = `source.${packageName}.${entry.name}.${name}`;
  const readsDataDate = tableReadsDataDate(parser, entry, name);
  const files = readSourceFiles(parser, entry, {
    yaml: table,
    uniqueId,
    config,
    columns: distinctColumns(columns),
    readsDataDate,
  });
  const named = {
    database: source.get('database')?.text() ?? parser.projectContext.warehouse.database,
    schema: source.get('schema')?.text() ?? entry.name,
    identifier: table.get('identifier')?.text() ?? name,
    quoting: changePolicy(undefined, quoting),
  };
  const node: SourceNode = {
    resourceType: 'source',
    uniqueId,
    name,
    packageName,
    fqn,
    path: file.originalPath,
    originalPath: file.originalPath,
    place: table.place,
    ...parser.docs.describe(table, packageName),
    sourceName: entry.name,
    sourceDescription: config.values.enabled
      ? parser.docs.textOf(source, packageName)
      : parser.docs.describe(source, packageName).description,
    relation: files && !files.yieldsToTable ? files.landing : named,
    files,
    columns: distinctColumns(columns),
    config,
    tags: [...new Set(config.values.tags)].sort(),
    dependencies: { ...NO_DEPENDENCIES, readsDataDate },
    parents: [],
    patchPath: null,
    sourceYaml: source,
    tableYaml: table,
    unrendered: { database: unrendered('database'), schema: unrendered('schema') },
  };
  const tests = testsOf(parser, {
    entry,
    label: `${entry.name}_${name}`,
    call: `source(${toRepr(entry.name)}, ${toRepr(name)})`,
    isSource: true,
    uniqueId: null,
    group: undefined,
    tags: [source, table].flatMap((each) => each.get('tags')?.texts() ?? []),
    columns,
    quotesColumns: quoting.get('column') === true,
    yaml: table,
    referenceAt: (place) => ({ source: entry.name, table: name, place }),
  });
  return [{ ...node, files: files ?? expressionFiles(parser, node) }, ...tests];
}

/** A table's settings follow its source's. Their `freshness` merges key by key, and `null` switches it off. */
function sourceSettings(source: YamlNode, table: YamlNode): Setting[] {
  let freshness: Value = null;
  return [source, table].flatMap((yaml) => {
    const switchedOff = yaml.entries().get('freshness')?.isNull ? [setting('freshness', null, yaml.place)] : [];
    const settings = [...switchedOff, ...settingsBeside(yaml, BESIDE_CONFIG), ...settingsIn(yaml.get('config'))];
    const [field, query] = ['loaded_at_field', 'loaded_at_query'].map((key) =>
      settings.find((each) => each.key === key && each.value),
    );
    if (field && query) throw yaml.error("give either 'loaded_at_field' or 'loaded_at_query'");
    return settings.flatMap((each) => {
      const rival = { loaded_at_field: 'loaded_at_query', loaded_at_query: 'loaded_at_field' }[each.key];
      if (typeof rival === 'string' && each.value !== null) return [setting(rival, null, each.place), each];
      if (each.key !== 'freshness') return each;
      if (each.value instanceof Dict && !each.value.size) return [];
      freshness = each.value instanceof Dict ? mergedFreshness(freshness, each.value) : null;
      return { ...each, value: freshness };
    });
  });
}

/** Only `null` switches an inherited threshold off. One that lacks its count or its period, such as `{}`, changes nothing. */
function mergedFreshness(earlier: Value, later: Dict): Dict {
  const merged = earlier instanceof Dict ? earlier.copy() : new Dict();
  for (const [key, value] of later) {
    const isIncomplete =
      value instanceof Dict && ['count', 'period'].some((part) => (value.get(part) ?? null) === null);
    const saysNothing = key === 'filter' ? value === null : isIncomplete;
    if (!saysNothing || !merged.has(key)) merged.set(key, value);
  }
  return merged;
}
