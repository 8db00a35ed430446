import type { Place } from '../../errors/index.js';
import { andThen, type MaybePromise } from '../maybe-promise.js';
import type { Expression, For } from '../syntax/tree.js';
import { isTruthy, itemsOf } from '../values/inspect.js';
import type { Value } from '../values/value.js';
import { chain, Flow, type Step, suspending } from './code.js';
import { compileExpression } from './expressions.js';
import { locate } from './failures.js';
import { Frame } from './frame.js';
import { Loop, type Recursion, type Supply } from './loop.js';
import { checkCallDepth } from './macro.js';
import type { Scope } from './scope.js';
import { compileScoped, printing } from './statements.js';
import { compileAssignment } from './variables.js';

type Condition = (frame: Frame, item: Value) => MaybePromise<Value>;
type Run = (items: Value, frame: Frame, nesting?: number, recurse?: Recursion) => MaybePromise<Flow>;

export function compileFor(node: For, scope: Scope): Step {
  const items = compileExpression(node.items, scope);
  if (!node.isRecursive) return chain(items, compileLoop(node, scope));

  const inner = scope.innerFrame();
  const run = compileLoop(node, inner);
  const render = (value: Value, parent: Frame, nesting: number, depth: number): MaybePromise<Value> => {
    checkCallDepth(depth, 'loop');
    const frame = new Frame(parent.globals, parent.options, parent, depth + 1, inner.layout.size);
    const recurse: Recursion = (children, depthOfCall) => render(children, parent, nesting + 1, depthOfCall);
    return andThen(run(value, frame, nesting, recurse), () => frame.output);
  };
  const text = suspending(chain(items, (value, frame) => render(value, frame, 0, frame.depth - 1)));
  return chain(text, printing(scope, node.colno));
}

function compileLoop(node: For, scope: Scope): Run {
  const place = scope.source.placeAt(node.items.colno);
  const inner = scope.inner();
  const condition = node.condition && compileCondition(node, node.condition, scope, inner);
  const loopSlot = inner.declareParameter('loop').slot;
  inner.declareParameters(node.target);
  const assign = compileAssignment(node.target, inner);
  const body = compileScoped(node.body, inner);
  const otherwise = node.otherwise.length ? compileScoped(node.otherwise, scope.inner()) : undefined;

  const finish = (flow: Flow, frame: Frame, loop: Loop): MaybePromise<Flow> => {
    if (flow === Flow.Return) return flow;
    return otherwise && !loop.hasCompletedPass ? otherwise(frame) : Flow.Next;
  };
  const goesOn = (flow: Flow, loop: Loop): boolean => {
    loop.hasCompletedPass ||= flow === Flow.Next;
    return flow === Flow.Next || flow === Flow.Continue;
  };
  const iterate = (frame: Frame, loop: Loop): MaybePromise<Flow> => {
    for (;;) {
      const pending = frame.globals.pause?.() ?? loop.drawAhead(1);
      if (pending) return iterateLater(pending, frame, loop);
      if (loop.position + 1 >= loop.items.length) return finish(Flow.Next, frame, loop);
      assign(frame, loop.items[++loop.position] as Value);
      const flow = body(frame);
      if (typeof flow !== 'number') return iterateLater(flow, frame, loop);
      if (!goesOn(flow, loop)) return finish(flow, frame, loop);
    }
  };
  const iterateLater = (pending: Promise<unknown>, frame: Frame, loop: Loop): Promise<Flow> =>
    (pending as Promise<Flow | undefined>).then((flow) =>
      flow === undefined || goesOn(flow, loop) ? iterate(frame, loop) : finish(flow, frame, loop),
    );

  return (value, frame, nesting = 0, recurse = undefined) => {
    const items = itemsAt(value, place);
    // A list is walked in place, so that the loop sees what its body appends.
    const loop =
      Array.isArray(items) && !condition
        ? new Loop(items, undefined, nesting, recurse)
        : new Loop([], supplyOf(items, place, frame, condition), nesting, recurse);
    frame.slots[loopSlot] = loop;
    return iterate(frame, loop);
  };
}

/** The condition has variables of its own, so that looking ahead leaves the body's as they are. */
function compileCondition(node: For, condition: Expression, scope: Scope, body: Scope): Condition {
  const inner = scope.inner();
  inner.declareParameters(node.target);
  inner.declareReads(condition);
  const assign = compileAssignment(node.target, inner);
  const { run, isSync } = compileExpression(condition, inner);
  body.loopMaySuspend ||= !isSync;
  return (frame, item) => {
    assign(frame, item);
    return run(frame);
  };
}

function itemsAt(value: Value, place: Place): Iterable<Value> {
  try {
    return itemsOf(value);
  } catch (error) {
    throw locate(error, place);
  }
}

function supplyOf(items: Iterable<Value>, place: Place, frame: Frame, condition: Condition | undefined): Supply {
  const iterator = items[Symbol.iterator]();
  const supply: Supply = () => {
    try {
      for (let next = iterator.next(); !next.done; next = iterator.next()) {
        const item = next.value;
        const verdict = condition ? condition(frame, item) : true;
        if (verdict instanceof Promise) return verdict.then((value) => (isTruthy(value) ? item : supply()));
        if (isTruthy(verdict)) return item;
      }
      return undefined;
    } catch (error) {
      throw locate(error, place);
    }
  };
  return supply;
}
