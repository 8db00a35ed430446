import type { Condition } from '../../compile/index.js';
import type { Column } from '../../sql/index.js';
import type { Dialect } from '../../warehouse/index.js';
import { kindOf, literalFor, misfit, RuleError } from './values.js';

/** A condition as SQL, in which the column goes by `name`. Its values are read by the column's type. */
export function conditionOn(
  dialect: Dialect,
  column: Column,
  { operator, values, place }: Condition,
  name = dialect.identifier(column.name),
): string {
  const [text = ''] = values;
  if (operator === 'like') {
    if (!dialect.isText(column.type)) throw misfit({ column, text, place }, "'like' takes a column of text");
    if (/(?<!\\)(\\\\)*\\$/.test(text)) throw misfit({ column, text, place }, 'in a pattern, write a backslash twice');
    return `${name} like ${dialect.literal(text)} escape ${dialect.literal('\\')}`;
  }
  // In a comparison, a number needs no brackets.
  const literals = values.map((each) =>
    literalFor(dialect, { column, text: each, place }).replace(/^\((-?[\d.]+)\)$/, '$1'),
  );
  if (operator === 'between') {
    const [low, high] = kindOf(dialect, column) === 'date' ? values.map(Date.parse) : values.map(Number);
    const isReversed = !dialect.isText(column.type) && Number(low) > Number(high);
    if (isReversed) throw new RuleError({ message: "'between' takes its lower end first", place });
    return `${name} between ${literals.join(' and ')}`;
  }
  if (operator === 'in' || operator === 'not in') return `${name} ${operator} (${literals.join(', ')})`;
  return [name, operator === '!=' ? '<>' : operator, ...literals].join(' ');
}
