import type { DuckDBType, DuckDBValue } from '@duckdb/node-api';
import { zoneOffset } from '../../template/index.js';
import type { Cell, CellKind } from '../connection.js';
import type { DuckDbApi } from './api.js';

const KINDS: readonly (readonly [RegExp, CellKind])[] = [
  [/^BOOLEAN$/, 'boolean'],
  [/^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|BIGNUM)$/, 'integer'],
  [/^(FLOAT|DOUBLE)$/, 'float'],
  [/^DECIMAL$/, 'decimal'],
  [/^DATE$/, 'date'],
  [/^TIMESTAMP/, 'timestamp'],
  [/^TIME/, 'time'],
  [/^INTERVAL$/, 'interval'],
  [/^(LIST|ARRAY|STRUCT|MAP)$/, 'nested'],
];

export function kindOf(api: DuckDbApi, type: DuckDBType): CellKind {
  const name = api.DuckDBTypeId[type.typeId];
  return KINDS.find(([pattern]) => pattern.test(name))?.[1] ?? 'text';
}

export function toCell(api: DuckDbApi, value: DuckDBValue, type: DuckDBType, zone?: string): Cell {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof api.DuckDBDateValue && !value.isFinite) return value.days > 0 ? 'infinity' : '-infinity';
  if (value instanceof api.DuckDBUnionValue && type instanceof api.DuckDBUnionType) {
    return toCell(api, value.value, type.memberTypeForTag(value.tag), zone);
  }
  if (zone && value instanceof api.DuckDBTimestampTZValue && value.isFinite) return zonedText(api, value.micros, zone);
  return kindOf(api, type) === 'nested' ? json(api, value, type, zone) : value.toString();
}

/** The driver would write it with the machine's offset of today. */
function zonedText(api: DuckDbApi, micros: bigint, zone: string): string {
  const minutes = zoneOffset(zone, micros) / 60_000_000n;
  const size = minutes < 0n ? -minutes : minutes;
  const parts = [size / 60n, ...(size % 60n ? [size % 60n] : [])].map((part) => String(part).padStart(2, '0'));
  return `${new api.DuckDBTimestampValue(micros + minutes * 60_000_000n)}${minutes < 0n ? '-' : '+'}${parts.join(':')}`;
}

/**
 * As Python writes it, which is what dbt's templates get.
 * By hand, because `JSON.stringify` cannot keep a large integer's digits or the order of numeric keys.
 */
function json(api: DuckDbApi, value: DuckDBValue, type: DuckDBType, zone: string | undefined): string {
  const inner = (item: DuckDBValue, itemType: DuckDBType): string => json(api, item, itemType, zone);
  const object = (entries: string[][]): string => `{${entries.map((entry) => entry.join(': ')).join(', ')}}`;
  if (value instanceof api.DuckDBUnionValue && type instanceof api.DuckDBUnionType) {
    return inner(value.value, type.memberTypeForTag(value.tag));
  }
  if ((value instanceof api.DuckDBListValue || value instanceof api.DuckDBArrayValue) && 'valueType' in type) {
    return `[${value.items.map((item) => inner(item, type.valueType)).join(', ')}]`;
  }
  if (value instanceof api.DuckDBStructValue && type instanceof api.DuckDBStructType) {
    const entries = Object.entries(value.entries);
    return object(entries.map(([name, item]) => [JSON.stringify(name), inner(item, type.typeForEntry(name))]));
  }
  if (value instanceof api.DuckDBMapValue && type instanceof api.DuckDBMapType) {
    const quoted = (text: string): string => (text.startsWith('"') ? text : JSON.stringify(text));
    return object(
      value.entries.map((each) => [quoted(inner(each.key, type.keyType)), inner(each.value, type.valueType)]),
    );
  }
  return scalarJson(toCell(api, value, type, zone), kindOf(api, type));
}

function scalarJson(cell: Cell, kind: CellKind): string {
  if (cell === null || kind === 'integer') return String(cell);
  if (kind === 'float' || kind === 'decimal') return String(cell).replace(/^-?\d+$/, '$&.0');
  if (kind !== 'timestamp' && kind !== 'time') return JSON.stringify(cell);
  const iso = String(cell)
    .replace(/ (?=\d\d:)/, 'T')
    .replace(/\.\d+/, (fraction) => fraction.padEnd(7, '0'))
    .replace(/[+-]\d\d$/, '$&:00');
  return JSON.stringify(iso);
}
