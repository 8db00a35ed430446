import { checksumOf, isBuildNode, type Node } from '../compile/index.js';
import { maskSecrets } from '../errors/index.js';
import { threadName } from '../project/index.js';
import { currentWork, type Outcome, responseOf } from '../run/index.js';
import { toPlain } from '../template/index.js';
import type { EventOrigin, NodeDetails } from './events.js';
import { summarizeWithout } from './results.js';

/** Each statement of a node has two events, and a checksum takes time. */
const known = new WeakMap<Node, NodeDetails>();

export function originOf(secrets: readonly string[], given?: Node, outcome?: Outcome): EventOrigin {
  const node = given ?? currentWork()?.node;
  if (node && !known.has(node)) known.set(node, detailsOf(secrets, node));
  return {
    thread: outcome?.thread ?? threadName(),
    node: node && known.get(node),
    compiledAt: outcome?.compiledAt?.toISOString(),
    response: outcome && responseOf(outcome),
  };
}

function detailsOf(secrets: readonly string[], node: Node): NodeDetails {
  const masked = <T>(value: T): T =>
    JSON.parse(
      JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each)),
      (_, each) => (typeof each === 'string' ? maskSecrets(each, secrets) : each),
    );
  const code = isBuildNode(node) ? node : undefined;
  const name = code?.relation ?? (node.resourceType === 'source' ? node.relation : undefined);
  return {
    ...summarizeWithout(secrets, node),
    meta: masked(toPlain(node.config.get('meta') ?? null) ?? {}) as NodeDetails['meta'],
    checksum: code ? checksumOf(code).checksum : '',
    path: node.originalPath,
    materialization: code?.config.values.materialized,
    location: name && masked({ database: name.database, schema: name.schema, identifier: name.identifier }),
    attachedTo: code?.genericTest?.attachedTo ?? undefined,
  };
}
