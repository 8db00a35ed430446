import { isIncremental, unknownKey } from '../../compile/index.js';
import { type DataNode, nameOf, parentsOf } from '../declared.js';
import { inDependencyOrder } from '../order.js';
import { inputsOf } from '../sql/inputs.js';
import type { Relation } from '../sql/relations.js';
import type { TracedStage } from './stage.js';
import { type Marked, marked, type Report, type Trail } from './trail.js';
import { Upstream } from './upstream.js';
import { type Selection, summarises } from './walk.js';

type Found = [parent: DataNode, selection: Selection];

/** Rows that wait to be visited. `dimension` is set where they were reached through one. */
interface Waiting {
  readonly selection: Selection;
  readonly dimension?: { readonly name: string; readonly isSummary: boolean } | undefined;
}

/**
 * Visits the ancestors, each after all its children. A dimension may be made from the very rows that look it up, as a
 * calendar is from every deal's date. Going back into those would make every deal a part of each total, so there the
 * direct rows alone count.
 */
export async function ascend(trail: Trail, first: TracedStage, chosen: Marked, report: Report): Promise<void> {
  const order = inDependencyOrder([first.analysis.node], trail.manifest).reverse();
  const waiting = new Map<DataNode, Waiting[]>(order.map((node) => [node, []]));
  for (const node of order) {
    const all = waiting.get(node) ?? [];
    waiting.delete(node);
    if (node !== order[0] && !all.length) continue;
    const isDirect = !all.length || all.some(({ dimension }) => !dimension);
    const kept = all.filter(({ dimension }) => !isDirect || !dimension?.isSummary);
    for (const { dimension } of all.filter((each) => !kept.includes(each))) {
      trail.end(
        dimension?.name ?? '',
        `it is looked up, and the other rows of ${nameOf(node)} that it sums up are left out`,
      );
    }
    await trail.visit(node, async (stage) => {
      const rows =
        stage === first
          ? chosen
          : marked(
              stage,
              kept.map(({ selection }) => selection),
            );
      if ((stage !== first && !(await report(stage, rows))) || node.resourceType === 'source') return;
      const through = isDirect
        ? stage !== first && trail.isDimension(node)
          ? { name: stage.name, isSummary: false }
          : undefined
        : kept[0]?.dimension;
      const isSummary =
        summarises(stage.analysis.select?.relation) || (!isDirect && kept.every((each) => each.dimension?.isSummary));
      for (const [parent, selection] of await toParents(trail, stage, withoutUnknownMember(stage, rows))) {
        const list = waiting.get(parent);
        if (list) list.push({ selection, dimension: through && { ...through, isSummary } });
        else trail.end(node, `it reads ${nameOf(parent)} without ref() or source()`);
      }
    });
  }
}

/** Starloom adds that row, so no row of a parent made it. */
function withoutUnknownMember(stage: TracedStage, rows: Marked): Marked {
  const { node } = stage.analysis;
  const star = node.resourceType === 'model' ? node.star : undefined;
  if (star?.kind !== 'dimension' || !star.hasUnknownMember) return rows;
  const index = stage.indexOf(star.key.name);
  if (index < 0) return rows;
  return { ...rows, condition: `(${rows.condition}) and ${stage.quoted([index])} <> ${unknownKey(star.key.type)}` };
}

/** One step up: the rows of a stage's parents that made some of its rows. */
async function toParents(trail: Trail, stage: TracedStage, rows: Marked): Promise<Found[]> {
  const { node, reason } = stage.analysis;
  const links = await trail.linksOf(stage);
  const found: Found[] = [];
  for (const { parent, own, theirs, isLookup } of links) {
    const isFound = isLookup ? ` and ${stage.quoted(own)} is not null` : '';
    const selection = await stage.selectBy(own, `${stage.stored} where (${rows.condition})${isFound}`, rows.doubts);
    if (selection) found.push([parent.analysis.node, { ...selection, columns: theirs }]);
  }
  const declared = links.filter(({ isLookup }) => !isLookup).map(({ parent }) => parent.analysis.node);
  if (parentsOf(node, trail.manifest).every((parent) => declared.includes(parent))) return found;
  if (reason) trail.endUnanalysed(stage);
  for (const [table, selection] of await bySql(trail, stage, rows)) {
    const owner = trail.analyst.ownerOf(table)?.node;
    if (owner && !declared.includes(owner)) found.push([owner, selection]);
    else if (!owner && table.kind === 'table')
      trail.end(node, `it reads ${table.name.identifier}, which is none of its parents`);
  }
  return found;
}

async function bySql(trail: Trail, stage: TracedStage, rows: Marked): Promise<[Relation, Selection][]> {
  const { node, select } = stage.analysis;
  const walk = trail.walkOf(stage);
  const selection = walk && (await inSelect(trail, stage, rows));
  if (!walk || !select || !selection) return [];
  const condition = stage.conditionOf(selection);
  const { isMissing, isExtra } = await stage.compare(stage.keepsHistory ? rows.condition : condition, condition);
  const doubts = [...selection.doubts];
  const isKept = stage.keepsHistory || (node.resourceType === 'model' && isIncremental(node));
  if (isMissing) {
    const what = isKept
      ? 'holds rows from another load, which its SQL does not give now'
      : 'is out of date against its parents';
    doubts.push(trail.unsure(`${stage.name} ${what}`));
    trail.end(
      node,
      isKept
        ? `some of these rows are from another load, and its SQL does not give them now${node.dependencies.readsDataDate ? '. Pass their --data-date' : ''}`
        : 'some of these rows are not what its parents give now: build it again',
    );
  } else if (isExtra) doubts.push(`the parents of ${stage.name} give more such rows than it holds`);

  const upstream = new Upstream(walk);
  await upstream.follow(select.relation, {
    ...selection,
    columns: selection.columns.map((index) => stage.outputs[index] ?? 0),
    doubts,
  });
  return isMissing && isKept ? [...upstream.found, ...(await byCopies(trail, stage, rows, doubts))] : upstream.found;
}

/** The same rows, told by columns that the select gives as the relation holds them. */
async function inSelect({ store }: Trail, stage: TracedStage, rows: Marked): Promise<Selection | undefined> {
  const { faithful, key, keepsHistory } = stage;
  const wanted = `${stage.stored} where ${rows.condition}`;
  const kept = (rows.columns ?? []).filter((index) => faithful.includes(index));
  if (keepsHistory) return stage.selectBy(key ?? faithful, wanted, rows.doubts);
  if (kept.length === rows.columns?.length && !stage.dropsRows)
    return rows.selection ?? stage.selectBy(kept, wanted, rows.doubts);
  const count = await store.count(wanted);
  let selection: Selection | undefined;
  // A declared key need not be unique: a load may replace a whole day by it.
  for (const columns of key ? [[...new Set([...kept, ...key])], faithful] : [faithful]) {
    selection = await stage.selectBy(columns, wanted, rows.doubts);
    if (!selection || (await store.count(`${stage.stored} where ${stage.conditionOf(selection)}`)) === count)
      return selection;
  }
  return (
    selection && {
      ...selection,
      doubts: [...rows.doubts, `${stage.name} has no key that tells these rows from others`],
    }
  );
}

/** For rows that another date's select gave: the parents' rows that agree with them in every column that is copied. */
async function byCopies(
  { store }: Trail,
  stage: TracedStage,
  rows: Marked,
  doubts: readonly string[],
): Promise<[Relation, Selection][]> {
  const { faithful, analysis } = stage;
  const copies = new Map<Relation, { own: number; theirs: number }[]>();
  for (const own of faithful) {
    for (const { table, column, isCopy } of analysis.select
      ? inputsOf(analysis.select.relation, stage.outputs[own] ?? 0)
      : []) {
      if (isCopy) copies.set(table, [...(copies.get(table) ?? []), { own, theirs: table.columns.indexOf(column) }]);
    }
  }
  const wanted = await stage.selectBy(faithful, `${stage.stored} where ${rows.condition}`, doubts);
  const given =
    wanted && (await stage.selectBy(faithful, `${stage.selected} where ${stage.conditionOf(wanted)}`, doubts));
  const earlier = `${stage.stored} where (${rows.condition}) and ${store.not(given ? stage.conditionOf(given) : 'false')}`;
  const found: [Relation, Selection][] = [];
  for (const [table, pairs] of copies) {
    const selection = await stage.selectBy(
      pairs.map(({ own }) => own),
      earlier,
      doubts,
    );
    if (selection) found.push([table, { ...selection, columns: pairs.map(({ theirs }) => theirs) }]);
  }
  return found;
}
