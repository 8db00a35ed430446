import {
  type BuildNode,
  type Compiler,
  isIncremental,
  isReferable,
  type Node,
  type Rule,
  rulesInForce,
  versionsOf,
} from '../compile/index.js';
import type { Dag } from '../graph/index.js';
import type { Written } from '../materialize/index.js';
import type { Session } from '../session/index.js';
import { ADJUSTMENT_TABLES, hasAdjustmentTables, ownSchemasOf, prepareOwnSchema } from '../state/index.js';
import type { AdjustOptions, Job } from './job.js';
import { NodeWriter, type Pass } from './node-writer.js';
import type { Changes } from './recalculation/changes.js';
import { changedInputs } from './recalculation/reach.js';
import { isLive } from './stages.js';
import { Ledger, NO_RULES } from './trail/ledger.js';
import { Originals } from './trail/originals.js';
import { storedRules, Trail } from './trail/trail.js';

export interface Adjusted extends Written {
  /** For the node's line in the output. */
  readonly note: string | undefined;
  /** Call once the rows are published. */
  published(): void;
}

/** Applies the rules of one pass, and keeps track of which rules each node's rows reflect. */
export class Adjuster {
  readonly #changes = new Map<string, Changes>();
  readonly #reloaded = new Set<string>();
  readonly #pass: Pass;

  constructor(
    compiler: Compiler,
    private readonly dag: Dag<Node>,
    readonly ledger: Ledger,
    private readonly options: AdjustOptions,
  ) {
    const { isApply = false, keepsTrail = true, hasLaterDates = false, rowsReloaded = new Map() } = options;
    this.#pass = {
      compiler,
      manifest: compiler.manifest,
      ledger,
      start: ledger.copy(),
      changes: this.#changes,
      reloaded: this.#reloaded,
      isApply,
      keepsTrail,
      hasLaterDates,
      rowsReloaded,
    };
  }

  /** Makes the tables that writing these nodes needs. */
  static async prepare(session: Session, nodes: readonly BuildNode[]): Promise<void> {
    for (const schema of ownSchemasOf(session, nodes)) {
      if (!(await hasAdjustmentTables(session, schema))) await prepareOwnSchema(session, schema, ADJUSTMENT_TABLES);
    }
  }

  rulesOf(node: BuildNode): readonly Rule[] {
    const { dataDate = '' } = this.#pass.manifest.project.basis;
    return this.options.rulesOf?.(node, dataDate) ?? rulesInForce(node.rules, dataDate);
  }

  /** The nodes whose rows do not reflect the rules as they are, and all that lie downstream of them. */
  outOfLine(): BuildNode[] {
    const { ledger, dag } = this;
    const wantedOf = (node: BuildNode): string[] => versionsOf(this.rulesOf(node));
    const wanted = Ledger.wanted(this.#pass.manifest, wantedOf);
    const stale = [...dag.nodes.values()].filter(isReferable).filter((node) => {
      const { rules = [], seen = [NO_RULES] } = ledger.stateOf(node) ?? {};
      if (String(rules) !== String(wantedOf(node))) return true;
      return !isLive(node) && seen.some(({ digest }) => digest !== wanted.upstreamOf(node).digest);
    });
    const ids = stale.map(({ uniqueId }) => uniqueId);
    return [...new Set([...ids, ...dag.descendants(ids)])].map((id) => dag.get(id)).filter(isReferable);
  }

  /** Whether more is done than its materialization does, so that it must be rendered once its writes are staged. */
  involves(node: BuildNode): boolean {
    const { rules = [], seen = [NO_RULES] } = this.ledger.stateOf(node) ?? {};
    const isStale = isIncremental(node) && seen.some(({ digest }) => digest !== this.ledger.upstreamOf(node).digest);
    const isStage = node.rules !== undefined || rules.length > 0 || node.config.values.adjustmentColumns === true;
    return this.#pass.isApply || isStage || isStale;
  }

  async write(job: Job): Promise<Adjusted> {
    const { node, session } = job;
    const { ledger, dag } = this;
    const before = await ledger.reread(session, node);
    const former = await storedRules(session, node, before?.rules ?? []);
    const rules = this.rulesOf(node);
    const isWatched = this.#pass.isApply && dag.children(node.uniqueId).some((id) => isReferable(dag.get(id)));
    const result = await new NodeWriter(this.#pass, job, { before, former, rules }, isWatched).write();
    const { written, state, changes, build, recalculation } = result;
    const inputs = build && isWatched ? changedInputs(build, this.#pass, before) : { inputs: [] };
    const hasNewData =
      node.resourceType === 'seed' ||
      'reason' in inputs ||
      inputs.inputs.some(({ uniqueId }) => this.#reloaded.has(uniqueId));
    await session.publisher.resume();
    await ledger.store(session, node, state);
    const isReloaded = !this.#pass.isApply && isIncremental(node) && recalculation.reason.startsWith('a rule');
    const notes = [
      rules.length > 0 && `${rules.length} rule${rules.length > 1 ? 's' : ''}`,
      isReloaded && `reloaded: ${recalculation.reason}`,
    ];
    return {
      ...written,
      note: notes.filter(Boolean).join(', ') || undefined,
      published: (): void => {
        ledger.note(node, state);
        // What another run has written meanwhile is not among the changes that were seen here.
        const wasKnown = before?.stamp === this.#pass.start.stateOf(node)?.stamp;
        this.#changes.set(node.uniqueId, wasKnown ? changes : undefined);
        if (hasNewData) this.#reloaded.add(node.uniqueId);
        this.options.onRecalculated?.(node, recalculation);
      },
    };
  }

  /** An ephemeral model is a view while it has rules. Once it has none, the trail must say that they are undone. */
  async retire(session: Session, node: BuildNode): Promise<void> {
    const before = this.ledger.stateOf(node);
    if (!before?.rules.length) return;
    const { effects } = new Originals(session, node);
    const trail = new Trail({ session, node, basis: this.#pass.manifest.project.basis });
    await session.publisher.atomically(async () => {
      await session.withScratchTables(async (scratch) =>
        trail.append(await trail.settle(effects, undefined, 'true', scratch), false),
      );
      await trail.appendRules(await storedRules(session, node, before.rules), [], true);
      await session.drop(effects);
      await this.ledger.store(session, node, { ...before, rules: [] });
    });
    this.ledger.note(node, { ...before, rules: [] });
  }
}
