import { conditionOn } from '../adjust/index.js';
import { type BuildNode, nodeCall, type SourceNode, verbatim } from '../compile/index.js';
import { OPERATORS } from '../definitions/index.js';
import { didYouMean, StarloomError } from '../errors/index.js';
import type { Column } from '../sql/index.js';
import { fromPlain, toRepr } from '../template/index.js';
import type { Dialect } from '../warehouse/index.js';
import type { ConditionForm, FormOf, ModelForm } from './forms.js';
import { starConfig } from './star-config.js';

const INDENT = '    ';

export interface Input {
  readonly node: BuildNode | SourceNode;
  readonly columns: readonly Column[];
}

/** What a form is read against. */
export interface Surroundings {
  readonly project: string;
  readonly dialect: Dialect;
  /** A node with its columns, by unique id. */
  inputOf(id: string): Input;
  /** A name as the SQL is to have it, in quotes only where it needs them. */
  spelled(name: string): string;
}

interface Select {
  readonly config?: Record<string, unknown>;
  readonly list: readonly string[];
  /** The alias of the first node. */
  readonly alias?: string;
  readonly joins?: readonly string[];
  readonly groupBy?: readonly string[];
}

type Drawn = Exclude<ModelForm, { kind: 'sql' }>;

/** The file of a model that was made with a form. All that was typed is text in it, to Jinja and to SQL. */
export function modelText(form: Drawn, around: Surroundings): string {
  const from = around.inputOf(form.node);
  const { config = {}, list, alias, joins = [], groupBy = [] } = selectOf(form, from, around);
  const settings = {
    ...('materialized' in form && form.materialized && { materialized: form.materialized }),
    ...config,
  };
  const conditions = form.conditions.map((each) => conditionText(each, from, around, alias));
  const lines = [
    ...configLines(settings),
    ...(list.length ? ['select', list.map((item) => INDENT + verbatim(item)).join(',\n')] : ['select *']),
    `from {{ ${nodeCall(from.node, around.project)} }}${alias ? ` as ${verbatim(alias)}` : ''}`,
    ...joins,
    ...(conditions.length ? [`where ${conditions.join(`\n${INDENT}and `)}`] : []),
    ...(groupBy.length ? [`group by ${groupBy.map(verbatim).join(', ')}`] : []),
  ];
  return `${lines.join('\n')}\n`;
}

/** The condition as a line of a template. */
export function conditionText(condition: ConditionForm, input: Input, around: Surroundings, alias?: string): string {
  const { operator, values } = condition;
  const column = columnOf(input, condition.field);
  const count = { none: 0, one: 1, pair: 2, list: Math.max(values.length, 1) }[OPERATORS[operator]];
  if (values.length !== count) throw new StarloomError(`'${column.name} ${operator}' lacks a value, or has too many`);
  const name = (alias ? `${alias}.` : '') + around.spelled(column.name);
  return verbatim(conditionOn(around.dialect, column, condition, name));
}

export function columnOf({ node, columns }: Input, name: string): Column {
  const column = columns.find((each) => each.name === name);
  if (column) return column;
  if (!name) throw new StarloomError(`choose a column of '${node.name}'`);
  const names = columns.map((each) => each.name);
  throw new StarloomError({ message: `'${node.name}' has no column '${name}'`, hint: didYouMean(name, names) });
}

function configLines(config: Record<string, unknown>): string[] {
  const given = Object.entries(config).map(([key, value]) => {
    const isLong = Array.isArray(value) && typeof value[0] === 'object';
    const items = isLong && value.map((item) => `${INDENT}${INDENT}${toRepr(fromPlain(item))},\n`);
    return `${key}=${items ? `[\n${items.join('')}${INDENT}]` : toRepr(fromPlain(value))}`;
  });
  if (!given.length) return [];
  const line = `{{ config(${given.join(', ')}) }}`;
  return [line.length <= 80 ? line : `{{ config(\n${given.map((each) => INDENT + each).join(',\n')}\n) }}`, ''];
}

function selectOf(form: Drawn, from: Input, around: Surroundings): Select {
  const spelled = (name: string): string => around.spelled(columnOf(from, name).name);
  if (form.kind === 'join') return joinOf(form, from, around);
  if (form.kind === 'aggregate') return aggregateOf(form, spelled, around);
  if (form.kind === 'filter') return { list: form.columns.map(spelled) };
  const { config, needed } = starConfig(form, around);
  for (const name of needed) columnOf(from, name);
  return { config, list: form.columns.length ? [...new Set([...needed, ...form.columns])].map(spelled) : [] };
}

function aggregateOf(form: FormOf<'aggregate'>, spelled: (name: string) => string, around: Surroundings): Select {
  if (!form.by.length && !form.measures.length) throw new StarloomError('choose columns to group by, or add a measure');
  const measures = form.measures.map(({ rollUp, column, name }) => {
    const value = rollUp === 'count' && !column ? '*' : spelled(column);
    const own = { avg: around.dialect.average(value), count_distinct: `count(distinct ${value})` };
    const sql = rollUp === 'avg' || rollUp === 'count_distinct' ? own[rollUp] : `${rollUp}(${value})`;
    return { sql, name: name || measureName(rollUp, column), rollUp };
  });
  refuseRepeats([...form.by, ...measures.map(({ name }) => name)]);
  const by = form.by.map(spelled);
  // A sum of averages or of distinct counts would mean nothing in a preview.
  const totals = measures.map(({ name, rollUp }) => [
    name,
    { count: 'sum', count_distinct: 'max' }[rollUp as string] ?? rollUp,
  ]);
  return {
    config: {
      ...(by.length > 0 && !form.by.some((name) => name.includes(',')) && { row_key: form.by }),
      ...(totals.some(([, rollUp]) => rollUp !== 'sum') && { measures: Object.fromEntries(totals) }),
    },
    list: [...by, ...measures.map(({ sql, name }) => `${sql} as ${around.spelled(name)}`)],
    groupBy: by,
  };
}

/** As a fact's aggregates name theirs. */
function measureName(rollUp: string, column: string): string {
  return column ? `${rollUp}_${column}` : 'record_count';
}

function joinOf(form: FormOf<'join'>, from: Input, around: Surroundings): Select {
  if (!form.joins.length) throw new StarloomError('add a node to join');
  const { spelled } = around;
  const [aliases, names] = [new Set<string>(), new Set<string>()];
  const all = from.columns.map(({ name }) => name);
  const sides = [{ node: form.node, columns: form.columns.length ? form.columns : all }, ...form.joins].map((side) => {
    const input = around.inputOf(side.node);
    const alias = spelled(claim(aliases, input.node.name));
    return { ...side, input, alias, cell: (name: string): string => `${alias}.${spelled(columnOf(input, name).name)}` };
  });
  const list = sides.flatMap(({ input, columns, cell }) =>
    columns.map((name) => {
      const own = claim(names, name, `${input.node.name}_${name}`);
      return own === name ? cell(name) : `${cell(name)} as ${spelled(own)}`;
    }),
  );
  const joins = form.joins.flatMap(({ keepsUnmatched, onto, on }, index) => {
    const [left, right] = [sides[Math.min(onto, index)], sides[index + 1]];
    if (!left || !right || !on.length)
      throw new StarloomError(`choose the columns to join '${right?.input.node.name}' on`);
    const matches = on.map(([theirs, own]) => verbatim(`${right.cell(own)} = ${left.cell(theirs)}`));
    const call = nodeCall(right.input.node, around.project);
    return [
      `${keepsUnmatched ? 'left' : 'inner'} join {{ ${call} }} as ${verbatim(right.alias)}`,
      `${INDENT}on ${matches.join(`\n${INDENT}and `)}`,
    ];
  });
  return { list, alias: sides[0]?.alias, joins };
}

/** The first name if it is free, else the second, with a number if need be. */
function claim(taken: Set<string>, name: string, other = name): string {
  let free = taken.has(name.toLowerCase()) ? other : name;
  for (let number = 2; taken.has(free.toLowerCase()); number++) free = `${other}_${number}`;
  taken.add(free.toLowerCase());
  return free;
}

function refuseRepeats(names: readonly string[]): void {
  const folded = names.map((name) => name.toLowerCase());
  const repeated = names.find((_, at) => folded.indexOf(folded[at] ?? '') !== at);
  if (repeated !== undefined) throw new StarloomError(`two columns would be named '${repeated}'`);
}
