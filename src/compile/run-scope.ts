import { StarloomError } from '../errors/index.js';
import { pauseIfDue } from '../project/index.js';
import type { Session } from '../session/index.js';
import {
  type Arguments,
  andThen,
  Dict,
  defineFunction,
  fromPlain,
  type MaybePromise,
  NativeFunction,
  toStr,
  type Value,
} from '../template/index.js';
import type { Compiler } from './compiler.js';
import { MacroScope } from './context/macro-scope.js';
import { EPHEMERAL_PREFIX, Relation } from './context/relation.js';
import { RunConfig } from './context/run-config.js';
import { batchValue, type EventSpan, overlap, spanCondition } from './event-time.js';
import { locationInPlace } from './external-location.js';
import { sourceRelation } from './file-source.js';
import { type LoadWindow, loadWindow } from './load-window.js';
import { LOAD_WINDOW_PARAMETERS } from './load-window-parameters.js';
import { type BuildNode, isBuildNode, type Reference, type SourceNode, type SourceReference } from './nodes.js';

const STEPS_BETWEEN_PAUSES = 20_000;

/** Renders with the whole manifest at hand, and a warehouse for those templates that ask for it. */
export class RunScope extends MacroScope {
  /** The ephemeral models that were referred to, in order. */
  readonly ephemerals = new Set<BuildNode>();
  /** Set by `load_window`. */
  window: LoadWindow | undefined;
  /** For a microbatch model, the batch to render. */
  batch: EventSpan | undefined;
  readonly configAccess: RunConfig;
  /** Built-in macros that a higher layer supplies, such as the materializations. */
  readonly #supplied = new Map<string, Value>();
  #steps = 0;

  constructor(
    readonly compiler: Compiler,
    readonly session: Session,
    packageName: string,
    node: BuildNode | undefined,
  ) {
    super(compiler.manifest, packageName, node);
    this.configAccess = new RunConfig(node?.config ?? compiler.noConfig);
  }

  ref(reference: Reference): MaybePromise<Value> {
    const { lookup } = this.compiler.manifest;
    const target = lookup.ref(reference, this.packageName);
    if (!target) throw lookup.missingRef(reference);
    this.#checkDeclared(target, `ref('${reference.name}')`);
    return this.relationOf(target);
  }

  source(reference: SourceReference): MaybePromise<Value> {
    const { lookup } = this.compiler.manifest;
    const target = lookup.source(reference, this.packageName);
    if (!target) throw lookup.missingSource(reference);
    return this.relationOf(target);
  }

  /** Lets Ctrl-C end a long render. A short one never waits, so a caller that needs a small macro's result at once gets it. */
  pause(): Promise<void> | undefined {
    if (++this.#steps < STEPS_BETWEEN_PAUSES) return undefined;
    this.#steps = 0;
    return pauseIfDue(this.session.signal);
  }

  supplyBuiltIn(name: string, macro: Value): void {
    this.#supplied.set(name, macro);
  }

  override member(name: string): Value | undefined {
    if (name === 'graph') return this.compiler.graph;
    if (name === 'selected_resources') return fromPlain(this.compiler.selected);
    if (name === 'load_window') return defineFunction(name, LOAD_WINDOW_PARAMETERS, (given) => loadWindow(this, given));
    if (name === 'function') return new NativeFunction(name, (args) => this.#function(args));
    const deferred = name === 'defer_relation' && this.node && this.compiler.binding.placeOf(this.node.uniqueId);
    if (deferred) return new Relation(this.projectContext.dialect, deferred);
    const value = super.member(name);
    return name === 'model' && this.batch && value instanceof Dict ? value.set('batch', batchValue(this.batch)) : value;
  }

  protected override builtIn(name: string): Value | undefined {
    return this.#supplied.get(name) ?? super.builtIn(name);
  }

  protected relationOf(target: BuildNode | SourceNode): MaybePromise<Value> {
    const { dialect, project } = this.projectContext;
    const times = overlap(this.batch, this.compiler.sampleFor(this.node));
    const eventTime = times && target.config.text('event_time');
    const inTime = eventTime && times ? spanCondition(eventTime, times) : undefined;
    const filter = project.basis.invocation.flags.empty ? 'false' : inTime;
    if (target.resourceType === 'source') {
      const external = locationInPlace(target, this.projectContext);
      return andThen(
        sourceRelation(target, this.session),
        (name) => new Relation(dialect, { ...name, filter, external: name === target.relation ? external : undefined }),
      );
    }
    if (!this.compiler.isInlined(target)) {
      return andThen(
        this.compiler.relationOf(target, this.session),
        (name) => new Relation(dialect, { ...name, filter }),
      );
    }
    if (!this.node || this.node.resourceType === 'operation') {
      throw new StarloomError(`'${target.name}' is ephemeral, so it exists only inside a model or a test`);
    }
    this.ephemerals.add(target);
    const identifier = cteName(target, this);
    const quoting = { database: false, schema: false, identifier: false };
    return new Relation(dialect, { database: null, schema: null, identifier, type: 'cte', quoting, filter });
  }

  #function({ positional, place }: Arguments): Relation {
    const { lookup } = this.compiler.manifest;
    const [name = '', packageName = null] = positional.map((each) => toStr(each)).toReversed();
    const found = lookup.named('function', { name, packageName, place }, this.packageName);
    if (!found || !isBuildNode(found)) throw lookup.missingNamed('function', { name, packageName, place });
    return new Relation(this.projectContext.dialect, { ...found.relation, type: 'function' });
  }

  /** A ref that the graph does not know could read a relation before it is built. */
  #checkDeclared(target: BuildNode, call: string): void {
    const { node } = this;
    if (!node || node.resourceType === 'operation' || node.parents.includes(target.uniqueId)) return;
    throw new StarloomError({
      message: `${call} was not reached when the project was read, so it is not among this node's dependencies`,
      hint: `add this line to ${node.place.file.path}: -- depends_on: {{ ${call} }}`,
    });
  }
}

/** The name of an ephemeral model's CTE, as it stands in SQL. */
export function cteName({ relation }: BuildNode, { projectContext }: MacroScope): string {
  const name = EPHEMERAL_PREFIX + relation.identifier;
  return /^\w+$/.test(name) ? name : projectContext.dialect.identifier(name);
}
