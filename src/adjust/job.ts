import type { BuildNode, Rule } from '../compile/index.js';
import type { Build, Materialization, Written } from '../materialize/index.js';
import type { Session } from '../session/index.js';

/** One node to write, whose changes the caller will publish or discard. */
export interface Job {
  readonly node: BuildNode;
  readonly session: Session;
  readonly materialization: Materialization;
  /** Renders the node, or a variant of it. */
  render(node?: BuildNode): Promise<Build>;
  /** Runs a materialization between the node's hooks. */
  write(build: Build, materialization: Materialization): Promise<Written>;
}

/** What `adjust apply` did to a node, and why. */
export interface Recalculation {
  /** `rows`: only those that the change can reach were worked out again. */
  readonly extent: 'none' | 'rows' | 'whole';
  readonly reason: string;
}

export interface AdjustOptions {
  /** In place of those in force. */
  readonly rulesOf?: ((node: BuildNode, dataDate: string) => readonly Rule[]) | undefined;
  /** Whether only a change of rules is to be carried through, and no new rows loaded where that can be helped. */
  readonly isApply?: boolean | undefined;
  /** False for rows that are not the base's. */
  readonly keepsTrail?: boolean | undefined;
  /** Whether the run has further dates, whose rows may still wait for a reload. */
  readonly hasLaterDates?: boolean | undefined;
  /** By node, how many rows the run's earlier dates have loaded again. Each date adds to it. */
  readonly rowsReloaded?: Map<string, number> | undefined;
  readonly onRecalculated?: ((node: BuildNode, recalculation: Recalculation) => void) | undefined;
}
