import type { Colors } from 'picocolors/types.js';
import type { NodeResult, NodeSummary } from '../../index.js';
import { counted, printable, typeName } from './words.js';

const STATUSES = {
  success: ['OK', 'green'],
  pass: ['PASS', 'green'],
  warn: ['WARN', 'yellow'],
  fail: ['FAIL', 'red'],
  error: ['ERROR', 'red'],
  skipped: ['SKIP', 'yellow'],
  'no-op': ['NO-OP', 'dim'],
} as const;

export function statusLabel({ status }: NodeResult, colors: Colors, width = 0): string {
  const [label, color] = STATUSES[status];
  return colors[color](label.padEnd(width));
}

/** A built-in test's own words, or the short form of dbt's. */
function figureOf(failures: number, message: string | undefined): string | undefined {
  return message?.startsWith('Got ') ? counted(failures, 'result') : message;
}

/** How far a pass has come. */
export class Progress {
  readonly #running = new Map<string, string>();
  readonly #startedAt = Date.now();
  #finished = 0;

  constructor(private total: number) {}

  start({ uniqueId, name }: NodeSummary): void {
    this.#running.set(uniqueId, printable(name));
  }

  /** Gives the node's line. */
  finish(result: NodeResult, colors: Colors): string {
    this.#running.delete(result.uniqueId);
    this.#finished += 1;
    // An ephemeral model has a result only when it fails, so the plan did not count it.
    if (result.materialized === 'ephemeral') this.total += 1;
    const { status, failures, rowsAffected, seconds } = result;
    const notes = [
      status === 'error' ? result.message?.replace(/:.*/s, '') : failures === undefined ? result.message : undefined,
      failures !== undefined && result.resourceType === 'test' ? figureOf(failures, result.message) : undefined,
      rowsAffected === undefined ? undefined : counted(rowsAffected, 'row'),
      status === 'skipped' ? undefined : `${seconds.toFixed(2)} s`,
    ];
    const reason = result.reason ? colors.dim(` ran: ${printable(result.reason)}`) : '';
    const count = `${String(this.#finished).padStart(String(this.total).length)}/${this.total}`;
    const kind = (result.materialized ?? typeName(result)).padEnd(11);
    const name = printable(result.relation ?? result.name);
    const details = colors.dim(`(${printable(notes.filter(Boolean).join(', '))})`);
    return `${colors.dim(count)} ${statusLabel(result, colors, 5)} ${kind} ${name} ${details}${reason}`;
  }

  describe(): string {
    const seconds = Math.floor((Date.now() - this.#startedAt) / 1000);
    return `${this.#finished}/${this.total}, ${seconds} s  ${[...this.#running.values()].join(', ')}`;
  }
}
