import { StarloomError } from '../../errors/index.js';
import { MemberObject, type Members, memberOf } from '../../project/index.js';
import type { Column } from '../../sql/index.js';
import {
  type Arguments,
  defineFunction,
  HostObject,
  type MaybePromise,
  toRepr,
  toStr,
  type Value,
} from '../../template/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { splitType } from './type-sizes.js';

const STRING = /^(text|character varying|character|varchar)$/i;
const NUMERIC = /^(numeric|decimal)$/i;
const FLOAT = /^(real|float[48]?|double( precision)?)$/i;
const INTEGER = /^(u?(tiny|small|big)int|u?integer|hugeint|int[1248]?|(small|big)?serial[248]?|short|signed|long)$/i;
const STRUCT = /^struct\((.*)\)/is;
/** What dbt takes for the size of a text that has none. */
const DEFAULT_STRING_SIZE = 256;

/** dbt's column object. */
export class ColumnValue extends HostObject {
  readonly typeName = 'Column';

  constructor(
    readonly dialect: Dialect,
    readonly name: string,
    readonly dtype: string,
    readonly charSize: Value = null,
    readonly precision: Value = null,
    readonly scale: Value = null,
  ) {
    super();
  }

  static of(dialect: Dialect, column: Column): ColumnValue {
    if (!dialect.splitsTypeSizes) return new ColumnValue(dialect, column.name, column.type);
    const { dtype, charSize, precision, scale } = splitType(column.type);
    return new ColumnValue(dialect, column.name, dtype, charSize, precision, scale);
  }

  get stringSize(): number {
    if (!STRING.test(this.dtype)) throw new StarloomError(`the column '${this.name}' is ${this.dtype}, not text`);
    return this.dtype === 'text' || this.charSize === null ? DEFAULT_STRING_SIZE : Number(toStr(this.charSize));
  }

  get dataType(): string {
    const isUnbounded =
      /^text$/i.test(this.dtype) || (/^character varying$/i.test(this.dtype) && this.charSize === null);
    if (isUnbounded && this.dialect.splitsTypeSizes) return this.dtype;
    if (STRING.test(this.dtype)) return stringType(this.stringSize);
    return NUMERIC.test(this.dtype) ? numericType(this.dtype, this.precision, this.scale) : this.dtype;
  }

  canExpandTo(other: Value | undefined): boolean {
    const areTexts = other instanceof ColumnValue && STRING.test(other.dtype) && STRING.test(this.dtype);
    return areTexts && other.stringSize > this.stringSize;
  }

  /** The fields of a struct. */
  get fields(): ColumnValue[] {
    const fields = [''];
    let depth = 0;
    for (const [token] of (STRUCT.exec(this.dtype)?.[1] ?? '').matchAll(/"[^"]*"|'[^']*'|./gs)) {
      depth += token === '(' ? 1 : token === ')' ? -1 : 0;
      if (token === ',' && depth === 0) fields.push('');
      else fields[fields.length - 1] += token;
    }
    return fields.flatMap((field) => {
      const [, name, type] = /^\s*((?:"[^"]*")+|\S+) (.*)$/s.exec(field) ?? [];
      return name && type ? new ColumnValue(this.dialect, name, type) : [];
    });
  }

  /** A struct as its innermost fields, named `a.b.c`. Any other column as itself. */
  flatten(): ColumnValue[] {
    const inner = this.fields.flatMap((field) => field.flatten());
    return inner.length
      ? inner.map(({ name, dtype }) => new ColumnValue(this.dialect, `${this.name}.${name}`, dtype))
      : [this];
  }

  override toRepr(): string {
    const sizes = `char_size=${toRepr(this.charSize)}, numeric_precision=${toRepr(this.precision)}`;
    return `Column(column=${toRepr(this.name)}, dtype=${toRepr(this.dtype)}, ${sizes}, numeric_scale=${toRepr(this.scale)})`;
  }

  override equals(other: Value): boolean {
    return other instanceof ColumnValue && other.toRepr() === this.toRepr();
  }

  override getAttribute(name: string): Value | undefined {
    const own = memberOf(MEMBERS, name, this);
    return own === undefined ? memberOf(CLASS_MEMBERS, name, this.dialect) : own;
  }

  override attributeNames(): Iterable<string> {
    return Object.keys(MEMBERS);
  }
}

/** `api.Column`. */
export class ColumnClass extends MemberObject<Dialect> {
  constructor(private readonly dialect: Dialect) {
    super('Column', CLASS_MEMBERS, dialect);
  }

  override call(args: Arguments): MaybePromise<Value> {
    const parameters = ['column', 'dtype', 'char_size?', 'numeric_precision?', 'numeric_scale?'];
    return defineFunction(
      'Column',
      parameters,
      ([name = '', dtype = '', ...sizes]) => new ColumnValue(this.dialect, toStr(name), toStr(dtype), ...sizes),
    ).call(args);
  }
}

function stringType(size: Value): string {
  return `character varying(${toStr(size)})`;
}

function numericType(dtype: Value, precision: Value, scale: Value): string {
  return precision === null || scale === null ? toStr(dtype) : `${toStr(dtype)}(${toStr(precision)},${toStr(scale)})`;
}

export function translateType(type: Value): string {
  return toStr(type).toUpperCase() === 'STRING' ? 'TEXT' : toStr(type);
}

function fromDescription(dialect: Dialect, name: string, type: string): ColumnValue {
  const [, dtype = type, first, second] = /^([^(]+)\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(type) ?? [];
  if (second !== undefined) return new ColumnValue(dialect, name, dtype, null, Number(first), Number(second));
  return new ColumnValue(dialect, name, dtype, first === undefined ? null : Number(first));
}

function typeTest(name: string, ...patterns: RegExp[]): Members<ColumnValue> {
  return { [name]: ({ dtype }) => defineFunction(name, [], () => patterns.some((pattern) => pattern.test(dtype))) };
}

const CLASS_MEMBERS: Members<Dialect> = {
  translate_type: () => defineFunction('translate_type', ['dtype'], ([type = '']) => translateType(type)),
  string_type: () => defineFunction('string_type', ['size'], ([size = null]) => stringType(size)),
  numeric_type: () =>
    defineFunction('numeric_type', ['dtype', 'precision', 'scale'], ([dtype = '', precision = null, scale = null]) =>
      numericType(dtype, precision, scale),
    ),
  create: (dialect) =>
    defineFunction(
      'create',
      ['name', 'label_or_dtype'],
      ([name = '', type = '']) => new ColumnValue(dialect, toStr(name), translateType(type)),
    ),
  from_description: (dialect) =>
    defineFunction('from_description', ['name', 'raw_data_type'], ([name = '', type = '']) =>
      fromDescription(dialect, toStr(name), toStr(type)),
    ),
};

const MEMBERS: Members<ColumnValue> = {
  name: (column) => column.name,
  column: (column) => column.name,
  quoted: (column) => column.dialect.identifier(column.name),
  dtype: (column) => column.dtype,
  data_type: (column) => column.dataType,
  expanded_data_type: (column) => column.dataType,
  char_size: (column) => column.charSize,
  numeric_precision: (column) => column.precision,
  numeric_scale: (column) => column.scale,
  ...typeTest('is_string', STRING),
  ...typeTest('is_numeric', NUMERIC),
  ...typeTest('is_float', FLOAT),
  ...typeTest('is_integer', INTEGER),
  ...typeTest('is_number', INTEGER, NUMERIC, FLOAT),
  ...typeTest('is_struct', /^struct/i),
  string_size: (column) => defineFunction('string_size', [], () => column.stringSize),
  literal: (column) => defineFunction('literal', ['value'], ([value = '']) => `${toStr(value)}::${column.dataType}`),
  can_expand_to: (column) => defineFunction('can_expand_to', ['other_column'], ([other]) => column.canExpandTo(other)),
  fields: (column) => column.fields,
  flatten: (column) => defineFunction('flatten', [], () => column.flatten()),
};
