import { codeStart, enclosed, joinSql, type MappedSql, sliceSql, sql } from '../sql/index.js';

export interface Cte {
  /** The id of the node that it stands for. */
  readonly uniqueId: string;
  readonly name: string;
  readonly select: MappedSql;
}

export function cteText({ name, select }: Cte): MappedSql {
  return sql` ${name} as ${enclosed(select)}`;
}

/** Puts common table expressions before a select's own. */
export function withCtes(select: MappedSql, ctes: readonly Cte[]): MappedSql {
  if (!ctes.length) return select;
  const list = joinSql(ctes.map(cteText), ', ');
  const { text } = select;
  const start = codeStart(text);
  const wordAt = (offset: number, word: string): boolean =>
    new RegExp(`^${word}\\b`, 'i').test(text.slice(offset, offset + 12));
  if (!wordAt(start, 'with')) return sql`${sliceSql(select, 0, start)}with${list} ${sliceSql(select, start)}`;
  const next = codeStart(text, start + 'with'.length);
  const end = wordAt(next, 'recursive') ? next + 'recursive'.length : start + 'with'.length;
  return sql`${sliceSql(select, 0, end)} ${list},${sliceSql(select, end)}`;
}
