import { Problems } from '../errors/index.js';
import type { Binding } from '../publish/index.js';
import { Dict } from '../template/index.js';
import { Config } from './config/config.js';
import { type Hook, setting } from './config/setting.js';
import { isFileSource } from './file-source.js';
import { NodeLookup } from './lookup.js';
import type { Manifest } from './manifest.js';
import { type BuildNode, type Constraint, isBuildNode, isEphemeral, type Node } from './nodes.js';
import type { Rule } from './rules/rule.js';

const HOOKS = ['pre-hook', 'post-hook'] as const;
/** A view would follow the base's later builds and stand in their way, and files would be the base's own. */
const MADE_TABLES = ['view', 'materialized_view', 'external'];
const CHANGES_OWN_TABLE =
  /^\s*(delete\s+from|update|insert\s+into|merge\s+into|alter\s+table)\s+\{\{-?\s*this\s*-?\}\}[^;]*;?\s*$/i;

/** Some nodes, to be built beside the rest and with other rules. */
export interface Apart {
  readonly schema: string;
  /** Where each of them is built and read. */
  readonly binding: Binding;
  rulesOf(node: BuildNode): readonly Rule[];
}

/** Whether it is one statement that changes the node's own table, wherever that is built. */
export function staysWithNode({ sql }: Hook): boolean {
  return CHANGES_OWN_TABLE.test(sql);
}

/** A manifest whose run writes nothing where the given one's does. The other nodes are read where they are. */
export function setApart(manifest: Manifest, apart: Apart): Manifest {
  const nodes = [...manifest.nodes.values()]
    .filter(({ resourceType }) => resourceType !== 'operation')
    .map((node) => varied(node, apart));
  return {
    ...manifest,
    nodes: new Map(nodes.map((node) => [node.uniqueId, node])),
    lookup: new NodeLookup(nodes, manifest.project),
  };
}

function varied(node: Node, apart: Apart): Node {
  if (isFileSource(node)) {
    return { ...node, files: { ...node.files, landing: { ...node.files.landing, schema: apart.schema } } };
  }
  if (!isBuildNode(node)) return node;
  if (node.resourceType === 'test') {
    return {
      ...node,
      config: node.config.with([setting('store_failures_as', 'ephemeral', node.place)], new Problems()),
    };
  }
  const relation = apart.binding.placeOf(node.uniqueId);
  if (!relation) return node;
  const rules = apart.rulesOf(node);
  return {
    ...node,
    relation,
    rules: rules.length ? rules : undefined,
    config: configOf(node, rules.length > 0),
    columns: node.columns.map((column) => ({ ...column, constraints: unbound(column.constraints) })),
    model: node.model && { ...node.model, constraints: unbound(node.model.constraints) },
  };
}

function configOf(node: BuildNode, isStage: boolean): Config {
  const { config, place } = node;
  const isMadeTable = MADE_TABLES.includes(config.values.materialized ?? '') || (isStage && isEphemeral(node));
  const hooks = HOOKS.flatMap((key) =>
    config
      .hooks(key)
      .filter(staysWithNode)
      .map(({ sql, transaction, place: written }) => setting(key, Dict.of({ sql, transaction }), written)),
  );
  const settings = [
    ...[...config.given].filter(({ key }) => !HOOKS.some((each) => each === key)),
    ...hooks,
    // Only a table takes audit columns, and this one must have the columns of the base's relation.
    ...(isMadeTable ? [setting('materialized', 'table', place), setting('audit_columns', false, place)] : []),
  ];
  return new Config(node.resourceType, settings, new Problems());
}

/** A foreign key would bind the table that it leads to, which may be the base's. */
function unbound(constraints: readonly Constraint[]): Constraint[] {
  return constraints.filter(({ type }) => type !== 'foreign_key');
}
