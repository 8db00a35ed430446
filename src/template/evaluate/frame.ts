import type { HostObject, Value } from '../values/value.js';

/** The names that a template is handed. They are asked for when first needed, before Jinja's own globals. */
export interface Globals {
  lookup(name: string): Value | undefined;
  /** The names that are defined, for hints. */
  names?(): Iterable<string>;
  /** Hears of each call, from outside every macro, of one that is bound to these globals. */
  noteCall?(macro: HostObject): void;
  /** Asked at each pass of a loop and each call of a macro. The render waits for a promise, and ends if it is rejected. */
  pause?(): Promise<void> | undefined;
}

export interface RenderOptions {
  /** Further filters, called with the value as their first argument. */
  readonly filters?: ReadonlyMap<string, HostObject> | undefined;
  /** Whether the attributes, items and calls of an undefined value are undefined too, and not errors. */
  readonly lenient?: boolean | undefined;
}

/** One write to the output. */
export interface Piece {
  /** In the output. */
  readonly start: number;
  /** In the source. */
  readonly offset: number;
  /** What was printed, or `undefined` for the template's own text. */
  readonly value: Value | undefined;
}

/** All the state of one run of a template, a macro or a recursive loop. */
export class Frame {
  /** A slot is `undefined` until its variable is assigned or looked up. */
  readonly slots: (Value | undefined)[];
  output = '';
  /** Kept only when the host asks where the output came from. */
  pieces: Piece[] | undefined;
  /** The value that goes with `Flow.Return`. */
  returned: Value = null;

  constructor(
    readonly globals: Globals,
    readonly options: RenderOptions,
    /** The frame in which this one's macro or loop was defined. */
    readonly parent: Frame | undefined,
    readonly depth: number,
    size: number,
  ) {
    this.slots = new Array(size);
  }
}
