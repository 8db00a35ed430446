import type { Job } from '../../adjust/index.js';
import type { BuildNode, Macro } from '../../compile/index.js';
import {
  type Build,
  type LoadZone,
  type Materialization,
  materializationOf,
  runHooks,
  type Written,
  write,
} from '../../materialize/index.js';
import type { Companion, StageMode } from '../../publish/index.js';
import type { Session } from '../../session/index.js';
import { callValue, getAttribute } from '../../template/index.js';
import type { RunContext } from '../context.js';
import type { Pending } from '../outcome.js';
import { openLoadZone } from './load-zone.js';
import { supplyMaterializations } from './materialization-macros.js';
import { checkLanguage } from './model-language.js';
import { refuseSourceOverwrite } from './own-source.js';
import { swapRulesFor } from './swap-rules.js';

/** One node on its way through a build: it renders the node, and runs its hooks and its materialization. */
export class NodeJob implements Job, Companion {
  /** What a `retry` would have left to do, once the rows are published. */
  pending: Pending | undefined;
  zone: LoadZone | undefined;
  /** The project's own materialization, if the node has one. */
  readonly #macro: Macro | undefined;
  readonly #builtIn: Materialization | undefined;
  /** The build that was rendered last. */
  #build: Build | undefined;
  /** The one that was rendered before the stage began. */
  #early: Build | undefined;
  #hasRunOuterHooks = false;
  #publicationsAtLoad: number | undefined;

  constructor(
    private readonly context: RunContext,
    readonly session: Session,
    readonly node: BuildNode,
    private readonly onRendered: () => void,
  ) {
    const materialization = materializationOf(node, context.manifest);
    if (typeof materialization === 'function') this.#builtIn = materialization;
    else this.#macro = materialization;
    if (this.#macro) checkLanguage(node, this.#macro);
  }

  get usedMacros(): readonly Macro[] | undefined {
    return this.#build?.scope.usedMacros;
  }

  /** Starts a try at the node: takes its lock, checks what it would overwrite, and says how it is to be staged. */
  async plan(): Promise<StageMode> {
    const { context, session, node } = this;
    this.#early = undefined;
    this.#publicationsAtLoad = undefined;
    await session.lock(node.relation);
    await refuseSourceOverwrite(node, context.manifest, session);
    this.zone = await openLoadZone(session, node);
    session.publisher.swapRules = swapRulesFor(context, node);
    if (context.publishOf(node) === 'audited' || context.adjuster?.involves(node)) return 'audited';
    return this.#macro ? 'manual' : 'immediate';
  }

  async renderEarly(): Promise<void> {
    this.#early = await this.render();
  }

  async render(variant?: BuildNode): Promise<Build> {
    if (this.#early && !variant) return this.#early;
    const { session, zone } = this;
    const { compiler, signal } = this.context;
    const node = variant ?? this.node;
    const scope = compiler.scopeFor(node, session);
    const isTemplate = !this.#macro || node.code.language === 'sql';
    const { sql: select } = await (isTemplate ? compiler.compile(node, scope) : compiler.verbatim(node, scope));
    this.onRendered();
    this.#build = { node, select, scope, session, dialect: session.dialect, zone, signal };
    return this.#build;
  }

  /**
   * Runs the pre-hooks with `transaction: false`, once however often the node is tried. `accept` hears if they have
   * written.
   */
  async runOuterPreHooks(accept: () => void): Promise<void> {
    const { node, session } = this;
    if (this.#macro || this.#hasRunOuterHooks) return;
    const before = session.publisher.publications;
    await runHooks(this.#early ?? { node, scope: this.context.compiler.scopeFor(node, session) }, 'pre-hook', false);
    this.#hasRunOuterHooks = true;
    if (session.publisher.publications !== before) accept();
  }

  async runOuterPostHooks(): Promise<void> {
    if (this.#builtIn && this.#build) await runHooks(this.#build, 'post-hook', false);
  }

  /** Whether a `commit` in a hook, or in a materialization of the project's, may publish the rows. */
  mayPublishItself(mode: StageMode): boolean {
    return mode === 'manual' || (mode === 'immediate' && this.node.config.hooks('post-hook').length > 0);
  }

  readonly materialization: Materialization = async (build) => {
    const written = await (this.#builtIn?.(build) ?? runMacro(build, this.#macro as Macro));
    this.#publicationsAtLoad = this.session.publisher.publications;
    return written;
  };

  /** A project's own materialization runs its hooks itself. */
  write(build: Build, materialization: Materialization): Promise<Written> {
    return this.#macro ? materialization(build) : write(build, materialization);
  }

  published(): void {
    this.pending = 'after-commit';
  }

  /** Call when its stage ends, since a post-hook's own `commit` may have published the rows. */
  noteHooksPublication(): void {
    if (this.session.publisher.publications > (this.#publicationsAtLoad ?? Infinity)) this.pending ??= 'post-hooks';
  }
}

async function runMacro(build: Build, macro: Macro): Promise<Written> {
  const { scope } = build;
  supplyMaterializations(build);
  await callValue(scope.bind(macro), []);
  const response = scope.results.get('main')?.get('response');
  const rows = response ? getAttribute(response, 'rows_affected') : undefined;
  return { rows: typeof rows === 'number' ? rows : undefined };
}
