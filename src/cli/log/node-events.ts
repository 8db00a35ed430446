import type { EventOrigin, NodeDetails, NodeResult } from '../../index.js';
import { printable } from '../output/words.js';
import type { Level, LogEntry, LogLine } from './entry.js';
import { descriptionOf, hookLabel, nodeInfo, resultEvent, runResult } from './node-data.js';

type Data = Record<string, unknown>;

/** ReadWriteLock what happens to nodes into dbt's events. `emit` gets those that have no line in Starloom's own output. */
export class NodeEvents {
  /** The `run_result` of each node that has ended. */
  readonly results: Data[] = [];
  readonly #running = new Map<string, { readonly index: number; readonly startedAt: number }>();
  readonly #details = new Map<string, NodeDetails>();
  /** In this pass. */
  readonly #ended = new Set<string>();
  #count = 0;
  #total = 0;

  constructor(private readonly emit: (line: LogLine) => void) {}

  passStarted(total: number): void {
    this.#ended.clear();
    this.#count = 0;
    this.#total = total;
  }

  /**
   * Readers expect a node's start before its other events. A hook, a test that audits its node and a skipped node
   * have no start of their own, so theirs comes with their first event.
   */
  start({ node, thread }: EventOrigin, isSkipped = false): void {
    if (!node || this.#running.has(node.uniqueId)) return;
    // A command that only renders has no results to end its nodes with, and an ephemeral model has none either.
    if (!this.#total || node.materialized === 'ephemeral') return;
    const state = { index: ++this.#count, startedAt: Date.now() };
    this.#running.set(node.uniqueId, state);
    const node_info = nodeInfo(node, { ...state, status: 'started' });
    const position = { index: state.index, total: this.#total, node_info };
    const emit = (name: string, level: Level, text: string, data: Data): void =>
      this.emit({ name, level, text: printable(text), data, thread });
    if (node.resourceType === 'operation') {
      const statement = hookLabel(node);
      if (!isSkipped) emit('LogHookStartLine', 'info', `START hook ${statement}`, { ...position, statement });
      return;
    }
    emit('NodeStart', 'debug', `Began ${node.uniqueId}`, { node_info });
    if (!isSkipped)
      emit('LogStartLine', 'info', `START ${node.name}`, { ...position, description: descriptionOf(node) });
  }

  /** The entry of something that happens while a node runs, or outside every node. */
  during(origin: EventOrigin | undefined, { name, level, data }: LogEntry): LogEntry {
    const node = origin?.node;
    if (node && !this.#ended.has(node.uniqueId)) this.start(origin);
    const state = node && this.#running.get(node.uniqueId);
    const node_info = state && nodeInfo(node, { ...state, status: 'executing' });
    return { name, level, data: { ...data, node_info }, thread: origin?.thread };
  }

  /** Has `print` write the node's own line, between the events that belong around it. */
  finish(result: NodeResult, origin: EventOrigin, print: (entry: LogEntry) => void): void {
    const { node, thread } = origin;
    if (!node) return;
    const { status, uniqueId, seconds, failures, rowsAffected, dataDate, message, reason } = result;
    this.start(origin, status === 'skipped');
    const { name, data } = resultEvent(result, node, this.#total);
    const node_info = nodeInfo(node, result);
    print({
      name,
      level: status === 'error' || status === 'fail' ? 'error' : status === 'warn' ? 'warn' : 'info',
      thread,
      data: {
        index: this.#running.get(uniqueId)?.index ?? this.#count,
        total: this.#total,
        name: result.name,
        description: descriptionOf(node),
        status,
        execution_time: seconds,
        num_failures: failures,
        rows_affected: rowsAffected,
        result_message: message,
        data_date: dataDate,
        reason,
        node_info,
        ...data,
      },
    });
    const run_result = runResult(result, origin);
    this.results.push(run_result);
    this.#details.set(uniqueId, node);
    this.#ended.add(uniqueId);
    if (this.#running.delete(uniqueId) && node.resourceType !== 'operation')
      this.emit({
        name: 'NodeFinished',
        level: 'debug',
        text: `Finished ${printable(uniqueId)}`,
        thread,
        data: { node_info, run_result },
      });
  }

  /** What the closing events say of a node that has ended. */
  dataOf(result: NodeResult): Data {
    const node = this.#details.get(result.uniqueId);
    const about = { node_name: result.name, resource_type: result.resourceType, path: result.place.path };
    return { ...about, node_info: node && nodeInfo(node, result) };
  }
}
