import type { BuildNode } from '../../compile/index.js';
import { didYouMean } from '../../errors/index.js';
import type { YamlNode } from '../../project/index.js';
import { type Column, findColumn, isTimeType, type RelationKind } from '../../sql/index.js';
import type { Design, TableOptions } from '../../warehouse/index.js';
import type { Build } from '../build.js';

const STYLES = ['all', 'even', 'auto'] as const;
const MOST_SORT_KEYS = { compound: 400, interleaved: 8 };
const ENCODINGS = [
  ...['raw', 'az64', 'bytedict', 'delta', 'delta32k', 'lzo', 'mostly8', 'mostly16', 'mostly32', 'runlength'],
  ...['text255', 'text32k', 'zstd'],
];
const DATE_LIKE = /(^|_)(date|day|calendar)s?(_|$)/i;

export interface StorageOptions extends TableOptions {
  /** By the column's name. Only `create table` with a list of columns can set them. */
  readonly encodings: ReadonlyMap<string, string>;
}

/**
 * How the node's relation is stored. A warehouse passes over the keys of another, since a project may have several
 * targets. `columnsOf` gives the relation's columns, and is called only where a key needs them.
 */
export async function layoutOf(
  { node, session }: Build,
  kind: RelationKind,
  columnsOf: () => Promise<readonly Column[]>,
): Promise<StorageOptions> {
  const { config } = node;
  const plain = { isUnlogged: config.values.unlogged, encodings: new Map<string, string>() };
  if (!session.warehouse.driver.capabilities.physicalDesign) return plain;
  if (kind === 'view') return { ...plain, isLateBinding: config.yamlOf('bind')?.boolean() === false };

  const dist = config.yamlOf('dist');
  const style = dist && STYLES.find((each) => each === distText(dist).toLowerCase());
  const needsColumns = (dist && !style) || config.yamlOf('sort') || encodeFields(node).length || node.star;
  const columns = needsColumns ? await columnsOf() : [];
  const distribution: Design['distribution'] = dist
    ? style === 'auto'
      ? undefined
      : (style ?? { key: keyColumn(node, columns, dist, distText(dist)) })
    : node.star?.kind === 'dimension'
      ? 'all'
      : undefined;
  return {
    distribution,
    ...sorting(node, columns),
    isBackedUp: config.yamlOf('backup')?.boolean(),
    refreshesItself: kind === 'materialized_view' && config.yamlOf('auto_refresh')?.boolean(),
    encodings: kind === 'table' ? encodingsOf(node, columns) : plain.encodings,
  };
}

/** What follows a column's type. */
export function encodingOf({ encodings }: StorageOptions, name: string): string {
  const encoding = encodings.get(name.toLowerCase());
  return encoding ? ` encode ${encoding}` : '';
}

function distText(dist: YamlNode): string {
  const [only, ...more] = dist.oneOrMany();
  if (!only || more.length) throw dist.error(`'dist' is one column, or one of ${STYLES.join(', ')}`);
  return only.text().trim();
}

function namedColumn(node: BuildNode, columns: readonly Column[], field: YamlNode, name: string, key: string): Column {
  const found = findColumn(columns, name);
  if (found) return found;
  const names = columns.map((each) => each.name);
  const hint =
    didYouMean(name, key === 'dist' ? [...names, ...STYLES] : names) ?? `its columns are: ${names.join(', ')}`;
  throw field.error(`'${key}' names '${name}', which '${node.name}' does not have`, hint);
}

function keyColumn(node: BuildNode, columns: readonly Column[], field: YamlNode, name: string, key = 'dist'): string {
  const { name: found, type } = namedColumn(node, columns, field, name, key);
  if (/^(super|geometry|geography|hllsketch)$/i.test(type))
    throw field.error(`'${key}' names '${name}', and a column of the type ${type} cannot be a key`);
  return found;
}

function sorting(node: BuildNode, columns: readonly Column[]): Pick<Design, 'sortKeys' | 'isInterleaved'> {
  const { config } = node;
  const [sort, given] = [config.yamlOf('sort'), config.yamlOf('sort_type')];
  const type = given?.choice(['compound', 'interleaved'] as const, given.text().toLowerCase()) ?? 'compound';
  if (!sort) return { sortKeys: dateKeyOf(node, columns) };
  // dbt writes a text between the brackets as it stands, so projects list columns in one.
  const named = sort.oneOrMany().flatMap((field) =>
    (findColumn(columns, field.text()) ? [field.text()] : field.text().split(',')).map((name) => ({
      field,
      name: name.trim(),
    })),
  );
  if (named.length === 1 && named[0]?.name.toLowerCase() === 'auto' && !findColumn(columns, 'auto')) return {};
  // dbt passes over a seed's `sort`, so one that is set for a whole folder may not suit each seed.
  const isLoose = node.resourceType === 'seed' && config.isFromProjectFile('sort');
  const sortKeys = named.flatMap(({ field, name }) =>
    isLoose && !findColumn(columns, name) ? [] : keyColumn(node, columns, field, name, 'sort'),
  );
  const repeated = sortKeys.find((name, index) => sortKeys.indexOf(name) < index);
  if (repeated) throw sort.error(`'sort' names '${repeated}' twice`);
  if (sortKeys.length > MOST_SORT_KEYS[type])
    throw sort.error(
      `'sort' names ${sortKeys.length} columns, and a key that is ${type} takes at most ${MOST_SORT_KEYS[type]}`,
    );
  return { sortKeys, isInterleaved: type === 'interleaved' };
}

/** A fact's key into its calendar, or else the date by which it is looked up, loaded or identified. */
function dateKeyOf({ star, config }: BuildNode, columns: readonly Column[]): string[] {
  if (star?.kind !== 'fact') return [];
  const calendars = star.lookups.filter(({ to, key }) => DATE_LIKE.test(to.name) || DATE_LIKE.test(key.name));
  const dates = [
    ...[...config.partitions(), ...config.values.eventTime],
    ...[...star.lookups.flatMap(({ at }) => at ?? []), ...star.grain, ...columns].map(({ name }) => name),
  ].filter((name) => isTimeType(findColumn(columns, name)?.type ?? ''));
  const [first] = [...calendars.map(({ as }) => as.name), ...dates].flatMap((name) => findColumn(columns, name) ?? []);
  return first ? [first.name] : [];
}

/** From the node's `encode`, and from each column's own `config`, which has the last word. */
function encodeFields({ config, columns }: BuildNode): (readonly [string, YamlNode])[] {
  const own = columns.flatMap(({ name, yaml }) => {
    const field = yaml.get('config')?.get('encode');
    return field ? [[name, field] as const] : [];
  });
  return [...(config.yamlOf('encode')?.entries() ?? []), ...own];
}

function encodingsOf(node: BuildNode, columns: readonly Column[]): Map<string, string> {
  const isLoose = node.config.isFromProjectFile('encode');
  const shared = node.config.yamlOf('encode')?.entries();
  return new Map(
    encodeFields(node).flatMap(([name, field]) => {
      const encoding = field.choice(ENCODINGS, field.text().toLowerCase());
      // Those that are set for a whole folder name columns that only some of its models have.
      if (isLoose && shared?.has(name) && !findColumn(columns, name)) return [];
      return [[namedColumn(node, columns, field, name, 'encode').name.toLowerCase(), encoding]];
    }),
  );
}
