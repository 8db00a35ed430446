import { type BuildNode, isBuildNode, UNADJUSTED } from '../../compile/index.js';
import { isOfFamily } from '../../sql/index.js';
import { distinctNames } from '../names.js';
import { rollUpDax } from './measures.js';
import { type Measure, type ModelTable, type StarSource, warn } from './model.js';
import { type Block, daxField, described, expression, quoted, tmdl } from './text.js';

export const GROUP_TABLE = 'Adjustments';

/** For each fact that rules reach, a hidden table of its rows in the `unadjusted` scenario. */
export async function unadjustedTables(source: StarSource, tables: readonly ModelTable[]): Promise<ModelTable[]> {
  const { dag, manifest, session } = source;
  // Whatever their dates, so that the export does not depend on the day.
  const isStage = ({ rules }: BuildNode): boolean =>
    rules?.some((rule) => rule.approval && !rule.scenarios.length) ?? false;
  const stages = [...dag.nodes.values()].flatMap((node) => (isBuildNode(node) && isStage(node) ? node.uniqueId : []));
  const reachedIds = new Set([...stages, ...dag.descendants(stages)]);
  const reached = tables.filter(({ node }) => reachedIds.has(node.uniqueId));
  const distinct = distinctNames(
    ' ',
    tables.map(({ name }) => name),
  );

  const copies: ModelTable[] = [];
  for (const original of reached.filter(({ node }) => node.star?.kind === 'fact')) {
    const { name, node, fields } = original;
    const relation = {
      ...original.relation,
      database: manifest.warehouse.database,
      schema: `${manifest.warehouse.schema}_scenario_${UNADJUSTED}`,
    };
    if (!(await session.find(relation))) {
      const message = `Base reads ${relation.schema}.${relation.identifier}, which is not built`;
      warn(
        source,
        node,
        message,
        `run 'starloom scenario run ${UNADJUSTED} --compare ${node.name}' before each refresh`,
      );
    }
    for (const { node: dimension } of reached.filter((each) =>
      node.star?.lookups.some(({ target }) => target === each.node.uniqueId),
    )) {
      warn(source, node, `rules also reach '${dimension.name}', by whose adjusted rows Base is grouped`);
    }
    copies.push({ name: distinct(`${name} (${UNADJUSTED})`), node, relation, fields, original });
  }
  return copies;
}

/** The copy shares the fact's dimensions. Filters on the fact's own columns have to be carried over. */
export function baseMeasureBlock(measure: Measure, copy: ModelTable): Block {
  const filters = copy.fields
    .filter(({ isKey, source }) => !isKey && !isOfFamily(source.type, 'binary'))
    .map(({ name }) => {
      const [own, copied] = [daxField(name, measure.table.name), daxField(name, copy.name)];
      return `FILTER(ALL(${copied}), NOT ISFILTERED(${own}) || ${copied} IN FILTERS(${own}))`;
    });
  return [
    expression(`measure ${quoted(baseName(measure))}`, call('CALCULATE', [rollUpDax(measure, copy), ...filters])),
    'isHidden',
  ];
}

export function calculationGroupText(measures: readonly Measure[], copies: readonly ModelTable[]): string {
  const cases = measures.map((measure) => {
    const isAdjusted = copies.some(({ original }) => original === measure.table);
    return {
      isIt: `ISSELECTEDMEASURE(${daxField(measure.name)})`,
      base: isAdjusted ? daxField(baseName(measure)) : 'SELECTEDMEASURE()',
    };
  });
  // Any other measure is blank, since its base is not known.
  const byMeasure = (value: (base: string) => string): string[] =>
    cases.length
      ? call('SWITCH', ['TRUE()', ...cases.map(({ isIt, base }) => `${isIt}, ${value(base)}`)])
      : ['BLANK()'];
  const item = (name: string, description: string, lines: readonly string[]): Block => [
    described(description, expression(`calculationItem ${quoted(name)}`, lines)),
  ];
  return tmdl([
    `table ${GROUP_TABLE}`,
    [
      'calculationGroup',
      item(
        'Base',
        'With no rule applied.',
        byMeasure((base) => base),
      ),
      item('With Adjustments', 'As published.', ['SELECTEDMEASURE()']),
      item(
        'Variance',
        'With Adjustments, less Base.',
        byMeasure((base) => `SELECTEDMEASURE() - ${base}`),
      ),
    ],
    ['column Adjustment', 'dataType: string', 'summarizeBy: none', 'sourceColumn: Name', 'sortByColumn: Ordinal'],
    ['column Ordinal', 'dataType: int64', 'isHidden', 'summarizeBy: none', 'sourceColumn: Ordinal'],
    [`partition ${GROUP_TABLE} = calculationGroup`, 'mode: import'],
  ]);
}

function baseName({ name }: Measure): string {
  return `${name} (${UNADJUSTED})`;
}

function call(name: string, items: readonly string[]): string[] {
  return [`${name}(`, ...items.map((item, index) => `    ${item}${index < items.length - 1 ? ',' : ''}`), ')'];
}
