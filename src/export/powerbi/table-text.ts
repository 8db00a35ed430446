import { isNumberType, isOfFamily, isTimeType, parseType } from '../../sql/index.js';
import type { Connector } from './connectors.js';
import { rollUpDax } from './measures.js';
import type { Field, Measure, ModelTable } from './model.js';
import { refreshPolicy } from './refresh.js';
import { type Block, described, expression, mText, objectName, property, quoted, tmdl } from './text.js';

export interface TableParts {
  readonly description: string;
  readonly measures: readonly Block[];
  readonly connector: Connector;
  /** The filter of a table that is refreshed by day. */
  readonly rangeCondition: string | undefined;
}

export function tableText(table: ModelTable, { description, measures, connector, rangeCondition }: TableParts): string {
  const query = queryOf(table, connector, rangeCondition);
  return tmdl([
    described(description, `table ${quoted(table.name)}`),
    (table.original || table.node.star?.kind === 'bridge') && 'isHidden',
    table.dateField && 'dataCategory: Time',
    rangeCondition && refreshPolicy(query),
    ...measures,
    ...table.fields.map((field) => columnBlock(table, field)),
    [`partition ${quoted(table.name)} = m`, 'mode: import', expression('source', query)],
  ]);
}

export function measureBlock(measure: Measure): Block {
  const { name, field, table } = measure;
  return [
    described(field.description, expression(`measure ${quoted(name)}`, [rollUpDax(measure, table)])),
    formatOf(measure),
  ];
}

function formatOf({ rollUp, field }: Measure): string | undefined {
  const isWhole = rollUp.startsWith('count') || (rollUp !== 'avg' && dataTypeOf(field) === 'int64');
  if (isWhole) return 'formatString: #,0';
  return isNumberType(field.source.type) ? 'formatString: #,0.00' : undefined;
}

function columnBlock({ dateField, original }: ModelTable, field: Field): Block {
  return [
    described(original ? '' : field.description, `column ${quoted(field.name)}`),
    `dataType: ${dataTypeOf(field)}`,
    field === dateField && 'isKey',
    ((field.isKey && field !== dateField) || original) && 'isHidden',
    isOfFamily(field.source.type, 'date') && 'formatString: yyyy-mm-dd',
    'summarizeBy: none',
    `sourceColumn: ${property(sourceName(field))}`,
  ];
}

/** A property is one line, so the query renames a column whose name is not. */
function sourceName({ name, source }: Field): string {
  return objectName(source.name) === source.name ? source.name : name;
}

function dataTypeOf({ source: { type } }: Field): string {
  const { family, size: precision, scale, isZoned } = parseType(type);
  if (family === 'boolean' || family === 'binary') return family;
  if (isTimeType(type) || (family === 'time' && !isZoned)) return 'dateTime';
  if (!isNumberType(type)) return 'string';
  if (family === 'integer') return 'int64';
  // Power BI's decimal has four places, and fourteen digits before them that always fit.
  return precision !== undefined && scale !== undefined && scale <= 4 && precision - scale <= 14 ? 'decimal' : 'double';
}

function queryOf({ relation, fields }: ModelTable, connector: Connector, rangeCondition: string | undefined): string[] {
  const renames = fields.flatMap((field) =>
    sourceName(field) === field.source.name ? [] : `{${mText(field.source.name)}, ${mText(field.name)}}`,
  );
  const steps = [
    ['Source', connector.source],
    ['Rows', `Source${connector.navigate(relation)}`],
  ];
  if (rangeCondition) steps.push(['InRange', `Table.SelectRows(Rows, each ${rangeCondition})`]);
  if (renames.length) steps.push(['Renamed', `Table.RenameColumns(${steps.at(-1)?.[0]}, {${renames.join(', ')}})`]);
  const lines = steps.map(([name, value], index) => `    ${name} = ${value}${index < steps.length - 1 ? ',' : ''}`);
  return ['let', ...lines, 'in', `    ${steps.at(-1)?.[0]}`];
}
