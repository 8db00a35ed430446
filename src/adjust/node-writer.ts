import { randomUUID } from 'node:crypto';
import {
  type Compiler,
  isFullRefresh,
  isIncremental,
  type Manifest,
  type Rule,
  rowKeyOf,
  versionsOf,
  wholeLoadOf,
} from '../compile/index.js';
import {
  type Build,
  hasAuditColumns,
  hasContract,
  type Materialization,
  type Written,
  warn,
  wholeSelect,
} from '../materialize/index.js';
import { type Column, type Sql, textOf } from '../sql/index.js';
import type { Job, Recalculation } from './job.js';
import { type Changes, conditionOf, observed, type Region } from './recalculation/changes.js';
import {
  changedRegions,
  changedRules,
  codeOf,
  hasActiveHooks,
  type Knowledge,
  type RuleChange,
  scopeOf,
  whyNotInParts,
} from './recalculation/reach.js';
import { type Reload, reloading, Unmatched, whyNotReloadedAlone } from './recalculation/reload.js';
import { markColumns } from './rules/marks.js';
import { withRules } from './stage-writer.js';
import { isCustom, isLive, placeOfRules } from './stages.js';
import { NO_RULES, type NodeState, type Upstream } from './trail/ledger.js';
import { Originals } from './trail/originals.js';

export interface Pass extends Knowledge {
  readonly compiler: Compiler;
  readonly manifest: Manifest;
  readonly isApply: boolean;
  readonly keepsTrail: boolean;
  readonly hasLaterDates: boolean;
  readonly rowsReloaded: Map<string, number>;
}

export interface NodeWritten {
  readonly written: Written;
  readonly state: NodeState;
  readonly changes: Changes;
  readonly recalculation: Recalculation;
  /** The one whose select was run, if any was. */
  readonly build: Build | undefined;
}

/** Writes one node with its own rules, and brings rows that it keeps in line with those upstream. */
export class NodeWriter {
  readonly #upstream: Upstream;
  /** The other rules that some of its stored rows were made under. */
  readonly #older: readonly Upstream[];
  readonly #relation: string;
  /** Whether its table had to be copied, and so needs its indexes again. */
  #isCopied = false;

  constructor(
    private readonly pass: Pass,
    private readonly job: Job,
    private readonly change: RuleChange,
    /** Whether a node further down can use knowing which rows have changed. */
    private readonly isWatched: boolean,
  ) {
    this.#upstream = pass.ledger.upstreamOf(job.node);
    this.#older = (change.before?.seen ?? [NO_RULES]).filter(({ digest }) => digest !== this.#upstream.digest);
    this.#relation = job.session.dialect.qualified(job.node.relation);
  }

  async write(): Promise<NodeWritten> {
    const { node, session } = this.job;
    const { manifest, isApply } = this.pass;
    const existing = await session.find(node.relation);
    if (
      existing?.kind !== (isLive(node) ? 'view' : 'table') &&
      node.config.values.materialized !== 'materialized_view'
    ) {
      return this.#whole('it was not built', undefined, false);
    }
    const isRefreshed = isFullRefresh(node, manifest.project.basis.invocation.flags);
    if (isIncremental(node) && !isCustom(node, manifest))
      return isRefreshed ? this.#whole('it is refreshed in full') : this.#extend();
    const fixedReason = isApply ? whyNotInParts(node, manifest) : '';
    if (fixedReason !== undefined) return this.#whole(fixedReason, undefined, existing !== undefined);
    const build = await this.job.render();
    const columns = await this.#columns();
    const proof = await changedRegions(build, this.pass, this.change, columns);
    if ('reason' in proof) return this.#whole(proof.reason, build);
    return isLive(node) ? this.#view(build, proof.regions, columns) : this.#inParts(build, proof.regions, columns);
  }

  /** Writes the whole node, as a build would. */
  async #whole(reason: string, rendered?: Build, isThere = true): Promise<NodeWritten> {
    const { node } = this.job;
    let build = rendered;
    const [written, changes] = await this.#watching(isThere && !isLive(node) && 'true', async () => {
      // A template that reads the table must find it unadjusted, or its rules would be applied twice.
      if (isThere && this.#readsStoredRows() && (await this.#restore('true'))) build = undefined;
      build ??= await this.job.render();
      return this.job.write(build, this.#adjusting(this.job.materialization, 'true'));
    });
    const keptRows = isIncremental(node) && !written.isNew && !isCustom(node, this.pass.manifest);
    const state = this.#state(build && !keptRows ? build : undefined, keptRows);
    return { written, state, changes, build, recalculation: { extent: 'whole', reason } };
  }

  /** A table that keeps the rows of earlier loads. */
  async #extend(): Promise<NodeWritten> {
    const { node } = this.job;
    const { isApply, manifest } = this.pass;
    const isStale = this.#older.length > 0;
    const columns = isApply || isStale ? await this.#columns() : [];
    const withoutReload = async (): Promise<NodeWritten> =>
      isApply ? this.#inParts(await this.job.render(), [], columns, false) : this.#whole('');
    if (!isStale || this.pass.compiler.isTrial) return withoutReload();
    if (node.config.values.fullRefresh === false) {
      const result = await withoutReload();
      const message = `'${node.name}' has 'full_refresh: false', so its stored rows do not take the change of rules upstream`;
      manifest.project.basis.invocation.warn({
        event: 'HistoryNotReadjusted',
        message,
        place: node.config.placeOf('full_refresh'),
      });
      return {
        ...result,
        state: { ...result.state, seen: [this.#upstream] },
        recalculation: { extent: 'none', reason: "it has 'full_refresh: false'" },
      };
    }
    const build = await wholeSelect(await this.job.render(wholeLoadOf(node)));
    const proof = isApply
      ? await changedRegions(build, this.pass, this.change, columns)
      : { reason: 'a rule upstream has changed' };
    const regions = 'regions' in proof ? proof.regions : [];
    const reason =
      'reason' in proof
        ? proof.reason
        : regions.length > 0 && (await whyNotReloadedAlone(build, conditionOf(build.dialect, regions)));
    if (!reason) return this.#inParts(build, regions, columns);
    return { ...(await this.#inParts(build, undefined, columns)), recalculation: { extent: 'whole', reason } };
  }

  /** Reloads the regions, or every row for undefined, and works out again the rules that reach them or have changed. */
  async #inParts(build: Build, regions: Changes, columns: readonly Column[], isCurrent = true): Promise<NodeWritten> {
    const { node, session, materialization } = this.job;
    const scope = regions && !hasActiveHooks(node) ? scopeOf(build, this.change, regions, columns) : 'true';
    const condition = regions ? conditionOf(session.dialect, regions) : 'true';
    const onCounted: Reload['onCounted'] = ({ given, history }) => this.#tellOfHistory(build, given, history);
    const reload = reloading(materialization, { condition, ledger: this.pass.ledger, earlier: this.#older, onCounted });
    let isReloaded = isCurrent;
    const load: Materialization = async (given) => {
      if (condition === 'false') return {};
      return reload(given).catch(async (error: unknown) => {
        if (!(error instanceof Unmatched) || this.pass.isApply) throw error;
        // The day's load need not wait for that.
        for (const each of error.diagnostics) warn(build, 'HistoryNotReadjusted', each);
        isReloaded = false;
        return materialization(await this.job.render());
      });
    };
    const isIdle = textOf(scope) === 'false';
    const [written, changes] = isIdle
      ? [{}, []]
      : await this.#watching(scope, async () => {
          await this.#restore(scope);
          return this.job.write(build, this.#adjusting(load, scope));
        });
    const state = this.#state(isReloaded ? build : undefined, !isReloaded);
    const inputs = isCurrent ? state.inputs : (this.change.before?.inputs ?? {});
    return {
      written,
      state: { ...state, inputs },
      changes,
      build: isCurrent ? build : undefined,
      recalculation: this.#inWords(regions ?? [], scope),
    };
  }

  /** It is made anew either way. What is at stake is how much its children have to do. */
  async #view(build: Build, regions: readonly Region[], columns: readonly Column[]): Promise<NodeWritten> {
    const scope = scopeOf(build, this.change, [], columns);
    const write = (): Promise<Written> => this.job.write(build, this.#adjusting(this.job.materialization, 'true'));
    const [written, own] = textOf(scope) === 'false' ? [await write(), []] : await this.#watching(scope, write);
    const changes = own && [...regions, ...own];
    return {
      written,
      state: this.#state(build, false),
      changes,
      build,
      recalculation: { extent: 'none', reason: 'a view stores no rows' },
    };
  }

  #adjusting(materialization: Materialization, scope: Sql): Materialization {
    const { node, session } = this.job;
    const isStage = node.rules || this.change.before?.rules.length || markColumns(session.dialect, node).length;
    if (!isStage) return materialization;
    const adjusting = withRules(materialization, { ...this.change, scope, keepsTrail: this.pass.keepsTrail });
    return async (build) => ({ ...(await adjusting(build)), lacksIndexes: this.#isCopied });
  }

  async #watching<T>(scope: Sql | false, work: () => Promise<T>): Promise<[T, Changes]> {
    return scope && this.isWatched
      ? observed(this.job.session, this.#relation, scope, work)
      : [await work(), undefined];
  }

  #readsStoredRows(): boolean {
    const { node } = this.job;
    const { manifest } = this.pass;
    if (!this.change.before?.rules.length || placeOfRules(node, manifest) !== 'table') return false;
    return (
      isIncremental(node) || isCustom(node, manifest) || hasAuditColumns(node) || this.pass.compiler.readsItself(node)
    );
  }

  async #restore(scope: Sql): Promise<boolean> {
    const { node, session } = this.job;
    const { before } = this.change;
    if (!before?.rules.length || !(await new Originals(session, node).restore(before.key, scope))) return false;
    session.publisher.noteChangedRows(node.relation, () => {
      this.#isCopied = true;
      if (!hasContract({ node })) return;
      const message = `'${node.name}' was copied to change its columns, and has its constraints again after --full-refresh`;
      this.pass.manifest.project.basis.invocation.warn({ event: 'ConstraintsDropped', message, place: node.place });
    });
    return true;
  }

  #columns(): Promise<Column[]> {
    return this.job.session.describe(`select * from ${this.#relation}`);
  }

  /** `build` is the one whose select gave all its rows, if one did. */
  #state(build: Build | undefined, keptRows: boolean): NodeState {
    const { node } = this.job;
    const { ledger, manifest, hasLaterDates } = this.pass;
    const mayHoldOlder = keptRows || (hasLaterDates && isIncremental(node) && build?.node !== node);
    const seen = mayHoldOlder ? this.#older : [];
    return {
      rules: versionsOf(this.change.rules),
      key: rowKeyOf(node),
      seen: [...seen, this.#upstream],
      code: build ? codeOf(build) : (this.change.before?.code ?? ''),
      stamp: randomUUID(),
      inputs: ledger.stampsOfInputs(node),
      dataDate: manifest.project.basis.dataDate ?? '',
    };
  }

  #tellOfHistory(build: Build, given: number, history: number): void {
    const { uniqueId, name } = build.node;
    const { hasLaterDates, rowsReloaded } = this.pass;
    // Within a range, the rows of its other dates are among those that the select does not give.
    const ofEarlierDates = rowsReloaded.get(uniqueId) ?? 0;
    rowsReloaded.set(uniqueId, ofEarlierDates + given);
    if (hasLaterDates || history <= ofEarlierDates) return;
    warn(build, 'HistoryNotReadjusted', {
      message: `'${name}' holds rows that its select does not give today, and they keep the rules that they were loaded under`,
      hint: "to take the rules into earlier dates, name those to 'starloom build' with --start and --end",
    });
  }

  #inWords(regions: readonly Region[], scope: Sql): Recalculation {
    const ids = [...new Set(changedRules(this.change).map(({ id }: Rule) => id))].join(', ');
    const byColumn = regions.map((region) => {
      const narrowest = region.toSorted((a, b) => b.values.length - a.values.length).slice(0, 3);
      return narrowest
        .map(({ column, values }) => `${values.length} value${values.length > 1 ? 's' : ''} of ${column.name}`)
        .join(', ');
    });
    const reasons = [
      ids && `${textOf(scope) === 'true' ? 'every row is checked against' : 'the rows within reach of'} ${ids}`,
      byColumn.length > 0 && `the rows with ${[...new Set(byColumn)].join(' and with ')}`,
    ].filter(Boolean);
    return reasons.length
      ? { extent: 'rows', reason: reasons.join('; ') }
      : { extent: 'none', reason: 'no row that it reads has changed' };
  }
}
