import { type BuildNode, isBuildNode, type Lookup, type Node, type StarPart } from '../../compile/index.js';
import { AUDIT_COLUMNS } from '../../materialize/index.js';
import { type Column, findColumn } from '../../sql/index.js';
import { type Dict, toStr } from '../../template/index.js';
import type { Dialect } from '../../warehouse/index.js';

// Only the warehouse knows what a select gives. It is taken to give the columns that the project names, of the type
// that their part calls for, and one more that stands for the rest.

export const OTHER_COLUMNS: Column = { name: '<other columns>', type: '<type>' };

const NAMING_KEYS = ['unique_key', 'merge_on_using_columns', 'merge_update_columns', 'check_cols', 'dist', 'sort'];
const KEYWORDS = /^(all|even|auto)$/i;
const SNAPSHOT_COLUMNS = ['dbt_scd_id', 'dbt_updated_at', 'dbt_valid_from', 'dbt_valid_to', 'dbt_is_deleted'];
const NAME = /"(?:[^"]|"")+"|[\p{L}_][\p{L}\p{N}_$]*/gu;

type Names = readonly (string | { readonly name: string } | undefined)[];

function columns(names: Names, type = OTHER_COLUMNS.type): Column[] {
  return names.flatMap((each) => (each ? { name: typeof each === 'string' ? each : each.name, type } : []));
}

/** Joins lists of columns. Of two with one name, the first counts. */
function listed(...lists: readonly (readonly Column[])[]): Column[] {
  const all = lists.flat();
  return all.filter((column) => findColumn(all, column.name) === column);
}

export function unquoted(name: string): string {
  return name.replace(/^"|"$/g, '').replaceAll('""', '"');
}

const keysOf = (mapping: Dict): string[] => mapping.keys().map((key) => toStr(key));

/** A config may also hold expressions, or several names in one text. */
function configured({ config }: BuildNode): Column[] {
  const texts = [
    ...NAMING_KEYS.flatMap((key) => [config.get(key) ?? []].flat()).map((each) => toStr(each)),
    ...config.partitions(),
    toStr(config.values.options.get('partition_by') ?? '').replace(/[()'[\]]/g, ''),
    ...['merge_update_set_expressions', 'encode'].flatMap((key) => keysOf(config.mapping(key))),
  ];
  const lists = texts.filter((text) => /^[\s,]*$/.test(text.replace(NAME, '')) && !KEYWORDS.test(text));
  return columns(lists.flatMap((text) => text.match(NAME) ?? []).map(unquoted));
}

function declared(dialect: Dialect, star: StarPart | undefined): Column[] {
  const [time, number] = (['timestamp', 'float'] as const).map((kind) => dialect.typeName({ kind }));
  if (star?.kind === 'dimension') {
    const rest = columns([...star.naturalKey, ...(star.track ?? [])]);
    return [...columns([star.effectiveAt], time), ...columns(star.tolerances, number), ...rest];
  }
  if (star?.kind !== 'fact') return columns([star?.weightBy]);
  const groupings = star.aggregates.flatMap(({ by }) => by.filter(({ lookup }) => !lookup));
  return [...columns(star.measures, number), ...columns([...star.grain, ...groupings])];
}

/** The columns that Starloom adds to the node's select. */
export function addedTo(dialect: Dialect, { star, config, resourceType }: BuildNode): Column[] {
  const key = star && 'key' in star ? star.key : undefined;
  const history = star?.kind === 'dimension' ? star.history : undefined;
  const renamed = (name: string): string => toStr(config.values.snapshotMetaColumnNames.get(name) ?? name);
  return listed(
    columns([key], dialect.typeName({ kind: key?.type === 'sequence' ? 'bigint' : 'text' })),
    columns(star?.lookups.map(({ as }) => as) ?? []),
    columns([history?.validFrom, history?.validTo, history?.isCurrent]),
    columns(star?.kind === 'bridge' && star.weightBy ? ['weight'] : []),
    columns(config.values.auditColumns ? AUDIT_COLUMNS : []),
    columns(resourceType === 'snapshot' ? SNAPSHOT_COLUMNS.map(renamed) : []),
  );
}

function namedInFixtures(node: Node | undefined): Column[] {
  const test = node && 'unitTest' in node ? node.unitTest : undefined;
  const fixtures = test ? [test.expect, ...test.given.flatMap(({ fixture }) => fixture ?? [])] : [];
  return listed(columns(fixtures.flatMap(({ rows }) => (typeof rows === 'string' ? [] : rows.flatMap(keysOf)))));
}

/** What the node's select gives, but for the rest. */
export function selectedBy(dialect: Dialect, node: Node | undefined): Column[] {
  if (!node || !isBuildNode(node)) return namedInFixtures(node);
  const lookups = node.star?.lookups ?? [];
  const added = addedTo(dialect, node);
  const named = [...declared(dialect, node.star), ...configured(node), ...columns(node.columns)];
  return listed(
    columns(
      lookups.map(({ at }) => at),
      dialect.typeName({ kind: 'timestamp' }),
    ),
    named.filter(({ name }) => !findColumn(added, name)),
    columns(lookups.flatMap(({ range, match }) => [range?.value, ...match.map(({ own }) => own)])),
  );
}

/** What the node's relation holds, as `reader` is to see it, but for the rest. */
export function storedIn(dialect: Dialect, node: BuildNode, reader: Node | undefined): Column[] {
  const known = listed(addedTo(dialect, node), selectedBy(dialect, node));
  const star = reader && isBuildNode(reader) ? reader.star : undefined;
  const groupings = star?.kind === 'fact' ? star.aggregates.flatMap(({ by }) => by) : [];
  const wantedBy = (lookup: Lookup): Column[] =>
    columns([
      lookup.key,
      // Which of two names a dimension has shows only in its table.
      ...lookup.match.map(({ theirs, otherwise = theirs }) => (findColumn(known, theirs.name) ? theirs : otherwise)),
      lookup.range?.min,
      lookup.range?.max,
      ...groupings.filter((each) => each.lookup === lookup),
    ]);
  const wanted = (star?.lookups ?? []).filter(({ target }) => target === node.uniqueId).map(wantedBy);
  return listed(known, ...wanted, namedInFixtures(reader));
}
