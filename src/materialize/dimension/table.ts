import { type Dimension, flagLiteral, type HistoryColumns, unknownKey, validityOf } from '../../compile/index.js';
import { type Column, findColumn, isOfFamily, isZonedType, sql } from '../../sql/index.js';
import type { Build } from '../build.js';
import { AUDIT_COLUMNS, addAuditColumns, auditColumns, hasAuditColumns } from '../columns/audit-columns.js';
import { columnsOf, storedColumns } from '../columns/columns.js';
import { convert } from '../columns/retype.js';
import { followSource } from '../history/follow-source.js';
import { checkContract, hasContract } from '../relation/contract.js';
import { replaceTable } from '../relation/replace.js';
import { hasRow } from '../rows.js';
import { refuseRows } from '../star/checks.js';
import { SurrogateKeys } from '../star/surrogate-keys.js';
import { AT, dataDateOf } from './batch.js';
import type { ColumnRoles } from './column-roles.js';
import { warnOfHolders } from './holders.js';
import { forget, realRows, recall, type Stored } from './stored.js';

const RESET_FLAG = '--reset-history';
const USUAL_HISTORY = ['valid_from', 'valid_to', 'is_current'];

export function historyNames(history: HistoryColumns | undefined): string[] {
  return history ? [history.validFrom, history.validTo, history.isCurrent] : [];
}

function historyColumns({ dialect }: Build, history: HistoryColumns | undefined, timeType: string): Column[] {
  const [flag] = history?.flags ?? [];
  const kind = typeof flag === 'boolean' ? 'boolean' : typeof flag === 'number' ? 'integer' : 'text';
  const types = [timeType, timeType, dialect.typeName({ kind })];
  return historyNames(history).map((name, index) => ({ name, type: types[index] ?? '' }));
}

/** What `valid_to` holds for a version that ends at `until`, which is null for a current one. */
export function validTo(
  { build, timeType }: Pick<Stored, 'build' | 'timeType'>,
  history: HistoryColumns,
  until: string,
): string {
  const end = history.isInclusive ? build.dialect.addDays(`cast(${until} as date)`, -1) : until;
  const open = history.openEnd === undefined ? 'null' : build.dialect.literal(history.openEnd);
  return `coalesce(cast(${end} as ${timeType}), cast(${open} as ${timeType}))`;
}

/** Makes the dimension's table, or brings its columns in line with the batch's, and the batch's types with its own. */
export async function prepareTable(
  build: Build,
  dimension: Dimension,
  roles: ColumnRoles,
  batch: string,
): Promise<Stored> {
  const { dialect, node, scope } = build;
  const table = dialect.qualified(node.relation);
  const before = await storedColumns(build);
  const keys = await SurrogateKeys.of(build, dimension.key, before);
  const isNew = !before.length || scope.basis.invocation.flags.resetHistory;
  const batchTime = findColumn(await columnsOf(build, batch), AT)?.type ?? '';
  const stamps = hasAuditColumns(node) ? auditColumns(dialect) : [];
  const all = [keys.column, ...roles.given, ...historyColumns(build, dimension.history, batchTime), ...stamps];
  const cells = all.map((column) =>
    roles.given.includes(column) ? roles.cell()(column) : `cast(null as ${column.type}) as ${roles.cell()(column)}`,
  );
  // No row has a null time. Under a constant `false`, a warehouse may take no notice of the casts.
  const shaped = { ...build, select: sql`select ${cells.join(', ')} from ${batch} where ${AT} is null` };
  const base = { build, dimension, roles, keys, table, isNew };
  if (isNew) {
    await replaceTable(shaped);
    await forget(build);
    if (before.length) warnOfHolders(build);
    return { ...base, values: roles.given, timeType: batchTime };
  }

  if (hasContract(build)) await checkContract(shaped);
  keys.require(before, RESET_FLAG);
  const isGainingHistory = await checkHistoryColumns(base, before);
  await followSource(build, table, before, batch, roles.given);
  if (stamps.length) await addAuditColumns(build, table);
  const timeType = await settleTime(base, before, batch, batchTime);
  const own = [keys.key.name, ...historyNames(dimension.history), ...(stamps.length ? AUDIT_COLUMNS : [])];
  const isOwn = ({ name }: Column): boolean => own.some((each) => each.toLowerCase() === name.toLowerCase());
  const values = (await columnsOf(build, table)).filter((column) => !isOwn(column));
  const stored = { ...base, values, timeType };
  if (dimension.history) await (isGainingHistory ? startHistory : followConvention)(stored, dimension.history);
  await checkVersions(stored);
  return stored;
}

type Base = Omit<Stored, 'values' | 'timeType'>;

/** Whether a type 1 table is to become type 2. The other way would lose its versions. */
async function checkHistoryColumns(base: Base, before: readonly Column[]): Promise<boolean> {
  const { build, dimension, roles } = base;
  const { config, name } = build.node;
  const wanted = historyNames(dimension.history);
  const lacking = wanted.filter((each) => !findColumn(before, each));
  if (wanted.length && !lacking.length) return false;
  const hasHistory =
    lacking.length < wanted.length ||
    (await recall(base, 'times')) !== undefined ||
    USUAL_HISTORY.every((each) => findColumn(roles.retired(before), each));
  if (!hasHistory) return wanted.length > 0;
  const hint = `put the config back, or discard the history with ${RESET_FLAG}`;
  if (!wanted.length) throw config.error('scd', `the table of '${name}' holds history, and it is now of type 1`, hint);
  throw config.error('history', `the table of '${name}' holds history, and has no column '${lacking[0]}'`, hint);
}

/** The finer of the two types, so that no time is cut short. */
async function settleTime(base: Base, before: readonly Column[], batch: string, batchTime: string): Promise<string> {
  const { build, table, dimension } = base;
  const { dialect, node } = build;
  const { history } = dimension;
  const remembered = (await recall(base, 'seen'))?.columns ?? [];
  const storedTime = (findColumn(before, history?.validFrom ?? '') ?? findColumn(remembered, 'last_seen'))?.type;
  if (!storedTime || storedTime === batchTime) return batchTime;
  if (isZonedType(storedTime) !== isZonedType(batchTime)) {
    const message = `'${node.name}' keeps its times as ${storedTime}, and this load's are ${batchTime}`;
    throw node.config.error('effective_at', message, "say which zone is meant in the select, with: at time zone 'UTC'");
  }
  const timestamp = dialect.typeName({ kind: 'timestamp' });
  const rank = (type: string): number => (isOfFamily(type, 'date') ? 0 : type === timestamp ? 2 : 1);
  if (rank(storedTime) >= rank(batchTime)) {
    await convert(build, batch, AT, storedTime);
    return storedTime;
  }
  for (const name of historyNames(history)
    .slice(0, 2)
    .filter((each) => findColumn(before, each))) {
    await convert(build, table, name, batchTime);
  }
  return batchTime;
}

/** Each row becomes its member's first version, from when it was last loaded. */
async function startHistory(stored: Stored, history: HistoryColumns): Promise<void> {
  const { build, table, keys, timeType } = stored;
  const { session, dialect, node } = build;
  await session.publisher.prepareToAlter(node.relation, true);
  for (const column of historyColumns(build, history, timeType)) await session.query(dialect.addColumn(table, column));
  const seen = await recall(stored, 'seen');
  const [from, to, flag] = historyNames(history).map((name) => dialect.identifier(name));
  await session.query(`
    update ${table} set ${from} = ${dataDateOf(build)}, ${to} = ${validTo(stored, history, 'null')},
      ${flag} = ${flagLiteral(dialect, history, true)}`);
  if (!seen) return;
  const on = `starloom_seen.version_key = ${dialect.asText(`${table}.${keys.quoted}`)}`;
  await session.query(
    dialect.updateMatching(
      { table, source: `${seen.table} as starloom_seen`, on },
      `${from} = starloom_seen.last_seen`,
    ),
  );
}

/** Rewrites `valid_to` after a change of `inclusive` or `open_end`. */
async function followConvention(stored: Stored, history: HistoryColumns): Promise<void> {
  const { build, table, keys } = stored;
  const { session, dialect, node } = build;
  const [from, to, flag] = historyNames(history).map((name) => dialect.identifier(name));
  const flags = [true, false].map((each) => dialect.literal(String(history.flags[each ? 0 : 1])));
  const spelled = dialect.asText(flag ?? '', findColumn(await columnsOf(build, table), history.isCurrent)?.type);
  if (await hasRow(build, `${table} where coalesce(${spelled} not in (${flags.join(', ')}), true)`)) {
    const message = `the column '${history.isCurrent}' of '${node.name}' holds other values than ${flags.join(' and ')}`;
    throw node.config.error('history', message, "set 'flags' to those that it has");
  }
  const { until } = validityOf(dialect, { ...history, isInclusive: keys.state.isInclusive ?? history.isInclusive });
  if (history.isInclusive && (await hasRow(build, `${table} where ${from} <> cast(${from} as date)`))) {
    throw node.config.error(
      'history',
      `'inclusive' counts whole days, and versions of '${node.name}' start within one`,
    );
  }
  const wanted = validTo(stored, history, until);
  const isOff = `not (${dialect.same(to ?? '', wanted)})`;
  if (await hasRow(build, `${table} where ${isOff}`))
    await session.query(`update ${table} set ${to} = ${wanted} where ${isOff}`);
}

/** A table that was edited, or whose natural key has changed, may not be a history that a load can carry on. */
async function checkVersions(stored: Stored): Promise<void> {
  const { build, dimension, roles, keys } = stored;
  const validity = dimension.history && validityOf(build.dialect, dimension.history);
  const next = `over (partition by ${roles.members()} order by ${validity?.from ?? keys.quoted})`;
  const isFaulty = [
    ...roles.member.map((column) => `${roles.cell()(column)} is null`),
    validity
      ? `${validity.from} is null or (not (${validity.isCurrent}) and coalesce(${validity.until} < ${validity.from}, true))
        or (lead(1) ${next} = 1 and coalesce(${validity.until} > lead(${validity.from}) ${next}, true))
        or lead(${validity.from}) ${next} = ${validity.from}`
      : `lead(1) ${next} = 1`,
  ].join(' or ');
  const faulty = `select * from (select *, ${isFaulty} as starloom_faulty from ${realRows(stored)} as stored) as checked where starloom_faulty`;
  await refuseRows(build, faulty, [...roles.member, keys.column], {
    message: `the table of '${build.node.name}' has rows without a natural key, or several at a time for one`,
    place: dimension.naturalKey[0]?.place,
    hint: `put 'natural_key' back as it was, mend the rows, or start again with ${RESET_FLAG}`,
  });
}

/** Its columns are null, and its one version holds for all time. */
export async function addUnknownMember(stored: Stored): Promise<void> {
  const { build, dimension, table, keys } = stored;
  const { history } = dimension;
  const { dialect, session } = build;
  const key = unknownKey(keys.key.type);
  if (await hasRow(build, `${table} where ${keys.quoted} = ${key}`)) return;
  const names = [keys.quoted, ...historyNames(history).map((name) => dialect.identifier(name))];
  const span = history
    ? ["date '1900-01-01'", validTo(stored, history, 'null'), flagLiteral(dialect, history, true)]
    : [];
  await session.query(`insert into ${table} (${names.join(', ')}) values (${[key, ...span].join(', ')})`);
}
