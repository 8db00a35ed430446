import { StarloomError } from '../../errors/index.js';
import { type Column, decimalSize, findColumn, isNumberType, isTimeType } from '../../sql/index.js';
import { ADJUSTMENT_COLUMNS, type Build, policyOf, warn } from '../build.js';
import { followCase } from '../columns/column-case.js';
import {
  type ColumnChanges,
  columnsOf,
  compareColumns,
  findExactColumn,
  listNames,
  type TypeChange,
  valuesHarmedBy,
} from '../columns/columns.js';
import { conform, convert } from '../columns/retype.js';
import { hasRow } from '../rows.js';

const HOW_TO_FOLLOW = "set 'on_schema_change', or rebuild with --full-refresh";

/**
 * Brings the table's columns in line with the batch's as `on_schema_change` says, and gives those to load, which
 * then have the same types in both. The columns in `own` are Starloom's, and no concern of the select.
 */
export async function followSchema(
  build: Build,
  table: string,
  batch: string,
  own: readonly string[],
): Promise<Column[]> {
  const { session, dialect, node } = build;
  const policy = node.config.values.onSchemaChange ?? 'ignore';
  const compared = { stored: await columnsOf(build, table), incoming: await columnsOf(build, batch) };
  const { stored: all, incoming } = await followCase(build, policy, { table, batch }, compared);
  const marks = node.config.values.adjustmentColumns
    ? ADJUSTMENT_COLUMNS.filter((name) => !findColumn(incoming, name))
    : [];
  const find: typeof findColumn = (columns, name) => findExactColumn(build, columns, name);
  const ours = [...own, ...marks].map((name) => find(all, name));
  const stored = all.filter((column) => !ours.includes(column));
  const changes = compareColumns(stored, incoming, find);
  const syncs = policy === 'sync_all_columns';
  // As in dbt, a text that only has another size is no change of schema.
  const isText = (change: TypeChange): boolean =>
    dialect.isText(change.stored.type) && dialect.isText(change.incoming.type);
  if (policy === 'fail')
    refuseChanges(build, { ...changes, retyped: changes.retyped.filter((change) => !isText(change)) });
  if (policy === 'ignore') reportIgnored(build, changes);

  const alter = async (statement: string, onlyAdds = false): Promise<void> => {
    await session.publisher.prepareToAlter(node.relation, onlyAdds);
    await session.query(statement);
  };
  for (const change of changes.retyped) {
    const { type } = change.stored;
    // A fact has no rounding of dbt's to match, so its column grows to hold the new values.
    const grows = isText(change) || (node.star !== undefined && !syncs);
    const converts = grows
      ? await valuesHarmedBy(build, batch, change.incoming, type)
      : syncs && !(await staysWide(build, table, batch, change));
    await (converts ? checkConversion(build, table, change) : checkFit(build, batch, change));
    await (converts ? convert(build, table, change.stored.name, change.incoming.type) : conform(build, batch, change));
  }
  for (const column of policy === 'ignore' ? [] : changes.added) await alter(dialect.addColumn(table, column), true);
  for (const column of syncs ? changes.removed : []) await alter(dialect.dropColumn(table, column));
  return policy === 'ignore' ? stored : incoming.map((column) => find(stored, column.name) ?? column);
}

/** Whether the select's number or time is narrower than the stored values need, so that the column keeps its type. */
async function staysWide(
  build: Build,
  table: string,
  batch: string,
  { stored, incoming }: TypeChange,
): Promise<boolean> {
  const areBoth = (isKind: (type: string) => unknown): boolean => Boolean(isKind(stored.type) && isKind(incoming.type));
  const isNarrower = build.dialect.widens(incoming.type, stored.type) && [isNumberType, isTimeType].some(areBoth);
  // One decimal can have more digits before the point and another more after it.
  const fits = isNarrower || (areBoth(decimalSize) && !(await valuesHarmedBy(build, batch, incoming, stored.type)));
  return fits && Boolean(await valuesHarmedBy(build, table, stored, incoming.type));
}

function refuseChanges({ node }: Build, { added, removed, retyped }: ColumnChanges): void {
  const changes = [
    ...(added.length ? [`new: ${listNames(added)}`] : []),
    ...(removed.length ? [`gone: ${listNames(removed)}`] : []),
    ...retyped.map(({ stored, incoming }) => `'${stored.name}' was ${stored.type} and is ${incoming.type}`),
  ];
  if (!changes.length) return;
  const message = `the columns of '${node.name}' have changed, and on_schema_change is 'fail' (${changes.join('; ')})`;
  throw node.config.error('on_schema_change', message, 'rebuild it with --full-refresh');
}

function reportIgnored(build: Build, { added, removed }: ColumnChanges): void {
  const { name } = build.node;
  if (removed.length) {
    const message = `the table '${name}' has ${listNames(removed)}, which its select no longer gives`;
    throw new StarloomError({ message, hint: HOW_TO_FOLLOW });
  }
  if (added.length) {
    const message = `the table '${name}' has no column for ${listNames(added)}, which is left out`;
    warn(build, 'ColumnLeftOut', { message, hint: HOW_TO_FOLLOW });
  }
}

async function checkConversion(build: Build, table: string, { stored, incoming }: TypeChange): Promise<void> {
  const harmed = await valuesHarmedBy(build, table, stored, incoming.type);
  if (harmed) {
    throw new StarloomError({
      message: `the column '${stored.name}' cannot go from ${stored.type} to ${incoming.type}: it holds ${harmed}`,
      hint: 'cast it back in the select, or rebuild with --full-refresh',
    });
  }
}

/** An insert casts in silence, so that 1.5 would be stored in an integer column as 2. */
async function checkFit(build: Build, batch: string, { stored, incoming }: TypeChange): Promise<void> {
  const harmed = await valuesHarmedBy(build, batch, incoming, stored.type);
  if (!harmed) return;
  const diagnostic = {
    message: `the column '${stored.name}' is stored as ${stored.type}, which cannot hold the ${incoming.type} ${harmed}`,
    hint: "cast it in the select, set on_schema_change to 'sync_all_columns', or rebuild with --full-refresh",
  };
  // dbt would round such a value, and fail on one that does not convert at all.
  const value = build.dialect.identifier(incoming.name);
  const unfit = `${batch} where ${value} is not null and ${build.dialect.tryConvert(value, incoming.type, stored.type)} is null`;
  if (policyOf(build).keepsExactTypes || (await hasRow(build, unfit))) throw new StarloomError(diagnostic);
  warn(build, 'ValueChangedByCast', diagnostic);
}
