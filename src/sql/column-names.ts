/** A character takes up to four bytes, so a name that was cut may be this much short of the limit. */
const SLACK_BYTES = 3;

/** What a server keeps of a name: the whole characters that fit in `limit` bytes. */
export function cutName(name: string, limit: number): string {
  let bytes = 0;
  const fits = (character: string): boolean => {
    bytes += Buffer.byteLength(character);
    return bytes <= limit;
  };
  return [...name].filter(fits).join('');
}

/** Marks the columns whose names may have been cut short, so that they are found under their full names too. */
export function withNameLimit<Named extends { readonly name: string }>(
  columns: readonly Named[],
  nameLimit: number,
): Named[] {
  return columns.map((each) =>
    Buffer.byteLength(each.name) >= nameLimit - SLACK_BYTES ? { ...each, nameLimit } : each,
  );
}
