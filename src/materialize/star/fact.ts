import type { Fact } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import {
  type Column,
  enclosed,
  findColumn,
  isNumberType,
  isOfFamily,
  isZonedType,
  type MappedSql,
  sql,
} from '../../sql/index.js';
import { isTruthy } from '../../template/index.js';
import type { Dialect } from '../../warehouse/index.js';
import type { Build, Written } from '../build.js';
import { storedColumns, type TypeChange } from '../columns/columns.js';
import { incremental } from '../incremental/incremental.js';
import { Keys } from '../keys.js';
import { rowHash } from '../rows.js';
import { bindToZone } from '../time-zone/zone-bound.js';
import { isTrial, loadsNothing } from '../trial.js';
import { declaredColumn, refuseRows, refuseTaken } from './checks.js';
import type { LookupJoin } from './lookup-join.js';
import { Lookups } from './lookups.js';
import { rekey } from './rekey.js';
import { SurrogateKeys } from './surrogate-keys.js';

/** An incremental model whose rows get their keys on the way in. */
export async function writeFact(build: Build, fact: Fact): Promise<Written> {
  const { node, dialect, scope } = build;
  const table = dialect.qualified(node.relation);
  const lookups = await Lookups.of(build, fact.lookups);
  const grain = fact.grain.map((each) => declaredColumn(lookups.columns, each, node.name));
  const partitions = new Keys(build, node.config.partitions(), 'partition_by');
  partitions.check(lookups.columns);
  if (fact.key) refuseTaken(build, lookups.columns, fact.key, "drop it from the select, or drop 'surrogate_key'");
  await checkAggregates(build, fact, lookups);

  const stored = await storedColumns(build);
  const isExtended = stored.length > 0 && !isTruthy(await scope.callMacro('should_full_refresh'));
  const keys = fact.key && (await SurrogateKeys.of(build, fact.key, stored));
  if (isExtended) keys?.require(stored, '--full-refresh');
  if (fact.key?.type === 'hash' && grain.some(({ type }) => isZonedType(type)))
    await bindToZone(build, { what: 'its keys', isNew: !isExtended });
  // Under --sample a plain table may have been built from the sample, and so lack the members of stored rows.
  const isWhole = ({ lookup }: LookupJoin): boolean => !isTrial(build) || lookup.dimension !== undefined;
  const rekeyed = isExtended && !loadsNothing(build) ? lookups.adding.filter(isWhole) : [];
  // Else a row that is loaded again would not meet its stored self, and stand beside it.
  const identity = [...grain, ...partitions.names.flatMap((name) => findColumn(lookups.columns, name) ?? [])];
  const identifying = rekeyed.filter(({ lookup }) => findColumn(identity, lookup.as.name));
  const isStored = ({ name }: { name: string }): boolean => findColumn(stored, name) !== undefined;
  for (const join of identifying) {
    if ([join.lookup.as, ...join.probes].every(isStored)) await rekey(build, lookups, join);
  }

  const complete = async (select: MappedSql): Promise<MappedSql> => {
    const rows = await lookups.keyed(select);
    return keys ? withOwnKey(build, keys, grain, stored, rows) : rows;
  };
  const written = await incremental({ ...build, select: await complete(build.select), complete });
  for (const join of rekeyed) await rekey(build, lookups, join);
  if (!scope.basis.invocation.flags.empty) await lookups.refuseMissing(table);
  await keys?.record();
  return written;
}

/** A row that is loaded again keeps its key, also under `--full-refresh`. */
function withOwnKey(
  build: Build,
  keys: SurrogateKeys,
  grain: readonly Column[],
  stored: readonly Column[],
  rows: MappedSql,
): MappedSql {
  const { dialect, node } = build;
  const order = `order by ${dialect.columnList(grain, 'keyed')}`;
  const hash = rowHash(dialect, grain);
  const isKept = keys.isIn(stored) && grain.every(({ name }) => findColumn(stored, name));
  if (!isKept) {
    return sql`select ${keys.next(`row_number() over (${order})`, hash)} as ${keys.quoted}, * from ${enclosed(rows)} as keyed`;
  }
  const same = new Keys(
    build,
    grain.map(({ name }) => dialect.identifier(name)),
  );
  const position = `row_number() over (partition by known.starloom_key is null ${order})`;
  const matches = grain.map((column, index) => {
    const change = { incoming: column, stored: findColumn(stored, column.name) ?? column };
    return sameValue(dialect, change, dialect.columnList([column], 'keyed'), `known.starloom_key_${index + 1}`);
  });
  return sql`
    select coalesce(known.starloom_key, ${keys.next(position, hash)}) as ${keys.quoted}, keyed.*
    from ${enclosed(rows)} as keyed
    left join (
      select ${same.selected}, min(${keys.quoted}) as starloom_key from ${dialect.qualified(node.relation)}
      group by ${dialect.columnList(grain)}
    ) as known on ${matches.join(' and ')}`;
}

/** Between a loaded and a stored value, whose column may have yet to grow to the loaded type. */
function sameValue(dialect: Dialect, { stored, incoming }: TypeChange, value: string, known: string): string {
  if (stored.type === incoming.type) return dialect.sameKey(value, known, stored.type);
  if (dialect.isText(stored.type))
    return dialect.sameKey(dialect.asText(value, incoming.type), dialect.asText(known), stored.type);
  if (!dialect.isText(incoming.type) && dialect.widens(stored.type, incoming.type)) {
    return dialect.sameKey(value, `cast(${known} as ${incoming.type})`, incoming.type);
  }
  // A value that the cast rounds or refuses would take the key of another row.
  const given = dialect.tryConvert(value, incoming.type, stored.type);
  const isWhole = dialect.isText(incoming.type)
    ? `(${given} is not null or ${value} is null)`
    : dialect.same(dialect.tryConvert(given, stored.type, incoming.type), value);
  return `${dialect.sameKey(given, known, stored.type)} and ${isWhole}`;
}

/** Here, so that a slip in them stops the fact too, and is told in the declaration's own words. */
async function checkAggregates(build: Build, { measures, aggregates, key }: Fact, lookups: Lookups): Promise<void> {
  const { node, dialect } = build;
  const own = [...lookups.columns, ...(key ? [{ name: key.name, type: '' }] : [])];
  for (const measure of measures) {
    const { name, type } = declaredColumn(own, measure, node.name);
    if (
      !['sum', 'avg'].includes(measure.rollUp) ||
      isNumberType(type) ||
      isOfFamily(type, 'interval') ||
      type === 'money'
    )
      continue;
    const message = `the measure '${name}' is ${type}, which has no ${measure.rollUp}`;
    throw new StarloomError({ message, place: measure.place, hint: 'cast it to a number in the select' });
  }
  const groupings = aggregates.flatMap(({ by }) => by);
  for (const each of groupings) {
    const join = lookups.joins.find(({ lookup }) => lookup === each.lookup);
    declaredColumn(join?.columns ?? own, each, join?.lookup.to.name ?? node.name);
  }
  for (const { lookup, relation, key: column } of lookups.joins) {
    if (lookup.dimension || !groupings.some((each) => each.lookup === lookup)) continue;
    const name = dialect.identifier(column.name);
    const repeated = sql`select ${name}, count(*) as copies from ${relation} as dimension group by ${name} having count(${name}) > 1`;
    const message = `'${lookup.to.name}' has a key more than once, so an aggregate would count rows twice`;
    await refuseRows(build, repeated, [column], { message, place: lookup.key.place });
  }
}
