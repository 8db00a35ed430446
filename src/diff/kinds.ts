import { parseType, type TypeFamily } from '../sql/index.js';

/** The types of one kind hold values of one meaning, on any warehouse. */
export type Kind =
  'exact' | 'float' | 'boolean' | 'date' | 'timestamp' | 'zoned' | 'time' | 'interval' | 'binary' | 'nested' | 'text';

const KINDS: Readonly<Record<TypeFamily, Kind>> = {
  ...{ integer: 'exact', decimal: 'exact', float: 'float', boolean: 'boolean', binary: 'binary' },
  ...{ date: 'date', timestamp: 'timestamp', time: 'time', interval: 'interval' },
  ...{ json: 'nested', list: 'nested', struct: 'nested', text: 'text', uuid: 'text', other: 'text' },
};

export function kindOf(type: string): Kind {
  const { family, isZoned } = parseType(type);
  return !isZoned ? KINDS[family] : family === 'timestamp' ? 'zoned' : 'text';
}

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(text|character varying(\(\d+\))?|character\(\d+\))/, 'varchar'],
  [/^numeric/, 'decimal'],
  [/^double precision/, 'double'],
  [/^real/, 'float'],
  [/^bytea/, 'blob'],
  [/^jsonb/, 'json'],
  [/^tinyint/, 'smallint'],
  [/ without time zone/, ''],
];

/** Whether two kinds of warehouse mean one type by these names, as nearly as they can. */
export function areCounterparts(one: string, other: string): boolean {
  const [first = '', second = ''] = [one, other]
    .map((type) => SPELLINGS.reduce((name, [pattern, common]) => name.replace(pattern, common), type.toLowerCase()))
    .sort();
  // DuckDB has no decimal without a size, and only DuckDB has the hugeint that its sums are.
  if (first === 'decimal' && second.startsWith('decimal(')) return true;
  return first === second || (second === 'hugeint' && ['bigint', 'decimal'].includes(first));
}
