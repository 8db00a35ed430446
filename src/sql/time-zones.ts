/** Whether it is one of the many names of UTC. */
export function isUtc(zone: string): boolean {
  return /^(etc\/)?(utc|uct|gmt([+-]?0)?|zulu|universal|greenwich|unknown)$/i.test(zone);
}

/** Whether two names, such as `Asia/Kolkata` and `Asia/Calcutta`, mean one zone. */
export function isSameZone(a: string, b: string): boolean {
  if (isUtc(a) || isUtc(b)) return isUtc(a) && isUtc(b);
  return a === b || canonical(a) === canonical(b);
}

function canonical(timeZone: string): string {
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return timeZone;
  }
}
