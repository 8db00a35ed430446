/** A workbook stores a date or a time as a number of days. Only the cell's format tells them apart. */
export type Display = 'number' | 'date' | 'time' | 'duration';

/** The formats that have a number and no code. Those from 27 to 36 and from 50 on are East Asian and Thai. */
const BUILT_IN: readonly (readonly [first: number, last: number, display: Display])[] = [
  [14, 17, 'date'],
  [18, 21, 'time'],
  [22, 22, 'date'],
  [32, 33, 'time'],
  [27, 36, 'date'],
  [46, 46, 'duration'],
  [45, 47, 'time'],
  [50, 58, 'date'],
  [75, 76, 'time'],
  [79, 79, 'duration'],
  [78, 80, 'time'],
  [71, 81, 'date'],
];
/** Excel allows no longer code. */
const LONGEST_CODE = 255;
/** Quoted text, an escaped character, padding, and colours, conditions or locales in brackets. */
const LITERALS = /"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|am\/pm|a\/p/gi;

export function displayOf(id: number, code: string | undefined): Display {
  if (code === undefined) return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? 'number';
  const [tokens = ''] = code.slice(0, LONGEST_CODE).replace(LITERALS, '').toLowerCase().split(';');
  if (tokens.includes('[')) return 'duration';
  // Digits stand in a time only for the fraction of a second. Elsewhere the letters are a unit, as in `0.0 m`.
  if (/[0#?]/.test(tokens.replace(/s[.,]0+/, 's'))) return 'number';
  if (/[yd]/.test(tokens)) return 'date';
  return /[hs]/.test(tokens) ? 'time' : tokens.includes('m') ? 'date' : 'number';
}
