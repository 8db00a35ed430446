import { lineAt, StarloomError } from '../errors/index.js';
import { movedTooFar, readSlas, type Sla, tooSlow } from '../quality/index.js';
import type { Outcome } from '../run/index.js';
import { ownSchema, recentRowCounts } from '../state/index.js';
import { keepsHistory, type NodeResult, type OpenProject, type SlaBreach } from '../workspace/index.js';

/** How many of a node's latest row counts its median is taken from. */
const RECENT = 10;

export const SLA_EVENT = 'SlaBreached';

/** Holds the nodes of a run against their `sla`. */
export class SlaWatch {
  readonly breaches: SlaBreach[] = [];
  readonly #slas: ReadonlyMap<string, Sla>;
  /** The newest first, with those of this run's earlier dates. */
  readonly #counts = new Map<string, number[]>();

  constructor(private readonly project: OpenProject) {
    this.#slas = readSlas(project.manifest);
  }

  watchesRows(uniqueId: string): boolean {
    return this.#slas.get(uniqueId)?.rowChange !== undefined;
  }

  /** Warns of the limits that a node which has run broke, and gives them in words. */
  async check({ node }: Outcome, result: NodeResult, rowCount: number | undefined): Promise<string | undefined> {
    const { uniqueId, name, dataDate, seconds, status } = result;
    const sla = this.#slas.get(uniqueId);
    if (!sla || status === 'skipped' || status === 'no-op') return undefined;
    const { call } = this.project;
    const place = lineAt(node.config.placeOf('sla') ?? node.place);
    const found = [['duration', tooSlow(sla, seconds)]] as [SlaBreach['limit'], string | undefined][];
    if (sla.rowChange !== undefined && !keepsHistory(this.project)) {
      const message = "'row_change' is not checked, since this project keeps no history";
      call.notice({ event: 'SlaNotChecked', message, place, hint: "add 'history: true' to the project file" });
    } else if (sla.rowChange !== undefined && rowCount !== undefined) {
      const earlier = this.#counts.get(uniqueId) ?? (await this.#recorded(uniqueId));
      found.push(['row_change', movedTooFar(sla, rowCount, earlier)]);
      this.#counts.set(uniqueId, [rowCount, ...earlier].slice(0, RECENT));
    }
    const broken = found.flatMap(([limit, message]) =>
      message ? { uniqueId, name, dataDate, limit, message, place } : [],
    );
    for (const { message } of broken) call.notice({ event: SLA_EVENT, message: `'${name}' ${message}`, place });
    this.breaches.push(...broken);
    return broken.map(({ message }) => message).join('; ') || undefined;
  }

  /** None where the history cannot be read, of which recording warns. */
  async #recorded(uniqueId: string): Promise<number[]> {
    const { pool, warehouse } = this.project;
    return pool
      .use((session) => recentRowCounts(session, ownSchema(warehouse), uniqueId, RECENT))
      .catch((error: unknown) => {
        if (!(error instanceof StarloomError)) throw error;
        return [];
      });
  }
}
