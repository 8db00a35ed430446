import { type ColumnSpec, type Constraint, Relation } from '../../compile/index.js';
import { didYouMean, StarloomError } from '../../errors/index.js';
import { immediately, NATIVE_OPTIONS, parseInline } from '../../project/index.js';
import { type Column, findColumn, joinSql, type Sql, writtenAt } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { type Build, policyOf, warn } from '../build.js';
import { encodingOf, type StorageOptions } from './design.js';

export function hasContract({ node }: Pick<Build, 'node'>): boolean {
  return node.config.values.contract.get('enforced') === true;
}

function declaredType({ node, dialect }: Build, { name, dataType, yaml }: ColumnSpec): string {
  if (!dataType) throw yaml.error(`'${name}' has no data_type, and the contract of '${node.name}' needs one`);
  const translates = node.config.values.contract.get('alias_types') !== false;
  return dialect.columnType(translates && dataType.toLowerCase() === 'string' ? 'text' : dataType);
}

/** Throws unless the select gives exactly the columns and types that the YAML declares, but for those `added` to it. */
export async function checkContract(build: Build, added: readonly string[] = []): Promise<void> {
  const { node, session, dialect, select } = build;
  if (!node.columns.length) {
    throw node.config.error('contract', `'${node.name}' has a contract and no columns`, 'list each with its data_type');
  }
  if (session.isDry) return;
  const casts = node.columns.map((column) =>
    writtenAt(`cast(null as ${declaredType(build, column)}) as ${dialect.identifier(column.name)}`, column.yaml.place),
  );
  const declared = await session.describe(joinSql(['select', joinSql(casts, ', ')], ' '));
  warnOfBareNumerics(build, declared);
  const actual = await session.describe(select);
  // Where quotes do not keep a name's case, a describe may still repeat it as it was written.
  const spelt = (name = ''): string => (dialect.foldsQuotedNames ? name.toLowerCase() : name);
  const undeclared = actual.filter(({ name }) => !declared.some((column) => spelt(column.name) === spelt(name)));
  const breach = `'${node.name}' breaks its contract`;
  const breaches = node.columns.flatMap(({ name, yaml: { place } }, index) => {
    const found = actual.find((column) => spelt(column.name) === spelt(declared[index]?.name));
    const wanted = declared[index]?.type;
    if (added.includes(name) || (found && withoutSize(dialect, found.type) === withoutSize(dialect, wanted ?? '')))
      return [];
    if (found)
      return { message: `${breach}: '${name}' is ${found.type}, not ${wanted}`, place, hint: 'cast it in the select' };
    const hint = didYouMean(
      name,
      undeclared.map((column) => column.name),
    );
    return { message: `${breach}: its select gives no '${name}'`, place, hint };
  });
  const extra = ({ name, type }: Column): { message: string; hint: string } => ({
    message: `${breach}: its select gives '${name}' (${type}), which is not declared`,
    hint: "add it under 'columns', or drop it from the select",
  });
  if (breaches.length || undeclared.length) throw new StarloomError([...breaches, ...undeclared.map(extra)]);
}

/** DuckDB takes a bare `numeric` for three decimals and Redshift for none. dbt warns even where nothing is rounded. */
function warnOfBareNumerics(build: Build, declared: readonly Column[]): void {
  const bare = build.node.columns.filter(
    ({ dataType }, index) =>
      /^\s*(numeric|decimal|number)\s*$/i.test(dataType ?? '') &&
      !(policyOf(build).keepsExactTypes && declared[index]?.type === 'numeric'),
  );
  if (!bare.length) return;
  warn(build, 'JinjaLogWarning', {
    message: `the contract of '${build.node.name}' gives no precision or scale for ${bare.map(({ name }) => `'${name}'`).join(', ')}, so the warehouse may round the values`,
    place: bare[0]?.yaml.place,
    hint: 'write both, as in numeric(18, 2)',
  });
}

/** Where dbt keeps a type's size apart, it does not compare it. */
function withoutSize(dialect: Dialect, type: string): string {
  return dialect.splitsTypeSizes ? type.replace(/\([\d,]+\)/, '') : type;
}

/** The columns that the contract declares. */
export function declaredColumns(build: Build): Column[] {
  return build.node.columns.map((column) => ({ name: column.name, type: declaredType(build, column) }));
}

/** What stands between the brackets of `create table`, with the constraints of the node's contract if it has one. */
export function tableDefinition(build: Build, wanted: readonly Column[], layout: StorageOptions): Sql {
  const { node, dialect, session } = build;
  const isBound = hasContract(build) && node.resourceType === 'model';
  const columns = wanted.map(({ name, type }) => {
    const column = isBound ? node.columns.find((each) => findColumn(wanted, each.name)?.name === name) : undefined;
    const constraints = (column?.constraints ?? []).map((each) =>
      writtenAt(constraintText(build, each, ''), each.place),
    );
    const definition = `${dialect.identifier(name)} ${type}${encodingOf(layout, name)}`;
    return joinSql([writtenAt(definition, column?.yaml.place), ...constraints], ' ');
  });
  // Where keys are only hints they cannot be renamed, and the table that this one replaces still has the name.
  const isNamed = !session.warehouse.driver.capabilities.trustedConstraints;
  const constraints = ((isBound && node.model?.constraints) || []).map((each) => {
    const text = constraintText(build, each, ` (${each.columns.join(', ')})`);
    return writtenAt(text && each.name && isNamed ? `constraint ${each.name} ${text}` : text, each.place);
  });
  return joinSql([...columns, ...constraints.filter(({ text }) => text)], ',\n');
}

/** `columns` is empty for a constraint that stands in its column's definition. */
function constraintText(build: Build, constraint: Constraint, columns: string): string {
  const { type, expression, place } = constraint;
  if (type === 'check' && expression && build.session.warehouse.driver.capabilities.trustedConstraints) return '';
  const more = expression ? ` ${expression}` : '';
  if (type === 'unique' || type === 'primary_key') return `${type.replace('_', ' ')}${more}${columns}`;
  if (type === 'not_null' && !columns) return `not null${more}`;
  const referred = type === 'foreign_key' ? (referredKey(build, constraint) ?? expression) : undefined;
  if (referred) return `${columns && `foreign key${columns} `}references ${referred}`;
  if (expression && type !== 'not_null') return type === 'check' ? `check (${expression})` : expression;
  const hint = type === 'not_null' ? 'put it under each column' : "give it an 'expression'";
  warn(build, 'ConstraintNotSupported', { message: `this ${type} constraint has no effect`, place, hint });
  return '';
}

export function referredKey({ scope, dialect }: Build, { to, toColumns, place }: Constraint): string | undefined {
  if (!to) return undefined;
  const relation = Relation.expect(
    immediately(parseInline(`{{ ${to} }}`, place).renderNative(scope, NATIVE_OPTIONS)),
    "'to'",
  );
  // A foreign key stays within its database, and DuckDB refuses the database's name in one.
  const table = dialect.qualified({ ...relation.name, database: null });
  return toColumns.length ? `${table} (${toColumns.join(', ')})` : table;
}

/** Frees the node's table of the foreign keys that point at it, without which it cannot be replaced. */
export async function releaseForeignKeys(build: Build): Promise<void> {
  const { session, dialect, node, scope } = build;
  const { manifest, selected } = scope.compiler;
  const query = dialect.referringTables?.(node.relation);
  for (const [name] of query ? (await session.query(query)).rows : []) {
    const relation = { ...node.relation, identifier: String(name) };
    const table = dialect.qualified(relation);
    await session.query(dialect.create('table', relation, `select * from ${table}`));
    const isRebuilt = selected.some((id) => {
      const other = manifest.nodes.get(id);
      return (
        other?.resourceType === 'model' &&
        other.relation.identifier === name &&
        other.config.values.materialized === 'table'
      );
    });
    if (isRebuilt) continue;
    const message = `${table} refers to '${node.name}', so it keeps its rows and loses its constraints`;
    warn(build, 'ConstraintsDropped', { message, hint: 'rebuild it to get them back' });
  }
}
