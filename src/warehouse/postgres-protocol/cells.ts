import type { Cell, CellKind } from '../connection.js';

/** The kinds of cell, by the id of the type. Any other comes as its text. */
const KINDS = byId({
  boolean: [16],
  integer: [20, 21, 23, 26],
  float: [700, 701],
  decimal: [1700],
  date: [1082],
  time: [1083, 1266],
  timestamp: [1114, 1184],
  interval: [1186],
  nested: [114, 3802],
});

/** The kind of an array's items, by the id of its type. */
const ITEM_KINDS = byId({
  boolean: [1000],
  decimal: [1005, 1007, 1016, 1021, 1022, 1028, 1231],
  nested: [199, 3807],
  timestamp: [1115, 1185],
  text: [1002, 1003, 1009, 1014, 1015, 1182, 1183, 1187, 2951],
});

function byId(ids: Partial<Record<CellKind, number[]>>): ReadonlyMap<number, CellKind> {
  return new Map(Object.entries(ids).flatMap(([kind, each]) => each.map((id) => [id, kind as CellKind] as const)));
}

export function kindOf(typeId: number): CellKind {
  return KINDS.get(typeId) ?? (ITEM_KINDS.has(typeId) ? 'nested' : 'text');
}

/** From `{1,NULL}`, which may have its bounds in front. */
function arrayAsJson(text: string, kind: CellKind): string {
  return text.slice(text.indexOf('{')).replace(/[{}]|"((?:[^"\\]|\\.)*)"|[^{},]+/gs, (token, quoted?: string) => {
    if (token === '{' || token === '}') return token === '{' ? '[' : ']';
    if (token === 'NULL') return 'null';
    const item = quoted?.replace(/\\(.)/gs, '$1') ?? token;
    if (kind === 'boolean') return String(item === 't');
    if (kind === 'nested' || (kind === 'decimal' && /\d/.test(item))) return item;
    return JSON.stringify(kind === 'timestamp' ? item.replace(' ', 'T') : item);
  });
}

export function toCell(typeId: number, text: string | null): Cell {
  if (text === null) return null;
  const itemKind = ITEM_KINDS.get(typeId);
  if (itemKind) return arrayAsJson(text, itemKind);
  const kind = KINDS.get(typeId);
  if (kind === 'boolean') return text === 't';
  if (kind === 'float') return Number(text);
  if (kind !== 'integer') return text;
  return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
}
