import { formatValue } from '../format/format-spec.js';
import { findAttribute, getItem } from '../methods/access.js';
import { compare, contains } from './compare.js';
import { lengthOf } from './inspect.js';
import { operate } from './operators.js';
import { toRepr } from './text.js';
import { HostObject, type Operator, plainText, Undefined, type Value } from './value.js';

/** A member of a Python enum of strings. It behaves as its text does, and also has `.value` and `.name`. */
export class EnumMember extends HostObject {
  constructor(
    readonly typeName: string,
    private readonly name: string,
    private readonly value: string,
    /** Whether it prints as `Type.name`, as Python's own `Enum` does, and not as its value. */
    private readonly printsName = false,
  ) {
    super();
  }

  override asText(): string {
    return this.value;
  }

  override getAttribute(name: string): Value | undefined {
    return name === 'name' || name === 'value' ? this[name] : findAttribute(this.value, name);
  }

  override attributeNames(): Iterable<string> {
    return ['name', 'value'];
  }

  override getItem(key: Value): Value | undefined {
    const item = getItem(this.value, key);
    return item instanceof Undefined ? undefined : item;
  }

  override iterate(): Iterable<Value> {
    return this.value;
  }

  override length(): number {
    return lengthOf(this.value);
  }

  override contains(item: Value): boolean {
    return contains(this.value, item);
  }

  override toStr(): string {
    return this.printsName ? `${this.typeName}.${this.name}` : this.value;
  }

  override toRepr(): string {
    return `<${this.typeName}.${this.name}: ${toRepr(this.value)}>`;
  }

  override format(spec: string): string {
    return formatValue(this.toStr(), spec);
  }

  override equals(other: Value): boolean {
    return plainText(other) === this.value;
  }

  override compare(other: Value): number {
    return compare(this.value, plainText(other));
  }

  override operate(operator: Operator, other: Value, reflected: boolean): Value {
    return reflected ? operate(operator, other, this.value) : operate(operator, this.value, other);
  }
}
