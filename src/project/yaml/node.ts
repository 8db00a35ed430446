import { didYouMean, type Place, StarloomError } from '../../errors/index.js';
import { Dict, Float, HostObject, toStr, type Value } from '../../template/index.js';

export type YamlContent =
  /** `written` is the text of a value that is no string. */
  | { readonly kind: 'scalar'; readonly value: Value; readonly written?: string }
  | { readonly kind: 'list'; readonly items: readonly YamlNode[] }
  | { readonly kind: 'mapping'; readonly entries: ReadonlyMap<string, YamlNode> };

/** A YAML value that knows where it stands. Its readers throw a located error for a value of the wrong type. */
export class YamlNode {
  constructor(
    readonly content: YamlContent,
    /** The place of its key, when it has one. */
    readonly place: Place,
    /** What messages call it: its key, or that of the list that holds it. */
    readonly name: string,
    /** Its key as templates see it, where that is no string. */
    readonly key: Value = name,
  ) {}

  get isNull(): boolean {
    return this.content.kind === 'scalar' && this.content.value === null;
  }

  /** A new copy each time, since templates may change it. */
  toValue(): Value {
    const { content } = this;
    if (content.kind === 'scalar') return content.value;
    if (content.kind === 'list') return content.items.map((item) => item.toValue());
    const dict = new Dict();
    for (const node of content.entries.values()) dict.set(node.key, node.toValue());
    return dict;
  }

  withContent(content: YamlContent): YamlNode {
    return new YamlNode(content, this.place, this.name, this.key);
  }

  /** A key with no value counts as absent. */
  get(key: string): YamlNode | undefined {
    const node = this.entries().get(key);
    return node?.isNull ? undefined : node;
  }

  require(key: string): YamlNode {
    const node = this.get(key);
    if (!node) throw this.error(`this entry of '${this.name}' has no '${key}'`);
    return node;
  }

  entries(): ReadonlyMap<string, YamlNode> {
    if (this.content.kind === 'mapping') return this.content.entries;
    if (this.isNull) return new Map();
    // A template may have given the whole mapping.
    if (this.content.kind === 'scalar' && this.content.value instanceof Dict) {
      return new Map(this.content.value.entries().map(([key, value]) => [toStr(key), this.#scalar(value, key)]));
    }
    throw this.#mistyped('a mapping of keys to values');
  }

  items(): readonly YamlNode[] {
    if (this.content.kind === 'list') return this.content.items;
    if (this.isNull) return [];
    if (this.content.kind === 'scalar' && Array.isArray(this.content.value)) {
      return this.content.value.map((value) => this.#scalar(value, this.name));
    }
    throw this.#mistyped('a list', "start each entry with '- '");
  }

  /** For a key that takes one value or a list of them. */
  oneOrMany(): readonly YamlNode[] {
    return this.isNull || Array.isArray(this.toValue()) ? this.items() : [this];
  }

  /** A number or a date counts as its text. */
  text(): string {
    const value = this.content.kind === 'scalar' ? this.content.value : null;
    if (typeof value === 'boolean') throw this.#mistyped('text', 'put it in quotes');
    if (value === null || (typeof value === 'object' && !(value instanceof Float || value instanceof HostObject))) {
      throw this.#mistyped('text');
    }
    return toStr(value);
  }

  texts(): string[] {
    return this.oneOrMany().map((item) => item.text());
  }

  choice<Choice extends string>(choices: readonly Choice[], text: string = this.text()): Choice {
    const choice = choices.find((each) => each === text);
    if (choice !== undefined) return choice;
    throw this.error(`'${this.name}' must be one of ${choices.join(', ')}, not '${text}'`, didYouMean(text, choices));
  }

  boolean(): boolean {
    if (this.content.kind === 'scalar' && typeof this.content.value === 'boolean') return this.content.value;
    throw this.#mistyped('true or false');
  }

  dict(): Dict {
    return new Dict([...this.entries().values()].map((node) => [node.key, node.toValue()]));
  }

  error(message: string, hint?: string): StarloomError {
    return new StarloomError({ code: 'InvalidValue', message, place: this.place, hint });
  }

  #scalar(value: Value, key: Value): YamlNode {
    return new YamlNode({ kind: 'scalar', value }, this.place, toStr(key), key);
  }

  #mistyped(expected: string, hint?: string): StarloomError {
    return this.error(`expected ${expected} for '${this.name}'`, hint);
  }
}
