import {
  type BuildNode,
  type Compiler,
  type Fixture,
  isEphemeral,
  type SourceNode,
  type UnitTest,
  withCtes,
} from '../compile/index.js';
import { StarloomError } from '../errors/index.js';
import { parseInline, TEXT_OPTIONS } from '../project/index.js';
import type { Session } from '../session/index.js';
import { type Column, enclosed, type MappedSql, sql, writtenAt } from '../sql/index.js';
import { NativeFunction, type Value } from '../template/index.js';
import type { Cell, CellKind, QueryResult } from '../warehouse/index.js';
import { fixtureSelect, namedColumns, type Rounding, roundingsIn } from './unit-fixture.js';
import { UnitScope } from './unit-scope.js';

type Input = UnitTest['given'][number];

/** Runs a model's SQL on a unit test's rows. Gives the rows that differ, each marked `missing` or `unexpected`. */
export async function runUnitTest(
  compiler: Compiler,
  session: Session,
  model: BuildNode,
  test: UnitTest,
): Promise<QueryResult> {
  const { dialect } = session;
  const scope = new UnitScope(compiler, session, model, test.overrides);
  const ctes = [];
  for (const [index, input] of test.given.entries()) {
    const node = await inputNode(compiler, model, input);
    // SQL may refer to a table by its bare name, as in `orders.id`, so the CTE keeps dbt's name where it is free.
    const usual = `__dbt__cte__${node.relation.identifier}`;
    const name = [...scope.inputs.values()].includes(usual) ? `${usual}_${index}` : usual;
    scope.inputs.set(node.uniqueId, name);
    ctes.push({
      uniqueId: node.uniqueId,
      name: dialect.identifier(name),
      select: await inputSelect(compiler, session, node, input),
    });
  }
  await session.runScript(writtenAt(model.config.values.sqlHeader ?? '', model.config.placeOf('sql_header')));
  const actual = withCtes(await model.code.template().renderMapped(scope, TEXT_OPTIONS), ctes);

  const produced = await session.describe(actual);
  const named = namedColumns(test.expect, produced, model.name);
  const compared = named.length ? named : produced;
  const list = dialect.columnList(compared);
  const expected = fixtureSelect(dialect, test.expect, expectedColumns(compiler, test.expect, compared));
  // In one union, so that both sides have the same types.
  const { columns, rows } = await session.query(sql`
    select 'unexpected' as difference, ${list} from ${enclosed(actual)} as actual_rows
    union all
    select 'missing', ${list} from ${enclosed(expected)} as expected_rows`);
  return { columns, rows: unmatched(columns, rows), rowsAffected: undefined };
}

/** A native project's expected values are compared as they are written. dbt rounds them to the model's types. */
function expectedColumns(compiler: Compiler, fixture: Fixture, columns: readonly Column[]): readonly Column[] {
  const { dialect, project } = compiler.manifest;
  const roundings = roundingsIn(dialect, fixture, columns);
  if (!project.root.file.policy.keepsExactTypes) {
    reportRoundings(compiler, fixture, roundings);
    return columns;
  }
  return columns.map((each) => ({
    ...each,
    type: roundings.find(({ column }) => column === each)?.exactType ?? each.type,
  }));
}

function reportRoundings({ manifest }: Compiler, { place }: Fixture, roundings: readonly Rounding[]): void {
  for (const { column, value } of roundings) {
    // dbt passes such a test, so `--warn-error` must too.
    manifest.project.basis.invocation.notice({
      event: 'FixtureValueRounded',
      message: `the column '${column.name}' is ${column.type}, so the unit test rounds ${value} to fit it`,
      place,
      hint: 'write the value as the column would hold it',
    });
  }
}

/** What is left when each row is paired off with an equal one of the other side. */
function unmatched(columns: QueryResult['columns'], rows: QueryResult['rows']): (readonly Cell[])[] {
  const waiting = new Map<string, (readonly Cell[])[]>();
  for (const row of rows) {
    const key = JSON.stringify(row.map((cell, index) => comparable(cell, columns[index]?.kind)).slice(1));
    const equal = waiting.get(key) ?? [];
    if (equal.length && equal[0]?.[0] !== row[0]) equal.pop();
    else equal.push(row);
    waiting.set(key, equal);
  }
  return [...waiting].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, left]) => left);
}

/** A decimal type with no scale keeps each value's own zeros, and 8.0 is 8. */
function comparable(cell: Cell, kind: CellKind | undefined): string | null {
  if (cell === null) return null;
  return kind === 'decimal' ? String(cell).replace(/\.0*$|(\.\d*?[1-9])0+$/, '$1') : String(cell);
}

async function inputNode(
  { manifest }: Compiler,
  model: BuildNode,
  { input, place }: Input,
): Promise<BuildNode | SourceNode> {
  if (input.trim() === 'this') return model;
  let found: BuildNode | SourceNode | undefined;
  const { lookup } = manifest;
  const functions: Record<string, Value> = {
    ref: new NativeFunction('ref', ({ positional, keywords }) => {
      const [name = '', packageName = null] = positional.map(String).toReversed();
      const reference = { name, packageName, version: keywords.get('version') ?? keywords.get('v') ?? null, place };
      found = lookup.ref(reference, model.packageName);
      if (!found) throw lookup.missingRef(reference);
      return '';
    }),
    source: new NativeFunction('source', ({ positional: [source, table] }) => {
      const reference = { source: String(source), table: String(table), place };
      found = lookup.source(reference, model.packageName);
      if (!found) throw lookup.missingSource(reference);
      return '';
    }),
  };
  await parseInline(`{{ ${input} }}`, place).render({
    lookup: (name) => (Object.hasOwn(functions, name) ? functions[name] : undefined),
  });
  if (!found) throw new StarloomError({ message: "an 'input' is a ref(), a source() or this", place });
  return found;
}

/** A fixture takes its columns and types from the relation that it stands for. */
async function inputSelect(
  compiler: Compiler,
  session: Session,
  node: BuildNode | SourceNode,
  { fixture, place }: Input,
): Promise<MappedSql> {
  const { dialect } = session;
  if (typeof fixture?.rows === 'string') return fixtureSelect(dialect, fixture, []);
  const isInlined = node.resourceType !== 'source' && isEphemeral(node);
  const relation = await compiler.relationOf(node, session);
  if (!isInlined && !(await session.find(relation))) {
    throw new StarloomError({
      message: `'${node.name}' is not in the warehouse, so the types of its columns are not known`,
      place,
      hint: "build it first, with --empty if need be, or give its rows with 'format: sql'",
    });
  }
  const whole = isInlined
    ? (await compiler.compile(node, compiler.scopeFor(node, session))).sql
    : writtenAt(`select * from ${dialect.qualified(relation)}`, place);
  if (!fixture) return whole;
  const columns = await session.describe(whole);
  namedColumns(fixture, columns, node.name);
  // A finer type than the input's would give the model other types than it has in a build.
  reportRoundings(compiler, fixture, roundingsIn(dialect, fixture, columns));
  return fixtureSelect(dialect, fixture, columns);
}
