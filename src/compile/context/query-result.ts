import { MemberObject, type Members, type Project } from '../../project/index.js';
import {
  Dict,
  dumpJson,
  Float,
  getAttribute,
  iterate,
  loadJson,
  parseDate,
  parseDateTime,
  parseDecimal,
  parseTime,
  resultTable,
  type TableColumnType,
  Tuple,
  timeDelta,
  toRepr,
  toStr,
  type Value,
} from '../../template/index.js';
import type { Cell, CellKind, QueryResult } from '../../warehouse/index.js';
import { writeInProject } from './write-file.js';

const DAY_COUNTS = { year: 360, mon: 30, day: 1 } as const;

/** From `1 year 2 months 3 days 04:05:06.7`. */
function parseInterval(text: string): Value {
  let days = 0;
  for (const [, count, unit] of text.matchAll(/(-?\d+) (year|mon|day)/g)) {
    days += Number(count) * DAY_COUNTS[unit as keyof typeof DAY_COUNTS];
  }
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /(-?)(\d+):(\d+):([\d.]+)/.exec(text) ?? [];
  const microseconds = Math.round(((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1e6);
  return timeDelta(days, sign ? -microseconds : microseconds);
}

/** A list or an object stays JSON, and a single value is unwrapped. */
function readJson(cell: Cell): Value | undefined {
  const value = loadJson(String(cell));
  return Array.isArray(value) || value instanceof Dict ? dumpJson(value) : value;
}

const ENDS_OF_TIME: ReadonlyMap<Cell, string> = new Map([
  ['infinity', '9999-12-31 23:59:59.999999'],
  ['-infinity', '0001-01-01 00:00:00'],
]);

type Reader = readonly [TableColumnType, (cell: Exclude<Cell, null>) => Value | undefined];

/** dbt hands every number but an integer to templates as a Decimal, and what agate has no type for as text. */
const READERS: Readonly<Record<CellKind, Reader>> = {
  text: ['Text', String],
  nested: ['Text', readJson],
  boolean: ['Boolean', (cell) => cell],
  integer: ['Integer', (cell) => cell],
  float: ['Number', (cell) => parseDecimal(toRepr(new Float(Number(cell))))],
  decimal: ['Number', (cell) => parseDecimal(String(cell))],
  date: ['Date', (cell) => parseDate(ENDS_OF_TIME.get(cell)?.split(' ')[0] ?? String(cell))],
  timestamp: [
    'DateTime',
    (cell) => parseDateTime(ENDS_OF_TIME.get(cell) ?? String(cell).replace(/(\.\d{6})\d+/, '$1')),
  ],
  time: ['Text', (cell) => toStr(parseTime(String(cell)) ?? cell)],
  interval: ['Text', (cell) => toStr(parseInterval(String(cell)))],
};

/** agate goes by the values, and Integer is the first type that it tries. */
function columnType(kind: CellKind, cells: readonly (Cell | undefined)[]): TableColumnType {
  const areAll = (pattern: RegExp): boolean => cells.every((cell) => cell === null || pattern.test(String(cell)));
  if (kind !== 'nested') return cells.every((cell) => cell === null) ? 'Integer' : READERS[kind][0];
  if (areAll(/^(null|-?\d+)$/)) return 'Integer';
  if (areAll(/^(null|-?\d.*)$/)) return 'Number';
  return areAll(/^(null|true|false)$/) ? 'Boolean' : 'Text';
}

/** A result as the table that `run_query` gives. */
export function tableOf({ columns, rows }: Pick<QueryResult, 'columns' | 'rows'>, project: Project): Value {
  const seen = new Map<string, number>();
  const described = columns.map(({ name, kind }, index) => {
    const count = (seen.get(name) ?? 0) + 1;
    seen.set(name, count);
    const cells = rows.map((row) => row[index]);
    return { name: count === 1 ? name : `${name}_${count}`, type: columnType(kind, cells) };
  });
  const read = (cell: Cell, index: number): Value => {
    const value = cell === null ? null : READERS[columns[index]?.kind ?? 'text'][1](cell);
    return value === undefined ? String(cell) : value;
  };
  return resultTable(
    described,
    rows.map((row) => row.map(read)),
    {
      print: (text) => project.basis.invocation.log('print', text.replace(/\n$/, '')),
      writeFile: (path, text) => writeInProject(project, path, text),
    },
  );
}

export interface ResponseFields {
  readonly message: string;
  readonly code: Value;
  readonly rowsAffected: Value;
}

const RESPONSE: Members<ResponseFields> = {
  _message: (response) => response.message,
  code: (response) => response.code,
  rows_affected: (response) => response.rowsAffected,
};

/** What the warehouse said to a statement. */
export class Response extends MemberObject<ResponseFields> {
  constructor(readonly fields: ResponseFields) {
    super('AdapterResponse', RESPONSE, fields);
  }

  override toStr(): string {
    return this.fields.message;
  }
}

/** What `load_result` gives. */
export function storedResult(response: Value, table: Value): Dict {
  const data = iterate(getAttribute(table, 'rows')).map((row) => new Tuple(iterate(row)));
  return Dict.of({ response, data, table });
}
