import type { Place } from '../../errors/index.js';
import { andThen, type MaybePromise } from '../maybe-promise.js';
import { getAttribute, getItem } from '../methods/access.js';
import { dictOfPairs } from '../syntax/literal-value.js';
import type { Attribute, Compare, Comparison, Conditional, Expression } from '../syntax/tree.js';
import { compare, contains, equals } from '../values/compare.js';
import { isTruthy } from '../values/inspect.js';
import { affirm, negate, operate } from '../values/operators.js';
import { getSlice } from '../values/slice.js';
import { joinText, toStr } from '../values/text.js';
import { plainText, Tuple, Undefined, type Value } from '../values/value.js';
import { compileCall, compileFilter, compileTest } from './calls.js';
import { all, applying, type Code, chain, combining, madeOf, suspending, sync } from './code.js';
import { attempt } from './failures.js';
import type { Frame } from './frame.js';
import { Loop } from './loop.js';
import type { Scope } from './scope.js';
import { compileRead } from './variables.js';

/** The variable that holds a block's text for its filters. No template can spell it. */
export const BLOCK_TEXT = '<block text>';

const COMPARISONS: Record<Comparison, (a: Value, b: Value) => boolean> = {
  '==': equals,
  '!=': (a, b) => !equals(a, b),
  '<': (a, b) => compare(a, b) < 0,
  '<=': (a, b) => compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
  in: (a, b) => contains(b, a),
  'not in': (a, b) => !contains(b, a),
};

export function compileExpression(node: Expression, scope: Scope): Code {
  if (node.typename === 'Name') return sync(compileRead(node, scope));
  if (node.typename === 'Literal') {
    const { value } = node;
    return sync(() => value);
  }
  const place = scope.source.placeAt(node.colno);
  switch (node.typename) {
    case 'Call':
      return compileCall(node, scope);
    case 'Attribute':
      return compileAttribute(node, scope, place);
    case 'Filter':
      return compileFilter(node, scope);
    case 'Test':
      return compileTest(node, scope);
    case 'Compare':
      return compileComparison(node, scope, place);
    case 'Conditional':
      return compileConditional(node, scope);
    case 'BlockText':
      return sync(compileRead({ typename: 'Name', colno: node.colno, name: BLOCK_TEXT }, scope));
    case 'List':
      return compileAll(node.items, scope);
    case 'Tuple':
      return applying(compileAll(node.items, scope), place, (items) => new Tuple(items));
    case 'Dict':
      return applying(compileAll(node.items, scope), place, dictOfPairs);
    case 'Concat':
      return applying(compileAll(node.items, scope), place, (items) => joinText(items, '', toStr));
    case 'Item':
      return combining(compileExpression(node.target, scope), compileExpression(node.key, scope), place, itemOf);
    case 'Slice':
      return applying(compileAll([node.target, ...node.bounds], scope), place, sliceOf);
    case 'Not':
      return applying(compileExpression(node.target, scope), place, (value) => !isTruthy(value));
    case 'Neg':
    case 'Pos':
      return applying(compileExpression(node.target, scope), place, node.typename === 'Neg' ? negate : affirm);
    case 'And':
    case 'Or': {
      const left = compileExpression(node.left, scope);
      const right = compileExpression(node.right, scope);
      const decisive = node.typename === 'Or';
      const run = chain(left, (value, frame) => (isTruthy(value) === decisive ? value : right.run(frame)));
      return madeOf([left, right], run);
    }
    default: {
      const operator = node.typename === 'Arithmetic' ? node.operator : '**';
      const left = compileExpression(node.left, scope);
      return combining(left, compileExpression(node.right, scope), place, (a, b) => operate(operator, a, b));
    }
  }
}

export function compileAll(nodes: readonly Expression[], scope: Scope): Code<Value[]> {
  return all(nodes.map((node) => compileExpression(node, scope)));
}

function itemOf(target: Value, key: Value, frame: Frame): Value {
  return getItem(target, plainText(key), frame.options.lenient);
}

function sliceOf([target = null, start = null, stop = null, step = null]: Value[], frame: Frame): Value {
  return target instanceof Undefined && frame.options.lenient ? target : getSlice(plainText(target), start, stop, step);
}

function compileAttribute({ target, name }: Attribute, scope: Scope, place: Place): Code {
  const owner = compileExpression(target, scope);
  const read = (value: Value, frame: Frame): Value => getAttribute(value, name, frame.options.lenient);
  if (!scope.loopMaySuspend || target.typename !== 'Name' || target.name !== 'loop')
    return applying(owner, place, read);
  const readWhenReady = (value: Value, frame: Frame): MaybePromise<Value> =>
    andThen(value instanceof Loop ? value.prepareFor(name) : undefined, () => read(value, frame));
  return suspending(chain(owner, (value, frame) => attempt(place, () => readWhenReady(value, frame))));
}

function compileConditional(node: Conditional, scope: Scope): Code {
  const condition = compileExpression(node.condition, scope);
  const whenTrue = compileExpression(node.whenTrue, scope);
  const whenFalse = node.whenFalse
    ? compileExpression(node.whenFalse, scope)
    : sync(() => Undefined.because("an inline 'if' was false and has no 'else', so its value is undefined"));
  const run = chain(condition, (value, frame) => (isTruthy(value) ? whenTrue : whenFalse).run(frame));
  return madeOf([condition, whenTrue, whenFalse], run);
}

/** In `a < b < c`, `b` is worked out once, and `c` only if needed. */
function compileComparison(node: Compare, scope: Scope, place: Place): Code {
  const first = compileExpression(node.first, scope);
  const links = node.rest.map(([operator, operand]) => ({
    holds: COMPARISONS[operator],
    operand: compileExpression(operand, scope),
  }));
  if (links.length === 1 && links[0]) return combining(first, links[0].operand, place, links[0].holds);
  const runFrom = (index: number, left: Value, frame: Frame): MaybePromise<Value> => {
    const link = links[index];
    if (!link) return true;
    return andThen(link.operand.run(frame), (right) => link.holds(left, right) && runFrom(index + 1, right, frame));
  };
  const run = chain(first, (value, frame) => attempt(place, () => runFrom(0, value, frame)));
  return madeOf([first, ...links.map((link) => link.operand)], run);
}
