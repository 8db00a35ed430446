import type { ComponentChildren, VNode } from 'preact';
import type { Sample } from '../../model.js';
import { CellText } from './cell-text.js';
import { Scroller } from './layout.js';

type Row = Sample['rows'][number];

interface RowTableProps extends Sample {
  label?: string;
  /** What a column's heading holds. Default: its name. */
  heading?(column: string): ComponentChildren;
  /** A link at the start of each row. A click anywhere in the row follows it. */
  link?: { readonly title: string; of(row: Row, index: number): VNode } | undefined;
}

/** Rows from the warehouse. A column of numbers is set to the right. */
export function RowTable({ columns, rows, label = 'Rows', heading = (column) => column, link }: RowTableProps): VNode {
  const classes = columns.map((_, at) =>
    rows.length && rows.every((row) => /^-?[\d.]+(e[-+]?\d+)?$/.test(row[at] ?? '0')) ? 'numeric' : undefined,
  );
  const follow = ({ currentTarget, target }: MouseEvent): void => {
    // Whoever has marked some text means to copy it.
    if (getSelection()?.isCollapsed !== false && !(target as Element).closest('a'))
      (currentTarget as Element).querySelector('a')?.click();
  };
  return (
    <div class="rows" data-linked={link && ''}>
      <Scroller label={label}>
        <table>
          <thead>
            <tr>
              {link && (
                <th scope="col">
                  <span class="unseen">{link.title}</span>
                </th>
              )}
              {columns.map((column, at) => (
                <th key={at} scope="col" class={classes[at]}>
                  {heading(column)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={index} onClick={link && follow}>
                {link && <td>{link.of(row, index)}</td>}
                {row.map((cell, at) => (
                  <td key={at} class={classes[at]}>
                    <CellText text={cell} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
    </div>
  );
}
