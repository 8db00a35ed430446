import type { Dialect } from '../../warehouse/index.js';
import type { HistoryColumns } from './declarations.js';

/** A type 2 dimension's history columns, in one form whatever its `history` config. All are SQL. */
export interface Validity {
  readonly from: string;
  /** The first moment after the version. Null while it is current. */
  readonly until: string;
  readonly isCurrent: string;
}

export function flagLiteral(dialect: Dialect, { flags }: HistoryColumns, isCurrent: boolean): string {
  const flag = flags[isCurrent ? 0 : 1];
  return typeof flag === 'string' ? dialect.literal(flag) : String(flag);
}

export function validityOf(dialect: Dialect, history: HistoryColumns): Validity {
  const to = dialect.identifier(history.validTo);
  const isCurrent = `${dialect.identifier(history.isCurrent)} = ${flagLiteral(dialect, history, true)}`;
  const end = history.isInclusive ? dialect.addDays(`cast(${to} as date)`, 1) : to;
  return {
    from: dialect.identifier(history.validFrom),
    until: `case when not (${isCurrent}) then ${end} end`,
    isCurrent,
  };
}
