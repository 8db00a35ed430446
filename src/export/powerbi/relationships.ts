import { type ModelTable, type Relationship, type StarSource, warn } from './model.js';
import { requireField } from './tables.js';

/**
 * One for each lookup. Power BI refuses a model in which a filter has two ways from one table to another, so a
 * relationship that would be the second way is inactive. A table's own lookups go before those of its dimensions.
 */
export function relate(source: StarSource, tables: readonly ModelTable[]): Relationship[] {
  const rank = ({ node }: ModelTable): number => ['fact', 'bridge', 'dimension'].indexOf(node.star?.kind ?? '');
  const all: Relationship[] = [];
  for (const from of tables.toSorted((a, b) => rank(a) - rank(b))) {
    for (const { target, as, key } of from.node.star?.lookups ?? []) {
      const to = tables.find(({ node }) => node.uniqueId === target);
      if (!to) continue;
      const isSecondRole = all.some((each) => each.from === from && each.to === to);
      const fields = { fromField: requireField(from, as), toField: requireField(to, key) };
      const added: Relationship = { from, to, ...fields, isActive: !isSecondRole, filtersBothWays: false };
      all.push(added);
      if (isSecondRole || !isAmbiguous(all, tables)) continue;
      added.isActive = false;
      const message = `the relationship from '${from.name}' to '${to.name}' is inactive, since it would give a filter a second way`;
      warn(source, from.node, message, 'a measure can turn it on with USERELATIONSHIP');
    }
  }
  for (const bridge of tables.filter(({ node }) => node.star?.kind === 'bridge')) openBridge(bridge, all, tables);
  return all;
}

/** Lets the far side of a bridge filter the facts, through the side that they point at. */
function openBridge(bridge: ModelTable, all: readonly Relationship[], tables: readonly ModelTable[]): void {
  const leadsToFact = (table: ModelTable): boolean =>
    table.node.star?.kind === 'fact' ||
    all.some(({ from, to, isActive }) => isActive && to === table && leadsToFact(from));
  for (const side of all.filter(({ from, to, isActive }) => isActive && from === bridge && leadsToFact(to))) {
    side.filtersBothWays = true;
    if (!isAmbiguous(all, tables)) return;
    side.filtersBothWays = false;
  }
}

function isAmbiguous(all: readonly Relationship[], tables: readonly ModelTable[]): boolean {
  const active = all.filter(({ isActive }) => isActive);
  const meetsTwice = (table: ModelTable, seen: Set<ModelTable>, cameBy?: Relationship): boolean => {
    if (seen.has(table)) return true;
    seen.add(table);
    return active.some((each) => {
      const next = each.to === table ? each.from : each.filtersBothWays && each.from === table && each.to;
      return each !== cameBy && next && meetsTwice(next, seen, each);
    });
  };
  return tables.some((table) => meetsTwice(table, new Set()));
}
