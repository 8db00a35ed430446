import { type DataNode, isDataNode, parentsOf } from '../declared.js';
import { inDependencyOrder } from '../order.js';
import { Downstream } from './downstream.js';
import type { TracedStage } from './stage.js';
import { type Marked, marked, type Report, type Trail } from './trail.js';
import { type Selection, summarises } from './walk.js';

/** Visits the descendants, each after all its parents. As on the way up, a dimension that sums the rows up is no road to a fact that reads them too. */
export async function descend(trail: Trail, first: TracedStage, chosen: Marked, report: Report): Promise<void> {
  const { manifest } = trail;
  const below = new Set([first.analysis.node]);
  const summaries = new Set<DataNode>();
  const reached = new Map<DataNode, Selection>();
  const reach = async (stage: TracedStage, rows: Marked): Promise<void> => {
    const selection = await asSelection(trail, stage, rows);
    if (selection) reached.set(stage.analysis.node, selection);
  };
  await reach(first, chosen);
  for (const node of inDependencyOrder([...manifest.nodes.values()].filter(isDataNode), manifest)) {
    const parents = parentsOf(node, manifest).filter((parent) => below.has(parent));
    if (parents.length) below.add(node);
    const isDirect = parents.some((parent) => !trail.isDimension(parent));
    const left = parents.filter((parent) => isDirect && trail.isDimension(parent) && summaries.has(parent));
    for (const parent of left)
      trail.end(parent, 'it sums these rows up, and the other rows that look it up are left out');
    if (!parents.some((parent) => reached.has(parent) && !left.includes(parent))) continue;
    await trail.visit(node, async (stage) => {
      const selections = await fromParents(trail, stage, (parent) =>
        left.includes(parent) ? undefined : reached.get(parent),
      );
      const rows = marked(stage, selections);
      if (!selections.length || !(await report(stage, rows))) return;
      if (summarises(stage.analysis.select?.relation) || parents.every((parent) => summaries.has(parent)))
        summaries.add(node);
      await reach(stage, rows);
    });
  }
}

async function asSelection({ traits }: Trail, stage: TracedStage, rows: Marked): Promise<Selection | undefined> {
  const { columns, isExact } = traits.standIns(stage.analysis.table, rows.columns ?? [...stage.columns.keys()]);
  const doubts = isExact ? rows.doubts : [...rows.doubts, `${stage.name} has no key that tells these rows from others`];
  return rows.selection ?? stage.selectBy(columns, `${stage.stored} where ${rows.condition}`, doubts);
}

/** One step down: the rows of a stage that the reached rows of its ancestors went into. */
async function fromParents(
  trail: Trail,
  stage: TracedStage,
  reached: (node: DataNode) => Selection | undefined,
): Promise<Selection[]> {
  const { node, select, reason } = stage.analysis;
  const links = await trail.linksOf(stage);
  const found: Selection[] = [];
  for (const { parent, own, theirs } of links) {
    const given = reached(parent.analysis.node);
    const selection =
      given && (await parent.selectBy(theirs, `${parent.stored} where ${parent.conditionOf(given)}`, given.doubts));
    if (selection) found.push({ ...selection, columns: own });
  }
  const declared = links.filter(({ isLookup }) => !isLookup).map(({ parent }) => parent.analysis.node);
  if (reason && parentsOf(node, trail.manifest).some((parent) => reached(parent) && !declared.includes(parent))) {
    trail.endUnanalysed(stage);
  }
  const walk = trail.walkOf(stage);
  if (!walk || !select) return found;
  const downstream = new Downstream(walk, (table) => {
    const owner = trail.analyst.ownerOf(table)?.node;
    return (owner && !declared.includes(owner) && [reached(owner) ?? []].flat()) || [];
  });
  for (const given of await downstream.follow(select.relation)) {
    const selection = await inRelation(trail, stage, given);
    if (selection) found.push(selection);
  }
  return found;
}

/** Rows of the select, told by columns that the relation holds as the select gives them. */
async function inRelation(trail: Trail, stage: TracedStage, given: Selection): Promise<Selection | undefined> {
  const { faithful, key, name, keepsHistory } = stage;
  const columns = given.columns.map((output) => stage.outputs.indexOf(output));
  if (columns.includes(-1))
    return void trail.end(name, 'its SQL gives columns that the warehouse lacks: build it again');
  const wanted = `${stage.selected} where ${stage.conditionOf({ ...given, columns })}`;
  const kept = columns.filter((index) => faithful.includes(index));
  const isFaithful = kept.length === columns.length;
  const selection =
    isFaithful && !keepsHistory
      ? { ...given, columns }
      : await stage.selectBy(
          keepsHistory ? (key ?? faithful) : [...new Set([...kept, ...(key ?? faithful)])],
          wanted,
          given.doubts,
        );
  if (!selection) return undefined;
  const { condition } = marked(stage, [selection]);
  const doubts = [...selection.doubts];
  if (!isFaithful && !key) doubts.push(`${name} has no key that tells these rows from others`);
  const { isMissing, isExtra } = await stage.compare(condition, condition);
  if (isMissing && keepsHistory) doubts.push(`${name} also holds earlier versions of these rows`);
  // What a rule drops is given by the select and is not stored.
  else if (isMissing || (isExtra && !keepsHistory && !stage.dropsRows)) {
    doubts.push(trail.unsure(`${name} does not hold just what its parents give now`));
    trail.end(name, 'it does not hold just what these rows give now: it is out of date, or keeps earlier loads');
  }
  return { ...selection, doubts };
}
