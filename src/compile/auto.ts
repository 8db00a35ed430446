import type { Problems } from '../errors/index.js';
import { withoutTexts } from '../sql/index.js';
import { setting } from './config/setting.js';
import { NodeLookup } from './lookup.js';
import type { Manifest } from './manifest.js';
import { type BuildNode, isEphemeral, isReferable, type Node } from './nodes.js';
import { renderOffline } from './render-offline.js';

const AGGREGATE_CALL =
  /\b(?:sum|count\w*|avg|mean|min|max|median|mode|product|stddev\w*|var_\w+|variance|\w+_agg|listagg|list|any_value|arg_?m(?:in|ax)|(?:min|max)_by|bool_(?:and|or)|every|(?:approx|quantile|percentile)\w*)\s*(?=\()/gi;

/** Settles each `materialized: auto` as a view or a table, so that nothing after loading meets the word. */
export function withAutoSettled(manifest: Manifest, problems: Problems): Manifest {
  const isAuto = (node: Node): node is BuildNode =>
    node.resourceType === 'model' && node.config.values.materialized === 'auto';
  const open = [...manifest.nodes.values()].filter(isAuto);
  if (!open.length) return manifest;
  const children = new Map<string, BuildNode[]>();
  for (const node of [...manifest.nodes.values()].filter(isReferable)) {
    for (const parent of node.parents) children.set(parent, [...(children.get(parent) ?? []), node]);
  }

  function needsTable(node: BuildNode): boolean {
    // An ephemeral model is a part of each select that reads it.
    const readers = new Set(children.get(node.uniqueId));
    for (const reader of readers)
      if (isEphemeral(reader)) for (const next of children.get(reader.uniqueId) ?? []) readers.add(next);
    const all = [...readers];
    if (node.config.values.checkpoint || all.filter((reader) => !isEphemeral(reader)).length > 1) return true;
    return all.some((reader) => aggregates(renderOffline(manifest, reader)?.sql ?? reader.code.raw));
  }

  const nodes = new Map(manifest.nodes);
  for (const node of open) {
    // Checked only here, since a dbt project may have a config of its own by that name.
    if (typeof (node.config.get('checkpoint') ?? false) !== 'boolean') {
      problems.error({ message: "'checkpoint' must be true or false", place: node.config.placeOf('checkpoint') });
    }
    const choice = setting(
      'materialized',
      needsTable(node) ? 'table' : 'view',
      node.config.placeOf('materialized') ?? node.place,
    );
    nodes.set(node.uniqueId, { ...node, config: node.config.with([choice], problems) });
  }
  return { ...manifest, nodes, lookup: new NodeLookup(nodes.values(), manifest.project) };
}

/** By its words: loading a project opens no parser, and a wrong choice here changes no figure. */
function aggregates(sql: string): boolean {
  const code = withoutTexts(sql).replace(/"[^"]*"/g, '_');
  const isWindow = (start: number): boolean => /^\s*over\b/i.test(code.slice(afterCall(code, start)));
  return (
    /\bgroup\s+by\b/i.test(code) ||
    [...code.matchAll(AGGREGATE_CALL)].some((call) => !isWindow(call.index + call[0].length))
  );
}

/** Where the brackets that open at `start` end, with any `filter (…)` after them. */
function afterCall(code: string, start: number): number {
  let end = start;
  for (let depth = 0; end < code.length && (depth > 0 || end === start); end++) {
    depth += Number(code[end] === '(') - Number(code[end] === ')');
  }
  const [more] = /^\s*(?:filter|within\s+group)\s*(?=\()/i.exec(code.slice(end)) ?? [];
  return more ? afterCall(code, end + more.length) : end;
}
