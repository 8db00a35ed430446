import { didYouMean, StarloomError } from '../../errors/index.js';
import { LIMITS } from '../limits.js';
import type { MaybePromise } from '../maybe-promise.js';
import type { Callable, Parameter } from '../syntax/tree.js';
import { Dict } from '../values/dict.js';
import { MacroReturn } from '../values/macro-return.js';
import { type Arguments, HostObject, Tuple, Undefined, type Value } from '../values/value.js';
import { chain, Flow, resume, type Step, sequence, sync } from './code.js';
import { compileExpression } from './expressions.js';
import { leaving, locate } from './failures.js';
import { Frame, type Globals, type RenderOptions } from './frame.js';
import type { Scope } from './scope.js';
import { compileBody } from './statements.js';

function endlessRecursion(name: string, extent: string): StarloomError {
  const hint = 'check that the recursion has a case in which it stops';
  return new StarloomError({ message: `the call of '${name}' is nested more than ${extent}`, hint });
}

export function checkCallDepth(depth: number, name: string): void {
  if (depth >= LIMITS.callDepth) throw endlessRecursion(name, `${LIMITS.callDepth} calls deep`);
}

/** A macro's code, compiled at its first call and shared by all that is bound to it. */
export class MacroCode {
  /** The calls from the host that are on the stack, and those that are waiting. A host's call brings no depth. */
  runningHostCalls = 0;
  waitingHostCalls = 0;
  #step: Step | undefined;

  constructor(
    readonly node: Callable,
    readonly scope: Scope,
  ) {}

  get step(): Step {
    this.#step ??= this.#compile();
    return this.#step;
  }

  /** Parameters take the first slots, and then come the implicit names. */
  #compile(): Step {
    const { node, scope } = this;
    if (scope.layout.size === 0) {
      for (const name of [...node.parameters.map((each) => each.name), ...node.implicit]) scope.declareParameter(name);
    }
    for (const { fallback } of node.parameters) if (fallback) scope.declareReads(fallback);
    scope.declare(node.body);
    const defaults = node.parameters.map((parameter, slot) => compileDefault(parameter, slot, scope));
    return sequence([...defaults, compileBody(node.body, scope)]);
  }
}

function compileDefault({ name, fallback }: Parameter, slot: number, scope: Scope): Step {
  const code = fallback
    ? compileExpression(fallback, scope)
    : sync(() => new Undefined(name, () => ({ message: `the parameter '${name}' was not given, so it is undefined` })));
  const fill = chain(code, (value, frame) => {
    frame.slots[slot] = value;
    return Flow.Next;
  });
  return (frame) => (frame.slots[slot] === undefined ? fill(frame) : Flow.Next);
}

export class MacroValue extends HostObject {
  readonly typeName = 'Macro';

  constructor(
    private readonly code: MacroCode,
    private readonly globals: Globals,
    private readonly options: RenderOptions,
    private readonly closure?: Frame,
  ) {
    super();
  }

  override call(args: Arguments): MaybePromise<Value> {
    if (args.depth === undefined) return this.#callFromHost(args);
    const { node, scope, step } = this.code;
    checkCallDepth(args.depth, node.name);
    if (args.depth === 0) this.globals.noteCall?.(this);
    const frame = new Frame(this.globals, this.options, this.closure, args.depth + 1, scope.layout.size);
    bindArguments(node, args, frame.slots);
    scope.enter(frame);
    try {
      const pause = this.globals.pause?.();
      const flow = pause ? resume(pause, runStep, [step, frame]) : step(frame);
      return typeof flow === 'number' ? resultOf(flow, frame) : this.#finishLater(flow, frame, args);
    } catch (error) {
      return this.#recover(error, args);
    }
  }

  override getAttribute(name: string): Value | undefined {
    const { node } = this.code;
    if (name === 'name') return node.name;
    if (name === 'arguments') return new Tuple(node.parameters.map((each) => each.name));
    if (name === 'caller') return node.implicit.includes(name);
    if (name === 'catch_kwargs') return node.implicit.includes('kwargs');
    return name === 'catch_varargs' ? node.implicit.includes('varargs') : undefined;
  }

  override toRepr(): string {
    return `<Macro '${this.code.node.name}'>`;
  }

  #callFromHost(args: Arguments): MaybePromise<Value> {
    const { code } = this;
    if (code.waitingHostCalls >= LIMITS.waitingHostCalls) {
      throw endlessRecursion(code.node.name, `${LIMITS.waitingHostCalls} calls deep`);
    }
    const depth = code.runningHostCalls++;
    try {
      const result = this.call({ ...args, depth });
      if (!(result instanceof Promise)) return result;
      code.waitingHostCalls += 1;
      return result.finally(() => {
        code.waitingHostCalls -= 1;
      });
    } finally {
      code.runningHostCalls -= 1;
    }
  }

  #finishLater(pending: Promise<Flow>, frame: Frame, args: Arguments): Promise<Value> {
    return pending.then(
      (flow) => resultOf(flow, frame),
      (error: unknown) => this.#recover(error, args),
    );
  }

  #recover(error: unknown, { place }: Arguments): Value {
    if (error instanceof MacroReturn && this.code.scope.layout.acceptsReturn) return error.value;
    const left = leaving(error, this.code.node.name);
    throw place ? locate(left, place) : left;
  }
}

function runStep(_: unknown, [step, frame]: [Step, Frame]): MaybePromise<Flow> {
  return step(frame);
}

function resultOf(flow: Flow, frame: Frame): Value {
  return flow === Flow.Return ? frame.returned : frame.output;
}

function bindArguments(node: Callable, { positional, keywords }: Arguments, slots: (Value | undefined)[]): void {
  const { name, parameters, implicit } = node;
  const count = parameters.length;
  if (positional.length > count && !implicit.includes('varargs')) {
    throw new StarloomError(`macro '${name}' takes at most ${count} argument(s), but got ${positional.length}`);
  }
  for (let index = 0; index < count && index < positional.length; index++) slots[index] = positional[index];
  if (keywords.size === 0 && implicit.length === 0) return;

  const extra = implicit.includes('kwargs') ? new Dict() : undefined;
  for (const [keyword, value] of keywords) {
    const index = parameters.findIndex((each) => each.name === keyword);
    if (index >= positional.length) slots[index] = value;
    else if (keyword === 'caller' && implicit.includes(keyword)) continue;
    else if (extra) extra.set(keyword, value);
    else throw unwantedKeyword(node, keyword, index !== -1);
  }
  for (const [index, each] of implicit.entries()) {
    if (each === 'kwargs') slots[count + index] = extra;
    else if (each === 'varargs') slots[count + index] = new Tuple(positional.slice(count));
    else slots[count + index] = keywords.get(each) ?? Undefined.because(`macro '${name}' was not given a call block`);
  }
}

function unwantedKeyword({ name, parameters }: Callable, keyword: string, isRepeated: boolean): StarloomError {
  if (isRepeated) return new StarloomError(`macro '${name}' got multiple values for argument '${keyword}'`);
  if (keyword === 'caller') return new StarloomError(`macro '${name}' never uses 'caller', so it takes no call block`);
  const names = parameters.map((each) => each.name);
  const hint = didYouMean(keyword, names) ?? (names.length ? `its parameters are ${names.join(', ')}` : undefined);
  return new StarloomError({ message: `macro '${name}' takes no keyword argument '${keyword}'`, hint });
}
