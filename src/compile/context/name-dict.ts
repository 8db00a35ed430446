import { Dict, HostObject, toStr, type Value } from '../../template/index.js';

interface NameSource {
  lookup(name: string): Value | undefined;
  names(): Iterable<string>;
  /** Whether the name is a macro's. Printing passes over those, since looking one up makes the node depend on it. */
  isMacro?(name: string): boolean;
  define?(name: string, value: Value): void;
}

class PrintedMacro extends HostObject {
  readonly typeName = 'macro';
}

const MACRO = new PrintedMacro();

/** A dict whose entries are looked up when they are asked for: `context`, `builtins`, and a package's macros. */
export class NameDict extends Dict {
  constructor(
    private readonly source: NameSource,
    override readonly title?: string,
  ) {
    super();
  }

  override get size(): number {
    return super.size + new Set(this.source.names()).size;
  }

  override get(key: Value): Value | undefined {
    const own = super.get(key);
    return own === undefined ? this.source.lookup(toStr(key)) : own;
  }

  override set(key: Value, value: Value): this {
    if (!this.source.define) return super.set(key, value);
    this.source.define(toStr(key), value);
    return this;
  }

  override entries(): [Value, Value][] {
    return this.#names().map((name) => [name, this.get(name) ?? null]);
  }

  override printedEntries(): [Value, Value][] {
    return this.#names().map((name) => [name, this.source.isMacro?.(toStr(name)) ? MACRO : (this.get(name) ?? null)]);
  }

  #names(): Value[] {
    return [...new Set([...this.source.names(), ...super.entries().map(([key]) => key)])];
  }
}
