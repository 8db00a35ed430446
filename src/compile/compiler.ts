import { Problems, StarloomError } from '../errors/index.js';
import { type DateRange, type RunDates, TEXT_OPTIONS } from '../project/index.js';
import { Binding } from '../publish/index.js';
import type { Session } from '../session/index.js';
import { type MappedSql, type RelationName, writtenAt } from '../sql/index.js';
import type { Dict, MaybePromise } from '../template/index.js';
import { Config } from './config/config.js';
import { type Cte, withCtes } from './ctes.js';
import { graphValue } from './dbt-shape/graph-value.js';
import type { TimeRange } from './event-time.js';
import { sourceRelation } from './file-source.js';
import type { Manifest } from './manifest.js';
import { type BuildNode, isEphemeral, isIncremental, type SourceNode } from './nodes.js';
import { commentQueries } from './query-comment.js';
import { reachableNames } from './reachable.js';
import { cteName, RunScope } from './run-scope.js';
import { defineTestArguments } from './test-arguments.js';

export interface Compiled {
  /** Ready to send: ephemeral models stand in it as CTEs. */
  readonly sql: MappedSql;
  /** What the node's own template gave. */
  readonly body: MappedSql;
  readonly ctes: readonly Cte[];
}

export interface PassOptions {
  /** Where `ref()` finds nodes other than in their own relations, as under `--defer`. */
  readonly binding?: Binding | undefined;
  /** The run's dates. */
  readonly dates?: RunDates;
  /** Whether the run has a pass for each of its dates. */
  readonly isOneOfMany?: boolean;
  /** From `--event-time-start` and `--event-time-end`. */
  readonly eventTimes?: TimeRange | undefined;
  /** From `--sample`. */
  readonly sample?: TimeRange | undefined;
}

/** Renders nodes for one pass over a manifest. */
export class Compiler {
  /** What it has rendered, by unique id. */
  readonly compiled = new Map<string, Compiled>();
  /** `config` for a macro that is run on its own. */
  readonly noConfig: Config = new Config('operation', [], new Problems());
  #graph: Dict | undefined;

  constructor(
    readonly manifest: Manifest,
    /** Unique ids. */
    readonly selected: readonly string[],
    private readonly pass: PassOptions = {},
  ) {}

  get graph(): Dict {
    this.#graph ??= graphValue(this.manifest);
    return this.#graph;
  }

  get binding(): Binding {
    return this.pass.binding ?? Binding.NONE;
  }

  /** A compiler for the same pass, under another binding. */
  boundBy(binding: Binding): Compiler {
    return new Compiler(this.manifest, this.selected, { ...this.pass, binding });
  }

  /** Whether its select is written into the SQL of its children. */
  isInlined(node: BuildNode): boolean {
    return isEphemeral(node) && !this.binding.overrides(node.uniqueId);
  }

  /** Where a node's rows are read from. */
  relationOf(node: BuildNode | SourceNode, session: Session): MaybePromise<RelationName> {
    if (node.resourceType === 'source') return sourceRelation(node, session);
    return this.binding.resolve(node.uniqueId, node.relation, {
      isSelected: (id) => this.selected.includes(id),
      exists: (name) => session.find(name),
    });
  }

  /** The dates that a node is to load, if the run has a range. A pass for one date adds only that date to a table. */
  rangeFor(node: BuildNode | undefined): DateRange | undefined {
    const { dates, isOneOfMany } = this.pass;
    const { dataDate } = this.manifest.project.basis;
    if (dates?.kind !== 'range') return undefined;
    return isOneOfMany && dataDate && node && isIncremental(node) ? { start: dataDate, end: dataDate } : dates;
  }

  /** Under `--empty` or `--sample`, when models' inputs lack rows. */
  get isTrial(): boolean {
    return this.manifest.project.basis.invocation.flags.empty || this.pass.sample !== undefined;
  }

  /** The times to which `--sample` limits a node's inputs. A test reads all that was built. */
  sampleFor(node: BuildNode | undefined): TimeRange | undefined {
    return node?.resourceType === 'model' || node?.resourceType === 'snapshot' ? this.pass.sample : undefined;
  }

  /** The times that a microbatch model is to cover. Without a start, it works out its own. */
  eventTimesFor(node: BuildNode): { readonly start?: Date; readonly end: Date } {
    const { dates, sample, eventTimes = sample } = this.pass;
    const range = this.rangeFor(node);
    const midnightAfter = (date: string): Date => new Date(Date.parse(`${date}T24:00:00Z`));
    if (eventTimes) return eventTimes;
    if (range) return { start: new Date(range.start), end: midnightAfter(range.end) };
    return {
      end: dates?.kind === 'date' ? midnightAfter(dates.end) : this.manifest.project.basis.invocation.startedAt,
    };
  }

  /** Whether its select may read its own table. */
  readsItself(node: BuildNode): boolean {
    const withoutHooks = { ...node, config: this.noConfig, dependencies: { ...node.dependencies, macros: [] } };
    return reachableNames(this.manifest, withoutHooks).names.some(({ name }) => /^(this|is_incremental)\b/.test(name));
  }

  scopeFor(node: BuildNode, session: Session): RunScope {
    return new RunScope(this, session, node.packageName, node);
  }

  /** Afterwards the scope has `sql`, for the node's hooks and materialization. */
  async compile(node: BuildNode, scope: RunScope): Promise<Compiled> {
    if (node.code.language !== 'sql') {
      const message = `'${node.name}' is a Python model, and Starloom runs no Python`;
      throw new StarloomError({ message, place: node.place, hint: 'write it in SQL, or leave it out with --exclude' });
    }
    if (!isEphemeral(node)) await commentQueries(this, scope.session, node);
    if (node.genericTest) await defineTestArguments(scope, node.genericTest, node.place);
    const rendered = await node.code.template().renderMapped(scope, TEXT_OPTIONS);
    await scope.configAccess.renderHeader(scope);
    const body = { ...rendered, text: this.manifest.dialect.withoutSpareAliases(rendered.text) };
    const ctes = new Map<string, Cte>();
    for (const ephemeral of scope.ephemerals) {
      const { uniqueId } = ephemeral;
      const inner =
        this.compiled.get(uniqueId) ?? (await this.compile(ephemeral, this.scopeFor(ephemeral, scope.session)));
      for (const cte of inner.ctes) ctes.set(cte.uniqueId, cte);
      ctes.set(uniqueId, { uniqueId, name: cteName(ephemeral, scope), select: inner.body });
    }
    return this.#keep(node, scope, { sql: withCtes(body, [...ctes.values()]), body, ctes: [...ctes.values()] });
  }

  /** `compile` for code that is no template, such as Python, which a project's own materialization may know how to run. */
  async verbatim(node: BuildNode, scope: RunScope): Promise<Compiled> {
    await commentQueries(this, scope.session, node);
    const body = writtenAt(node.code.raw, node.place);
    return this.#keep(node, scope, { sql: body, body, ctes: [] });
  }

  #keep(node: BuildNode, scope: RunScope, compiled: Compiled): Compiled {
    this.compiled.set(node.uniqueId, compiled);
    scope.define('sql', compiled.sql.text);
    scope.define('compiled_code', compiled.sql.text);
    return compiled;
  }
}
