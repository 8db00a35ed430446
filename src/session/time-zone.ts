import type { Warning } from '../errors/index.js';
import { isUtc } from '../sql/index.js';
import type { Session } from './session.js';

/** The session's zone, if the project has not chosen it and it is not UTC. */
export async function undeclaredZone(session: Session): Promise<string | undefined> {
  if (session.warehouse.timeZone || session.isDry) return undefined;
  const zone = await session.timeZone();
  return isUtc(zone) ? undefined : zone;
}

/** `step` is a clause such as `'visits' works out its partitions`. */
export function zoneWarning(step: string, zone: string): Warning {
  return {
    event: 'UndeclaredTimeZone',
    message: `${step} in the time zone ${zone}, since the project sets no 'time-zone'`,
    hint: `add 'time-zone: UTC' or 'time-zone: ${zone}' to the project file, so that every machine gives the same rows`,
  };
}
