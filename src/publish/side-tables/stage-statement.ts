import { StarloomError } from '../../errors/index.js';
import {
  type Change,
  changeOf,
  codeTokens,
  type ExistingRelation,
  folded,
  joinSql,
  keywordOf,
  locate,
  type RelationName,
  redirect,
  relationKey,
  type Sql,
  sliceSql,
  type Token,
  textOf,
  unquoted,
  withoutTexts,
} from '../../sql/index.js';
import { type Dialect, NO_RESULT, type QueryResult, WarehouseError } from '../../warehouse/index.js';
import type { StagedState } from './staged-state.js';
import type { WorkTables } from './work-tables.js';

/** A statement that changes a relation, on its way into a stage. */
export interface StagedStatement {
  readonly statement: Sql;
  readonly change: Change;
  readonly state: StagedState;
  readonly tables: WorkTables;
  readonly dialect: Dialect;
  /** Sends a text as it is. */
  send(statement: Sql): Promise<QueryResult>;
}

/** Has the statement change side tables in place of its target. */
export async function stageStatement(given: StagedStatement): Promise<QueryResult> {
  const { statement, change, state, dialect, send } = given;
  if (change.verb === 'several') {
    const message = 'this warehouse has no transactions, so a statement of a build may drop or empty only one table';
    throw new StarloomError({ message, place: locate(statement, undefined).place, hint: 'write one for each' });
  }
  const { name, existing } = await targetOf(given);
  if (change.verb === 'create') return create(given, change, name, existing);
  // The warehouse then says that it is missing, or heeds `if exists`.
  if (!existing) return send(await state.bind(statement));
  switch (change.verb) {
    case 'drop':
      await state.drop(existing);
      return NO_RESULT;
    case 'rename': {
      const to = { ...existing, identifier: storedName(change.to, dialect) };
      if (relationKey(to) !== relationKey(existing) && (await state.find(to))) throw alreadyThere(given, to);
      await state.rename(existing, to);
      return NO_RESULT;
    }
    case 'truncate':
      return stageAnew(given, `delete from ${dialect.qualified(existing)}`);
    case 'rewrite':
      return send(await aimedAt(given, await state.copyOf(existing), existing));
    default:
      return changeRows(given, existing);
  }
}

async function create(
  given: StagedStatement,
  { kind, ifThere, target }: Extract<Change, { verb: 'create' }>,
  name: RelationName,
  existing: ExistingRelation | undefined,
): Promise<QueryResult> {
  const { statement, state, tables, dialect, send } = given;
  if (existing && ifThere === 'keep') return NO_RESULT;
  if (existing && ifThere === 'fail') throw alreadyThere(given, name);
  const replacement = await tables.reserve(kind, name);
  const definition = sliceSql(statement, target.end);
  const bound = await state.bind(definition);
  const result = await send(joinSql([sliceSql(statement, 0, target.start), dialect.qualified(replacement), bound]));
  await state.replace(
    name,
    replacement,
    kind === 'view' ? { definition: definition.text, bound: textOf(bound) } : undefined,
  );
  return result;
}

async function changeRows(given: StagedStatement, table: ExistingRelation): Promise<QueryResult> {
  const { state, dialect, send } = given;
  // The warehouse then says that a view has no rows to change.
  if (table.kind !== 'table') return send(await state.bind(given.statement));
  const overlay = await state.overlayOf(table);
  const aimed = await aimedAt(given, overlay?.added ?? (await state.copyOf(table)), table);
  const change = changeOf(aimed, dialect);
  if (change?.verb === 'edit') await overlay?.move(change.alias ?? '', change.reach);
  return send(aimed);
}

/** The statement with `side` for its target, and with the staged state for all that it reads. */
async function aimedAt(given: StagedStatement, side: RelationName, table: RelationName): Promise<Sql> {
  const { statement, change, state, dialect } = given;
  const { start, end, parts } = change.target;
  const following = codeTokens(textOf(statement).slice(end), dialect)[0];
  const isEdit =
    /^\s*(update|delete|merge|with)\b/i.test(withoutTexts(textOf(statement), dialect)) && change.verb !== 'append';
  // Its conditions may name its columns with the table's name.
  const needsAlias = isEdit && (!following || ['set', 'using', 'where', 'returning'].includes(keywordOf(following)));
  const target = dialect.qualified(side) + (needsAlias ? ` as ${parts.at(-1)?.text}` : '');
  const aimed = joinSql([sliceSql(statement, 0, start), target, sliceSql(statement, end)]);
  const own = dialect.identifier(table.identifier);
  return state.bind(needsAlias ? redirect(aimed, table, own, dialect, { hasAlias: true }) : aimed);
}

function stageAnew(given: StagedStatement, statement: string): Promise<QueryResult> {
  return stageStatement({ ...given, statement, change: changeOf(statement, given.dialect) as Change });
}

/** Two parts are a schema and a name, or else a database and a name. */
async function targetOf({
  change,
  state,
  dialect,
}: StagedStatement): Promise<{ name: RelationName; existing: ExistingRelation | undefined }> {
  const { currentSchema } = state;
  const parts = change.target.parts.map((part) => storedName(part, dialect));
  const [identifier = '', schema = currentSchema.schema, database = currentSchema.database] = parts.toReversed();
  const name = { database, schema, identifier };
  const inDatabase = { database: schema, schema: currentSchema.schema, identifier };
  const existing = (await state.find(name)) ?? (parts.length === 2 ? await state.find(inDatabase) : undefined);
  return { name, existing };
}

function storedName(part: Token, dialect: Dialect): string {
  return part.kind === 'word' ? folded(part.text, dialect) : unquoted(part);
}

function alreadyThere({ statement, dialect }: StagedStatement, name: RelationName): WarehouseError {
  return new WarehouseError({ message: `${dialect.qualified(name)} already exists`, ...locate(statement, undefined) });
}
