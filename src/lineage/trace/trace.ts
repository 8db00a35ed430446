import type { Manifest, PassOptions } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import type { Session } from '../../session/index.js';
import type { Column } from '../../sql/index.js';
import { type DataNode, nameOf } from '../declared.js';
import { chosenRows } from './chosen-rows.js';
import { descend } from './from-parents.js';
import { hasEquality } from './keys.js';
import { ascend } from './to-parents.js';
import { type Report, Trail } from './trail.js';

/** The traced rows of one node. */
export interface TraceStep {
  readonly node: DataNode;
  /** What follows `from` to give them. It holds only while the step is visited. */
  readonly rows: string;
  readonly columns: readonly Column[];
  /** Quoted columns that put the rows in a steady order. */
  readonly order: readonly string[];
  readonly count: number;
  /** A superset has every row that belongs, and perhaps others. Under `unsure`, some may be missing too. */
  readonly certainty: 'exact' | 'superset' | 'unsure';
  /** Why it is not exact. */
  readonly reasons: readonly string[];
}

export interface TraceRequest {
  readonly node: DataNode;
  readonly where: string;
  readonly isDownstream: boolean;
  readonly pass?: PassOptions | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Called for the node itself, and then for each that has traced rows, the nearest first. */
  visit(step: TraceStep): Promise<void>;
}

/** Writes scratch tables alone, outside any stage. Gives the places where the trail ends too early. */
export async function traceRows(manifest: Manifest, session: Session, request: TraceRequest): Promise<Trail['ends']> {
  const { node: start, signal } = request;
  const trail = new Trail(manifest, session, request.pass, signal);
  const report: Report = async (stage, { condition, doubts: reasons }) => {
    const {
      columns,
      analysis: { node },
    } = stage;
    const rows = `${stage.stored} where ${condition}`;
    const count = await trail.store.count(rows);
    const certainty = reasons.some((doubt) => trail.grave.has(doubt))
      ? 'unsure'
      : reasons.length
        ? 'superset'
        : 'exact';
    const order = stage.quoted(columns.flatMap(({ type }, index) => (hasEquality(type) ? index : [])).slice(0, 3));
    if (count || node === start) await request.visit({ node, rows, columns, order, count, certainty, reasons });
    return count > 0;
  };
  try {
    const stage = await trail.stageOf(start);
    if (!stage)
      throw new StarloomError({ message: `'${nameOf(start)}' is not in the warehouse`, hint: 'build it first' });
    const rows = await chosenRows(trail, stage, request.where);
    if (await report(stage, rows)) await (request.isDownstream ? descend : ascend)(trail, stage, rows, report);
    signal?.throwIfAborted();
    return trail.ends;
  } finally {
    // They end with the connection in any case.
    await trail.store.drop().catch(() => {});
  }
}
