import { BUILT_IN_PACKAGE, type BuildNode, type FileSource, isFileSource, type Node } from '../../compile/index.js';
import { StarloomError } from '../../errors/index.js';
import { exportedFiles } from '../../materialize/index.js';
import type { RelationName } from '../../sql/index.js';
import type { RunContext } from '../context.js';
import type { Outcome } from '../outcome.js';
import type { WriteLog } from '../write-log.js';
import { changedPart, declaredParts, projectParts, seedParts, sourceParts } from './fingerprint.js';
import { Inputs } from './inputs.js';
import { type Probe, probe } from './probe.js';
import { Relations } from './relations.js';
import { hasOnlyNarrowed, isRepeatable, type Reading, readingOf, whyAlwaysRuns } from './rerun-reasons.js';
import { Doubt, digest, type NodeState, type Parts } from './state.js';

type Judged = BuildNode | FileSource;

export interface Verdict {
  /** Why it must run. Undefined when it need not. */
  readonly reason: string | undefined;
  /** Call when it has run well. */
  keep?(outcome: Outcome): Promise<void>;
}

/** Tells whether running a node would change anything, and notes what each node that runs was made from. */
export class Judge {
  readonly #relations: Relations;
  readonly #inputs: Inputs;
  readonly #shared: Parts;
  readonly #outOfLine: ReadonlySet<Node>;
  /** The relation of each node that has a new state. A test has none. */
  readonly #kept = new Map<string, RelationName | undefined>();

  constructor(
    private readonly context: RunContext,
    private readonly writes: WriteLog,
    private readonly states: Map<string, NodeState>,
  ) {
    this.#relations = new Relations(context, writes);
    this.#inputs = new Inputs(context, writes, this.#relations, states);
    this.#shared = projectParts(context.manifest);
    this.#outOfLine = new Set(context.adjuster?.outOfLine());
  }

  async verdictOn(node: Judged): Promise<Verdict> {
    const verdict = await doubting(() => this.#verdictOn(node));
    return typeof verdict === 'string' ? { reason: verdict } : verdict;
  }

  /** For a test that is about to run in the stage of `gate`: its sources are looked at before it reads them. */
  async readInputsOf(test: BuildNode, gate: Node): Promise<void> {
    if (test.parents.some((id) => id !== gate.uniqueId)) await doubting(() => this.#inputs.partsOf(test));
  }

  /** Call when that test has passed, and its node is published. */
  async keepPass(test: BuildNode): Promise<void> {
    const text = this.context.compiler.compiled.get(test.uniqueId)?.sql.text;
    if (text === undefined || whyAlwaysRuns(this.context, test)) return;
    await doubting(async () => {
      const parts = { ...(await this.#partsOf(test)), sql: digest(text) };
      this.#keep(test, { parts, doubt: (await this.#readingOf(test, text)).doubt });
    });
  }

  /** The definitions are read last, all at once, when no swap or hook will change them any more. */
  async newStates(): Promise<Map<string, NodeState>> {
    this.#relations.forgetDefinitions();
    const states = new Map<string, NodeState>();
    for (const [id, relation] of this.#kept) {
      const state = this.states.get(id);
      if (state) states.set(id, { ...state, definition: relation && (await this.#relations.definitionOf(relation)) });
    }
    return states;
  }

  async #verdictOn(node: Judged): Promise<Verdict> {
    const { context } = this;
    const standing = isFileSource(node) ? undefined : whyAlwaysRuns(context, node);
    if (standing) return { reason: standing };
    const known = await this.#partsOf(node);
    const probed = isFileSource(node) || node.resourceType === 'seed' ? undefined : await probe(context, node);
    const parts = { ...known, ...(probed && partsOfSql(probed)) };
    const state = this.states.get(node.uniqueId);
    const reason = await this.#reasonFor(node, state, parts);
    const relation = relationOf(node);
    if (reason === undefined) {
      if (relation) this.#inputs.vouchedFor.set(node.uniqueId, this.writes.stampOf(relation));
      if (state?.landing) context.landings.adopt(node.uniqueId, state.landing);
      return { reason };
    }
    if (!relation && state?.doubt === reason) return { reason };
    const before = relation && probed && (await doubting(() => this.#relations.contentOf(relation)));
    const digestBefore = typeof before === 'object' && before.isWhole ? before.digest : undefined;
    return {
      reason,
      keep: async (outcome) => void (await doubting(() => this.#keepBuild(node, outcome, parts, probed, digestBefore))),
    };
  }

  async #partsOf(node: Judged): Promise<Parts> {
    const { context } = this;
    if (isFileSource(node)) return { ...this.#shared, ...(await sourceParts(context, node)) };
    const inputs = node.resourceType === 'seed' ? await seedParts(node) : await this.#inputs.partsOf(node);
    return { ...this.#shared, ...declaredParts(context.manifest, node), ...inputs };
  }

  async #reasonFor(node: Judged, state: NodeState | undefined, parts: Parts): Promise<string | undefined> {
    const { fullRefresh, resetHistory } = this.context.manifest.project.basis.invocation.flags;
    const relation = relationOf(node);
    if (relation && (fullRefresh || resetHistory)) return fullRefresh ? '--full-refresh' : '--reset-history';
    if (!state) return relation ? 'no earlier build is on record' : 'no earlier pass is on record';
    const outside = relation && (await this.#relations.changeSince(state, relation));
    const reason = outside ?? changedPart(this.context, state.parts, parts) ?? state.doubt;
    if (reason) return reason;
    if (this.#outOfLine.has(node)) return 'its rows do not yet reflect the rules';
    if (state.isUnsettled) return 'another load may change its rows';
    if (state.exported === undefined) return undefined;
    const exported = await this.#exportedBy(node as BuildNode).catch(() => undefined);
    return exported === state.exported ? undefined : 'the files that it wrote are gone or changed';
  }

  async #keepBuild(
    node: Judged,
    outcome: Outcome,
    given: Parts,
    probed: Probe | undefined,
    before: string | undefined,
  ): Promise<void> {
    const { context } = this;
    const relation = relationOf(node);
    const content = relation && (await this.#relations.contentOf(relation));
    const left = relation && { stamp: this.writes.stampOf(relation), content: content?.digest };
    if (isFileSource(node))
      return this.#keep(node, { ...left, parts: given, landing: context.landings.stampOf(node.uniqueId) });

    const own = outcome.macros?.find((macro) => macro.packageName !== BUILT_IN_PACKAGE && !probed?.macros.has(macro));
    const written = own && `the macro ${own.name} takes part in writing it`;
    if (!probed) return this.#keep(node, { ...left, parts: given, doubt: written });
    const sent = context.compiler.compiled.get(node.uniqueId)?.sql.text;
    const { doubt, readsItself } = await this.#readingOf(node, probed.text);
    const wavering =
      probed.template === undefined && sent !== probed.text ? 'its SQL is rendered differently each time' : undefined;
    const changedNothing =
      !outcome.isNew && (outcome.rows === 0 || (before !== undefined && before === content?.digest));
    const isSettled = !relation || (!readsItself && isRepeatable(node, probed)) || changedNothing;
    let parts = given;
    if (probed.template !== undefined && isSettled && !readsItself && !doubt) {
      const compiled = context.compiler.compiled.get(node.uniqueId);
      const next = await probe(context, node);
      if (compiled) context.compiler.compiled.set(node.uniqueId, compiled);
      if (hasOnlyNarrowed(probed, next)) parts = { ...given, ...partsOfSql(next) };
    }
    const exported = node.config.values.materialized === 'external' ? await this.#exportedBy(node) : undefined;
    this.#keep(node, { ...left, parts, doubt: doubt ?? written ?? wavering, isUnsettled: !isSettled, exported });
  }

  #keep(node: Judged, state: NodeState): void {
    this.states.set(node.uniqueId, state);
    this.#kept.set(node.uniqueId, relationOf(node));
    if (state.stamp !== undefined) this.#inputs.vouchedFor.set(node.uniqueId, state.stamp);
  }

  async #readingOf(node: BuildNode, select: string): Promise<Reading> {
    const relations: RelationName[] = [];
    for (const input of this.#inputs.of(node)) relations.push(await this.#inputs.relationOf(input));
    return readingOf(this.context, node, select, relations);
  }

  async #exportedBy(node: BuildNode): Promise<string> {
    const { pool, compiler } = this.context;
    return digest(await pool.use((session) => exportedFiles(compiler.scopeFor(node, session), node)));
  }
}

function relationOf(node: Judged): RelationName | undefined {
  return isFileSource(node) ? node.files.landing : node.resourceType === 'test' ? undefined : node.relation;
}

function partsOfSql({ text, template }: Probe): Parts {
  return template === undefined ? { sql: digest(text) } : { sql: digest(template), window: digest(text) };
}

/** Gives the doubt in place of a result. A mistake is one too: the node runs, and reports it as a plain build would. */
async function doubting<T>(work: () => Promise<T>): Promise<T | string> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Doubt) return error.message;
    if (!(error instanceof StarloomError)) throw error;
    return 'it could not be compared with its last build';
  }
}
