import { StarloomError } from '../../../errors/index.js';
import { findAttribute } from '../../methods/access.js';
import { equals } from '../../values/compare.js';
import { Dict } from '../../values/dict.js';
import { asSequence, isTruthy } from '../../values/inspect.js';
import { toRepr } from '../../values/text.js';
import { Tuple, type Value } from '../../values/value.js';
import { type Member, type MemberRecord, Members, method, PythonObject } from '../members.js';

const ITEMS_SHOWN = 5;

/** The names of a sequence's items. All the rows of a table share one. */
export class Keys {
  #positions: Dict | undefined;

  constructor(readonly names: readonly Value[]) {}

  positionOf(name: Value): number | undefined {
    this.#positions ??= new Dict(this.names.map((each, index) => [each, index]));
    const position = this.#positions.get(name);
    return typeof position === 'number' ? position : undefined;
  }
}

/** A tuple whose items can also be read by name. */
export class MappedSequence<Item extends Value = Value> extends PythonObject {
  constructor(
    readonly typeName: string,
    readonly values: readonly Item[],
    readonly keys: Keys | null,
  ) {
    super();
  }

  protected members(): Members<never> {
    return MEMBERS;
  }

  override asSequence(): readonly Item[] {
    return this.values;
  }

  override getItem(key: Value): Item | undefined {
    return typeof key === 'number' ? this.values.at(key) : this.named(key);
  }

  override *attributeNames(): Iterable<string> {
    yield* super.attributeNames();
    yield* (this.keys?.names ?? []).filter((name) => typeof name === 'string');
  }

  named(key: Value): Item | undefined {
    const position = this.keys?.positionOf(key);
    return position === undefined ? undefined : this.values[position];
  }

  entries(): [Value, Item][] {
    if (!this.keys) throw new StarloomError(`the items of this ${this.typeName} have no names`);
    return this.keys.names.slice(0, this.values.length).map((name, index) => [name, this.values[index] as Item]);
  }

  override equals(other: Value): boolean {
    const items = other instanceof PythonObject && !(other instanceof MappedSequence) ? undefined : asSequence(other);
    return items !== undefined && equals(new Tuple(this.values), new Tuple(items));
  }

  override toRepr(): string {
    const sample = this.values.slice(0, ITEMS_SHOWN).map(toRepr).join(', ');
    return `<agate.${this.typeName}: (${sample}${this.values.length > ITEMS_SHOWN ? ', ...' : ''})>`;
  }
}

export function sequenceMembers(): MemberRecord<MappedSequence> {
  const ofTuple: Member<MappedSequence> = (self, name) => findAttribute(new Tuple(self.values), name) ?? null;
  return {
    count: ofTuple,
    index: ofTuple,
    keys: method([], (self) => self.keys && new Tuple(self.keys.names)),
    values: method([], (self) => new Tuple(self.values)),
    items: method([], (self) => new Tuple(self.entries().map((entry) => new Tuple(entry)))),
    dict: method([], (self) => new Dict(self.entries())),
    get: method(['key', 'default?'], (self, [key = null, fallback = null]) => {
      const item = self.named(key);
      // agate gives None in place of a default that is false.
      return item !== undefined ? item : isTruthy(fallback) ? fallback : null;
    }),
  };
}

const MEMBERS: Members<MappedSequence> = new Members(sequenceMembers);
