import type { Node } from '../../compile/index.js';
import { distinctNames, plainName } from '../names.js';
import type { ExportedFile } from '../write.js';
import { baseMeasureBlock, calculationGroupText, GROUP_TABLE, unadjustedTables } from './adjustments.js';
import { type Connector, connectorOf } from './connectors.js';
import { measuresOf } from './measures.js';
import type { Relationship, StarSource } from './model.js';
import { RANGE_PARAMETERS, rangeCondition } from './refresh.js';
import { relate } from './relationships.js';
import { reportFiles } from './report.js';
import { measureBlock, tableText } from './table-text.js';
import { readTables } from './tables.js';
import { type Block, mText, quoted, tmdl } from './text.js';

const PROPERTIES = {
  $schema:
    'https://developer.microsoft.com/json-schemas/fabric/item/semanticModel/definitionProperties/1.0.0/schema.json',
  version: '4.0',
  settings: {},
};

/** A Power BI project: the folder of a semantic model, and a report over it. */
export async function powerBiFiles(source: StarSource, selected: readonly Node[]): Promise<ExportedFile[]> {
  const connector = connectorOf(source);
  // Tables and parameters are all queries, and the engine keeps `Measures` for itself.
  const reserved = [...Object.keys({ ...connector.parameters, ...RANGE_PARAMETERS }), 'Measures', GROUP_TABLE];
  const tables = await readTables(source, selected, reserved);
  const copies = await unadjustedTables(source, tables);
  const relationships = relate(source, tables);
  for (const copy of copies)
    relationships.push(
      ...relationships.filter(({ from }) => from === copy.original).map((each) => ({ ...each, from: copy })),
    );
  const measures = measuresOf(tables);

  const texts = new Map<string, string>();
  let hasRanges = false;
  for (const table of tables) {
    const condition = await rangeCondition(source, table);
    hasRanges ||= condition !== undefined;
    const own = measures.filter((measure) => measure.table === table);
    const parts = {
      description: source.mask(table.node.description),
      measures: own.map(measureBlock),
    };
    texts.set(table.name, tableText(table, { ...parts, connector, rangeCondition: condition }));
    const copy = copies.find(({ original }) => original === table);
    if (!copy) continue;
    const bases = own.map((measure) => baseMeasureBlock(measure, copy));
    texts.set(copy.name, tableText(copy, { description: '', measures: bases, connector, rangeCondition: condition }));
  }
  if (copies.length) texts.set(GROUP_TABLE, calculationGroupText(measures, copies));

  const fileName = distinctNames('_');
  const definition = [
    ['database', tmdl(['database', 'compatibilityLevel: 1567'])],
    ['model', modelText([...texts.keys()], copies.length > 0)],
    ['expressions', parametersText(source, connector, hasRanges)],
    ...(relationships.length ? [['relationships', relationshipsText(relationships)]] : []),
    ...[...texts].map(([name, text]) => [`tables/${fileName(plainName(name))}`, text]),
  ];
  const project = plainName(source.manifest.project.root.name);
  const folder = `${project}.SemanticModel`;
  return [
    { path: `${folder}/definition.pbism`, text: `${JSON.stringify(PROPERTIES, null, 2)}\n` },
    ...definition.map(([name, text = '']) => ({ path: `${folder}/definition/${name}.tmdl`, text })),
    ...reportFiles(project, folder),
  ];
}

function modelText(tables: readonly string[], hasGroup: boolean): string {
  return tmdl(
    [
      'model Model',
      'culture: en-US',
      'defaultPowerBIDataSourceVersion: powerBI_V3',
      'sourceQueryCulture: en-US',
      // A calculation group requires it.
      hasGroup && 'discourageImplicitMeasures',
    ],
    'annotation __PBI_TimeIntelligenceEnabled = 0',
    tables.map((name) => `ref table ${quoted(name)}`).join('\n'),
  );
}

function parametersText({ mask }: StarSource, { parameters }: Connector, hasRanges: boolean): string {
  const parameter = (name: string, value: string, type: string): Block =>
    `expression ${name} = ${value} meta [IsParameterQuery = true, Type = "${type}", IsParameterQueryRequired = true]`;
  return tmdl(
    ...Object.entries(parameters).map(([name, value]) => parameter(name, mText(mask(value)), 'Text')),
    ...Object.entries(hasRanges ? RANGE_PARAMETERS : {}).map(([name, value]) => parameter(name, value, 'DateTime')),
  );
}

function relationshipsText(relationships: readonly Relationship[]): string {
  const distinct = distinctNames(' ');
  return tmdl(
    ...relationships.map(
      ({ from, fromField, to, toField, isActive, filtersBothWays }): Block => [
        `relationship ${quoted(distinct(plainName(`${from.name}_${fromField.name}`).replaceAll('.', '_')))}`,
        !isActive && 'isActive: false',
        filtersBothWays && 'crossFilteringBehavior: bothDirections',
        `fromColumn: ${quoted(from.name)}.${quoted(fromField.name)}`,
        `toColumn: ${quoted(to.name)}.${quoted(toField.name)}`,
      ],
    ),
  );
}
