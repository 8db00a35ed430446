import { withoutTexts } from '../../sql/index.js';

const CALL = String.raw`\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)`;

/** What PostgreSQL or Redshift writes, and a spelling of no greater length that has the same lineage. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/(?<=\b(?:varchar|varying|nvarchar|char)\s*\(\s*)max(?=\s*\))/gi, '1'],
  [/\bapproximate(?=\s+(?:count|percentile_disc)\b)/gi, ''],
  [/(?<=\)\s*)\b(?:ignore|respect)\s+nulls(?=\s+over\b)/gi, ''],
  [/(?<=\bconvert\s*\()\s*[a-z][\w ]*(?:\([\w\s,]*\))?\s*(?=,)/gi, '0'],
  [/\bwith\s+no\s+schema\s+binding\b/gi, ''],
  [/\bbetween\s+symmetric\b/gi, 'between'],
];

/** `listagg(a) within group (order by b)` becomes `listagg(a order by b)`. */
const ORDERED_LIST = new RegExp(String.raw`\b(listagg\s*${CALL})(\s*within\s+group\s*\()`, 'gi');

/** The text in words that DuckDB's parser takes, with everything at the offset that it had. */
export function respelled(text: string): string {
  const code = withoutTexts(text);
  let result = text;
  const put = (start: number, length: number, word: string): void => {
    result = result.slice(0, start) + word.padEnd(length) + result.slice(start + length);
  };
  for (const [pattern, word] of SPELLINGS) {
    for (const match of code.matchAll(pattern)) put(match.index, match[0].length, word);
  }
  for (const match of code.matchAll(ORDERED_LIST)) {
    put(match.index + (match[1]?.length ?? 0) - 1, (match[2]?.length ?? 0) + 1, '');
  }
  return result;
}
