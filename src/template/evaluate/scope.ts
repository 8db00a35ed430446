import { LIMITS } from '../limits.js';
import type { Source } from '../syntax/source.js';
import { type Body, childrenOf, type Expression, type Statement, type Target } from '../syntax/tree.js';
import type { Frame } from './frame.js';

/** What the scopes that share one frame have in common. */
export interface SlotLayout {
  /** How many frames are around this one. */
  readonly level: number;
  /** Whether `return` ends this frame, and so need not be thrown. */
  readonly acceptsReturn: boolean;
  size: number;
}

export interface Variable {
  readonly level: number;
  readonly slot: number;
  /** Whether the globals are asked while the variable has no value. */
  readonly fallsBack: boolean;
  /** The outer variable whose value this one starts with. */
  readonly inherits?: Variable | undefined;
  isAssigned: boolean;
}

/**
 * Jinja settles what each name means before it runs anything. A scope that assigns to a name has a variable of its
 * own for it throughout, which starts as a copy of the outer one. `if` makes no scope; other blocks do.
 */
export class Scope {
  readonly #variables = new Map<string, Variable>();
  /** The variables to set afresh on each entry. */
  readonly #assigned: Variable[] = [];
  /** Whether looking ahead in the nearest loop may have to wait for its condition. */
  loopMaySuspend: boolean;

  private constructor(
    readonly source: Source,
    readonly layout: SlotLayout,
    private readonly parent?: Scope,
  ) {
    this.loopMaySuspend = parent?.loopMaySuspend ?? false;
  }

  static root(source: Source, acceptsReturn: boolean): Scope {
    return new Scope(source, { level: 0, acceptsReturn, size: 0 });
  }

  inner(): Scope {
    return new Scope(this.source, this.layout, this);
  }

  /** An inner scope that has a frame of its own at each run. */
  innerFrame(): Scope {
    return new Scope(this.source, { level: this.layout.level + 1, acceptsReturn: false, size: 0 }, this);
  }

  find(name: string): Variable | undefined {
    return this.#variables.get(name) ?? this.parent?.find(name);
  }

  /** The variable that `name` means here. One that the template has not bound comes from the globals. */
  resolve(name: string): Variable {
    return this.find(name) ?? this.#define(name, true);
  }

  /** The names that are assigned, for hints. */
  assignedNames(): string[] {
    const own = [...this.#variables].filter(([, variable]) => variable.isAssigned).map(([name]) => name);
    return [...own, ...(this.parent?.assignedNames() ?? [])];
  }

  /** A slot for the evaluator's own use. */
  reserveSlot(): number {
    return this.layout.size++;
  }

  declareParameter(name: string): Variable {
    const variable = this.#define(name, false);
    variable.isAssigned = true;
    return variable;
  }

  declareParameters(target: Target): void {
    if (target.typename === 'Name') this.declareParameter(target.name);
    else if (target.typename === 'Unpack') for (const each of target.targets) this.declareParameters(each);
  }

  /** Declares what `body` reads and assigns at its own level. It must run before any inner scope is made. */
  declare(body: Body, isConditional = false): this {
    for (const statement of body) this.#declareStatement(statement, isConditional);
    return this;
  }

  declareReads(node: Expression, depth = 0): void {
    if (node.typename === 'Name') this.resolve(node.name);
    else if (depth > LIMITS.expressionDepth) {
      throw this.source.errorAt(node.colno, `this expression is more than ${LIMITS.expressionDepth} operations deep`);
    } else for (const child of childrenOf(node)) this.declareReads(child, depth + 1);
  }

  /** Readies this scope's variables in `frame`, which forgets what an earlier pass of a loop assigned. */
  enter(frame: Frame): void {
    for (const { slot, inherits } of this.#assigned) {
      frame.slots[slot] = inherits && outerFrame(frame, this.layout.level - inherits.level).slots[inherits.slot];
    }
  }

  #declareStatement(node: Statement, isConditional: boolean): void {
    switch (node.typename) {
      case 'Output':
        for (const child of node.children) this.declareReads(child);
        break;
      case 'If':
        for (const { condition, body } of node.branches) {
          this.declareReads(condition);
          this.declare(body, true);
        }
        this.declare(node.otherwise, true);
        break;
      case 'Set':
        this.declareReads(node.value);
        this.#declareTarget(node.target, isConditional);
        break;
      case 'Capture':
        if (node.target) this.#declareTarget(node.target, isConditional);
        else this.declareReads(node.value);
        break;
      case 'Macro':
        this.#declareAssignment(node.name, isConditional);
        break;
      case 'Do':
        this.declareReads(node.value);
        break;
      case 'For':
        this.declareReads(node.items);
        break;
      case 'CallBlock':
        this.declareReads(node.call);
        break;
      case 'With':
        for (const [, value] of node.bindings) this.declareReads(value);
    }
  }

  #declareTarget(target: Target, isConditional: boolean): void {
    if (target.typename === 'Name') this.#declareAssignment(target.name, isConditional);
    else if (target.typename === 'Field') this.resolve(target.owner.name);
    else for (const each of target.targets) this.#declareTarget(each, isConditional);
  }

  #declareAssignment(name: string, isConditional: boolean): void {
    const outer = this.parent?.find(name);
    const variable = this.#variables.get(name) ?? this.#define(name, outer?.fallsBack ?? isConditional, outer);
    if (!variable.isAssigned) this.#assigned.push(variable);
    variable.isAssigned = true;
  }

  #define(name: string, fallsBack: boolean, inherits?: Variable): Variable {
    const variable = { level: this.layout.level, slot: this.reserveSlot(), fallsBack, inherits, isAssigned: false };
    this.#variables.set(name, variable);
    return variable;
  }
}

export function outerFrame(frame: Frame, hops: number): Frame {
  let found = frame;
  for (let left = hops; left > 0 && found.parent; left--) found = found.parent;
  return found;
}
