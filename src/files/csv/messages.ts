import { type Diagnostic, type Line, printableJson, type Warning } from '../../errors/index.js';

const LONGEST_QUOTED_VALUE = 40;
const LONGEST_KEPT_LINE = 1000;

/** The table holds something other than what the file says. */
export function valueChanged(diagnostic: Diagnostic): Warning {
  return { event: 'CsvValueChanged', ...diagnostic };
}

/** The file may have been meant another way than it was read. */
export function inDoubt(diagnostic: Diagnostic): Warning {
  return { event: 'CsvReadingInDoubt', ...diagnostic };
}

export function quote(value: string): string {
  const shown = value.length > LONGEST_QUOTED_VALUE ? `${value.slice(0, LONGEST_QUOTED_VALUE)}…` : value;
  return `'${printableJson(JSON.stringify(shown)).slice(1, -1).replaceAll('\\"', '"')}'`;
}

/** The place of `text`, which starts on `line` and may run past it. Control codes are kept from the terminal. */
export function placeOf({ path, line, text }: Line): Line {
  const [first = ''] = text.slice(0, LONGEST_KEPT_LINE).split(/[\r\n]/, 1);
  return { path, line, text: first.replace(/[^\P{Cc}\t]/gu, '\ufffd') };
}
