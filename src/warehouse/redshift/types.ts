/** The longest text that a column holds, in bytes. */
export const LONGEST_TEXT = 65_535;

export function sizedText(bytes: number): string {
  return `character varying(${Math.min(Math.max(bytes, 1), LONGEST_TEXT)})`;
}

export const WIDEST_TEXT = sizedText(LONGEST_TEXT);

/** In a column, Redshift takes each of these for 256 bytes. */
export function isUnsizedText(type: string): boolean {
  return /^(text|string|n?varchar|character varying|unknown|"unknown")$/i.test(type.trim());
}

/** How many bytes a text type holds. Undefined for other types. */
export function bytesOf(type: string): number | undefined {
  if (isUnsizedText(type)) return LONGEST_TEXT;
  const [, size] = /^(?:n?(?:var)?char|character(?: varying)?)\s*\(\s*(\d+|max)\s*\)$/i.exec(type) ?? [];
  return size === undefined ? undefined : Number(size) || LONGEST_TEXT;
}

/** A type of a result's column as a table could have it. A bare `numeric` would have no fraction there. */
export function storable(type: string): string {
  if (isUnsizedText(type) || type === 'name' || type === 'bpchar') return WIDEST_TEXT;
  return type === 'numeric' ? 'numeric(38,18)' : type;
}
