import { StarloomError, type Warning } from '../../errors/index.js';
import { inDoubt, placeOf, quote } from './messages.js';
import type { CsvRecord } from './records.js';

const ALPHABET = 'abcdefghijklmnopqrstuvwxyz';

/** As in dbt, a column without a name is called after its position (`a`, `b`, …) and a second `x` becomes `x_2`. */
export function nameColumns(
  header: CsvRecord,
  declared: ReadonlySet<string> | undefined,
  positionName = repeatedLetter,
): { names: string[]; warnings: Warning[] } {
  if (header.text.includes('\0')) {
    throw new StarloomError({
      message: 'the header holds zero bytes, so this is not text in the encoding that was assumed',
      place: placeOf(header),
      hint: 'save the file as CSV in UTF-8, or set `encoding`',
    });
  }
  const warnings: Warning[] = [];
  // Warehouses ignore the case of names, so `id` and `ID` collide too.
  const uses = new Map<string, number>();
  const names = header.cells.map((cell, index) => {
    const written = declared?.has(cell) ? cell : cell.trim();
    const wanted = written || positionName(index).toLowerCase();
    let count = uses.get(wanted.toLowerCase()) ?? 1;
    let name = wanted;
    while (uses.has(name.toLowerCase())) name = `${wanted}_${++count}`;
    uses.set(name.toLowerCase(), 1).set(wanted.toLowerCase(), count);
    if (written && name !== written) {
      const message = `the header repeats ${quote(written)}, so column ${index + 1} is named ${quote(name)}`;
      warnings.push(inDoubt({ message, place: placeOf(header), hint: 'give each column a name of its own' }));
    }
    return name;
  });
  return { names, warnings };
}

function repeatedLetter(index: number): string {
  return ALPHABET.charAt(index % ALPHABET.length).repeat(Math.floor(index / ALPHABET.length) + 1);
}
