import { isOfFamily, isTimeType, isZonedType } from '../../sql/index.js';
import { type Field, type ModelTable, type StarSource, warn } from './model.js';
import { findField } from './tables.js';
import { type Block, expression, mText } from './text.js';

/** The two parameters by which Power BI asks for one partition. Their values here count only in Power BI Desktop. */
export const RANGE_PARAMETERS: Readonly<Record<string, string>> = {
  RangeStart: '#datetime(1900, 1, 1, 0, 0, 0)',
  RangeEnd: '#datetime(9999, 1, 1, 0, 0, 0)',
};

/** For a fact that is partitioned by day, the condition in M that a row is in the range that Power BI asks for. */
export async function rangeCondition(source: StarSource, table: ModelTable): Promise<string | undefined> {
  const { node } = table;
  const partitions = node.star?.kind === 'fact' ? node.config.partitions() : [];
  for (const field of partitions.flatMap((name) => findField(table, name) ?? [])) {
    const { name, type } = field.source;
    const cell = /^[A-Za-z_]\w*$/.test(name) ? `[${name}]` : `[#${mText(name)}]`;
    const within = (value: string, bound: (parameter: string) => string): string =>
      `${value} >= ${bound('RangeStart')} and ${value} < ${bound('RangeEnd')}`;
    if (isOfFamily(type, 'date')) return within(cell, (each) => `Date.From(${each})`);
    if (isTimeType(type)) return within(isZonedType(type) ? `DateTime.From(${cell})` : cell, (each) => each);
    if (await holdsDateKeys(source, table, field))
      return within(cell, (each) => `Date.Year(${each}) * 10000 + Date.Month(${each}) * 100 + Date.Day(${each})`);
  }
  if (partitions.length) {
    warn(source, node, `'${node.name}' is refreshed whole, since it is partitioned by no date, time or YYYYMMDD key`);
  }
  return undefined;
}

async function holdsDateKeys({ session }: StarSource, { relation }: ModelTable, { source }: Field): Promise<boolean> {
  if (!isOfFamily(source.type, 'integer') || !/date|day/i.test(source.name)) return false;
  const key = session.dialect.identifier(source.name);
  const isDate = `${key} between 10000101 and 99991231 and ${key} % 100 between 1 and 31 and ${key} % 10000 between 101 and 1231`;
  const { rows } = await session.query(
    `select 1 from ${session.dialect.qualified(relation)} where ${key} is null or not (${isDate}) limit 1`,
  );
  return !rows.length;
}

export function refreshPolicy(query: readonly string[]): Block {
  return [
    'refreshPolicy',
    'policyType: basic',
    'rollingWindowGranularity: month',
    'rollingWindowPeriods: 3',
    'incrementalGranularity: day',
    'incrementalPeriods: 7',
    expression('sourceExpression', query),
  ];
}
