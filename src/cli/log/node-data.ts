import { formatDiagnostic } from '../../errors/index.js';
import type { EventOrigin, NodeDetails, NodeResult, NodeSummary } from '../../index.js';
import type { Flags } from '../flag-values.js';
import { timestamp } from './formatter.js';

type Data = Record<string, unknown>;

function finishedAt({ startedAt, seconds }: NodeResult): number {
  return Date.parse(startedAt) + Math.round(seconds * 1000);
}

/** dbt's `node_info`, for a node that has ended or that is in some `status` since `startedAt`. */
export function nodeInfo(node: NodeDetails, state: NodeResult | { status: string; startedAt: number }): Data {
  const time = (at: number | string): string => timestamp(at).slice(0, -1);
  const { database, schema, identifier } = node.location ?? {};
  const quoted = [database, schema, identifier].flatMap((part) => (part ? `"${part.replaceAll('"', '""')}"` : []));
  const isSource = node.resourceType === 'source';
  return {
    materialized: node.materialization ?? (node.resourceType === 'unit_test' ? 'unit' : ''),
    meta: node.meta,
    node_checksum: node.checksum,
    node_finished_at: 'seconds' in state ? time(finishedAt(state)) : '',
    node_name: isSource ? node.uniqueId.split('.').slice(3).join('.') : node.name,
    node_path: node.nodePath,
    node_relation: {
      alias: isSource ? '' : (identifier ?? ''),
      database: database ?? '',
      relation_name: node.relation || isSource ? quoted.join('.') : '',
      schema: schema ?? '',
    },
    node_started_at: time(state.startedAt),
    node_status: state.status,
    resource_type: node.resourceType,
    unique_id: node.uniqueId,
  };
}

export function messageOf({ problems, message, status }: NodeResult): string {
  return problems.length
    ? problems.map(formatDiagnostic).join('\n\n')
    : (message ?? (status === 'success' ? 'OK' : ''));
}

/** dbt's `run_result`. */
export function runResult(result: NodeResult, { thread, compiledAt, response = {} }: EventOrigin): Data {
  const { status, seconds, startedAt, failures = 0 } = result;
  const span = (name: string, from: string, to: string | number): Data => ({
    name,
    started_at: timestamp(from),
    completed_at: timestamp(to),
  });
  return {
    adapter_response: response,
    execution_time: seconds,
    message: messageOf(result),
    num_failures: failures,
    status,
    thread,
    timing_info: compiledAt
      ? [span('compile', startedAt, compiledAt), span('execute', compiledAt, finishedAt(result))]
      : [],
  };
}

/** Such as `sql table model main.orders`, as dbt's events describe a node. */
export function descriptionOf({ resourceType, materialized, relation, name }: NodeDetails): string {
  const kind = { model: `sql ${materialized} model`, seed: 'seed file' }[resourceType] ?? resourceType;
  return `${kind} ${relation ?? name}`;
}

/** `shop.on-run-start.0` for the node `shop-on-run-start-0`. */
export function hookLabel({ name }: NodeDetails): string {
  return name.replace(/-(on-run-(?:start|end))-(\d+)$/, '.$1.$2');
}

/** The name of the event that ends a node, and the data that is special to that event. */
export function resultEvent(result: NodeResult, node: NodeDetails, total: number): { name: string; data: Data } {
  const { status, resourceType } = result;
  const schema = node.location?.schema ?? '';
  if (resourceType === 'operation') return { name: 'LogHookEndLine', data: { statement: hookLabel(node) } };
  if (status === 'skipped')
    return { name: 'SkippingDetails', data: { node_name: node.name, resource_type: resourceType, schema } };
  switch (resourceType) {
    case 'model':
      return { name: 'LogModelResult', data: {} };
    case 'seed':
      return { name: 'LogSeedResult', data: { relation: node.location?.identifier, schema } };
    case 'snapshot':
      return { name: 'LogSnapshotResult', data: {} };
    case 'function':
      return { name: 'LogFunctionResult', data: {} };
    case 'test':
    case 'unit_test': {
      const data = { attached_node: node.attachedTo ?? '', num_failures: result.failures ?? 0, num_models: total };
      return { name: 'LogTestResult', data };
    }
    case 'source': {
      // dbt loads no files, and its tools look the node of a LogModelResult up among the models.
      if (status === 'success' || status === 'no-op') return { name: 'LogSourceLoadResult', data: {} };
      const [, , source_name, ...table] = node.uniqueId.split('.');
      return { name: 'LogFreshnessResult', data: { source_name, table_name: table.join('.') } };
    }
    default:
      return { name: 'LogNodeNoOpResult', data: {} };
  }
}

/** What `ShowNode` and `CompiledNode` say of their node. */
export function printedNode({ name, uniqueId }: NodeSummary, { inline, output = 'text' }: Flags): Data {
  return { node_name: name, unique_id: uniqueId, is_inline: inline !== undefined, output_format: output };
}
