/** Whether it is one of the many names of UTC. */
export function isUtc(zone: string): boolean {
  return /^(etc\/)?(utc|uct|gmt([+-]?0)?|zulu|universal|greenwich|unknown)$/i.test(zone);
}

/** Whether two names, such as `Asia/Kolkata` and `Asia/Calcutta`, mean one zone. */
export function isSameZone(a: string, b: string): boolean {
  if (isUtc(a) || isUtc(b)) return isUtc(a) && isUtc(b);
  return a === b || (canonicalZone(a) ?? a) === (canonicalZone(b) ?? b);
}

/** The usual name of a zone. Undefined for a name that is no zone's. */
export function canonicalZone(timeZone: string): string | undefined {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}
