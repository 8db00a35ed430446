import { printable, printableJson } from '../../errors/index.js';
import type { Table } from '../../index.js';

const WIDEST_CELL = 60;

/** Aligned columns, with numbers to the right. */
export function formatTable({ columns, rows }: Table, widest: number = WIDEST_CELL): string {
  const show = (cell: unknown): string => {
    const text = printable(cell === null ? 'NULL' : String(cell))
      .replaceAll('\n', '\\n')
      .replaceAll('\t', '\\t');
    return text.length > widest ? `${text.slice(0, widest - 1)}…` : text;
  };
  const texts = [columns, ...rows].map((row) => row.map(show));
  const widths = columns.map((_, index) => texts.reduce((width, row) => Math.max(width, row[index]?.length ?? 0), 0));
  const isNumeric = columns.map((_, index) =>
    texts.slice(1).every((row) => /^(NULL|[-+]?<?[\d.,]+%?)?$/.test(row[index] ?? '')),
  );
  const line = (row: readonly string[]): string =>
    `| ${row.map((text, index) => text[isNumeric[index] ? 'padStart' : 'padEnd'](widths[index] ?? 0)).join(' | ')} |`;
  const [header = [], ...body] = texts;
  return [header, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n');
}

/** A row as a JSON object. Written by hand, because `JSON.stringify` refuses a large integer. */
export function rowJson(columns: Table['columns'], row: Table['rows'][number]): string {
  const json = (cell: (typeof row)[number]): string => (typeof cell === 'bigint' ? String(cell) : JSON.stringify(cell));
  return printableJson(`{${row.map((cell, index) => `${json(columns[index] ?? '')}: ${json(cell)}`).join(', ')}}`);
}
