import { isBuildNode, type Node } from '../compile/index.js';
import { isTest } from '../graph/index.js';
import { VERSION } from '../project/index.js';
import { criticalPath, MemoryWatch, type Outcome, type RunContext, rowCounts } from '../run/index.js';
import {
  appendRun,
  HISTORY_TABLES,
  type NodeRunRow,
  ownSchema,
  prepareOwnSchema,
  type RunRow,
  type TestRunRow,
} from '../state/index.js';
import { keepsHistory, type NodeResult, type OpenProject, type RunResult } from '../workspace/index.js';
import { doBookkeeping } from './bookkeeping.js';
import { detailsOf } from './report.js';
import type { SlaWatch } from './sla-watch.js';

interface Entry {
  readonly outcome: Outcome;
  readonly result: NodeResult;
  readonly peakMemory: number | undefined;
  rowCount?: number | undefined;
  isCritical?: boolean;
  slaBreach?: string | undefined;
}

/** Gathers what a run did, checks it against the nodes' limits, and adds it to the history when the run ends. */
export class RunHistory {
  readonly #entries: Entry[] = [];
  readonly #memory: MemoryWatch | undefined;
  readonly #isKept: boolean;
  #passStart = 0;

  constructor(
    private readonly project: OpenProject,
    private readonly slas: SlaWatch,
  ) {
    this.#isKept = keepsHistory(project);
    if (this.#isKept && project.warehouse.driver.capabilities.runsInProcess) this.#memory = new MemoryWatch();
  }

  started({ uniqueId }: Node): void {
    this.#memory?.start(uniqueId);
  }

  finished(outcome: Outcome, result: NodeResult): void {
    this.#entries.push({ outcome, result, peakMemory: this.#memory?.finish(result.uniqueId) });
  }

  /** Before the next date changes the tables. */
  async passEnded(context: RunContext): Promise<void> {
    const entries = this.#entries.slice(this.#passStart);
    this.#passStart = this.#entries.length;
    const { empty, sample } = this.project.options;
    // The counts of a trial would spoil those that later runs are compared with.
    const outcomes = empty || sample || !this.#isKept ? [] : entries.map(({ outcome }) => outcome);
    const counts = await rowCounts(context, outcomes, (id) => this.slas.watchesRows(id));
    const worked = entries.filter(
      ({ outcome }) =>
        this.#isKept && outcome.compiledAt && !isTest(outcome.node) && outcome.node.resourceType !== 'operation',
    );
    const path = new Set(
      criticalPath(context.dag, new Map(worked.map(({ result }) => [result.uniqueId, result.seconds]))),
    );
    for (const entry of entries) {
      entry.rowCount = counts.get(entry.result.uniqueId);
      entry.isCritical = path.has(entry.result.uniqueId);
      entry.slaBreach = await this.slas.check(entry.outcome, entry.result, entry.rowCount);
    }
  }

  /** A failure to do so is a warning, even under `--warn-error`. */
  async save(result: RunResult): Promise<void> {
    this.#memory?.stop();
    const { call, warehouse } = this.project;
    // A macro may only print, or may have dropped the very schemas that recording would make again.
    if (!this.#isKept || !this.#entries.length || call.command === 'run-operation') return;
    const schema = ownSchema(warehouse);
    const entries = (tests: boolean): Entry[] => this.#entries.filter(({ outcome }) => isTest(outcome.node) === tests);
    const rows = {
      run: this.#runRow(result),
      nodes: entries(false).map((entry) => this.#nodeRow(entry)),
      tests: entries(true).map((entry) => this.#testRow(entry)),
    };
    const cause = await doBookkeeping(this.project, async (session) => {
      await prepareOwnSchema(session, schema, HISTORY_TABLES);
      await appendRun(session, schema, rows);
    });
    const hint = "'history: false' in the project file turns recording off";
    if (cause)
      call.notice({
        event: 'HistoryNotRecorded',
        message: `this run was not recorded in ${schema.schema}: ${cause}`,
        hint,
      });
  }

  #runRow({ results, success, seconds }: RunResult): RunRow {
    const { call, manifest, setup, threads, options } = this.project;
    const count = (...statuses: string[]): number => results.filter(({ status }) => statuses.includes(status)).length;
    const flags = (['select', 'exclude', 'selector'] as const).flatMap((flag) =>
      options[flag]?.length ? [`--${flag}`, options[flag]].flat() : [],
    );
    return {
      run_id: call.id,
      command: this.project.adjusting?.isApply ? 'adjust apply' : call.command,
      selection: call.mask(flags.join(' ')) || null,
      project: manifest.project.root.name,
      target: call.mask(setup.output.name),
      status: options.signal?.aborted ? 'interrupted' : success ? 'success' : 'error',
      data_date: results[0]?.dataDate ?? null,
      last_data_date: results.at(-1)?.dataDate ?? null,
      started_at: call.startedAt.toISOString(),
      seconds,
      threads,
      total: results.length,
      failed: count('error', 'fail'),
      warned: count('warn'),
      skipped: count('skipped'),
      unchanged: this.#entries.filter(({ outcome }) => outcome.isUnchanged).length,
      rows_written: results.reduce((sum, { rowsAffected = 0 }) => sum + rowsAffected, 0),
      peak_memory_bytes: this.#memory?.peak || null,
      starloom_version: VERSION,
    };
  }

  #common({ result }: Entry): Pick<NodeRunRow, keyof NodeRunRow & keyof TestRunRow> {
    const { call } = this.project;
    return {
      run_id: call.id,
      node: call.mask(result.uniqueId),
      name: call.mask(result.name),
      resource_type: result.resourceType,
      status: result.status,
      data_date: result.dataDate,
      started_at: result.startedAt,
      seconds: result.seconds,
      message: call.mask(detailsOf(result)) || null,
    };
  }

  #nodeRow(entry: Entry): NodeRunRow {
    const { result, rowCount, peakMemory, isCritical } = entry;
    return {
      ...this.#common(entry),
      materialized: result.materialized ?? null,
      relation: result.relation ?? null,
      rows_written: result.rowsAffected ?? null,
      row_count: rowCount ?? null,
      peak_memory_bytes: peakMemory ?? null,
      is_critical: isCritical ?? false,
      reason: result.reason ?? null,
      sla_breach: entry.slaBreach ?? null,
    };
  }

  #testRow(entry: Entry): TestRunRow {
    const { node, failures, figure } = entry.outcome;
    const generic = isBuildNode(node) ? node.genericTest : undefined;
    return {
      ...this.#common(entry),
      test: generic?.name ?? null,
      tested_node: generic?.attachedTo ?? (node.parents.length === 1 ? (node.parents[0] ?? null) : null),
      failures: failures ?? null,
      figure: figure ?? failures ?? null,
    };
  }
}
