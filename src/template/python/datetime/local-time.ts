import { AsyncLocalStorage } from 'node:async_hooks';
import { noteNondeterminism } from '../../nondeterminism.js';
import { floorDivide } from '../exact.js';
import { DAY, SECOND } from './calendar.js';

/** The furthest from 1970 that a `Date` can be. */
const MOST_MILLISECONDS = 8.64e15;

export function momentOf(date: Date): bigint {
  return BigInt(date.getTime()) * 1000n;
}

export function millisecondsOf(moment: bigint): number {
  return Number(floorDivide(moment, 1000n));
}

let lastReading = 0n;

/** The clock ticks in milliseconds. Macros make unique names from `now()`, so no two readings in a tick are equal. */
export function currentMoment(): bigint {
  noteNondeterminism();
  const reading = momentOf(new Date());
  lastReading = lastReading >= reading && lastReading < reading + 999n ? lastReading + 1n : reading;
  return lastReading;
}

const chosenZone = new AsyncLocalStorage<string>();
const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** Runs `work` with this zone, in place of the machine's, as the local time of templates. */
export function inLocalZone<T>(zone: string | undefined, work: () => T): T {
  const isMachineInUtc = [0, 6].every((month) => new Date(2020, month).getTimezoneOffset() === 0);
  // Keeping a context slows every promise a little.
  return zone === undefined || (zone === 'UTC' && isMachineInUtc) ? work() : chosenZone.run(zone, work);
}

/** Undefined for the machine's. */
export function localZone(): string | undefined {
  return chosenZone.getStore();
}

/** A zone's offset from UTC at that moment. Both are in microseconds. */
export function zoneOffset(timeZone: string, moment: bigint): bigint {
  if (timeZone === 'UTC') return 0n;
  const format =
    offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  offsetFormats.set(timeZone, format);
  const time = Math.max(-MOST_MILLISECONDS, Math.min(millisecondsOf(moment), MOST_MILLISECONDS));
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(time)) ?? [];
  const size = BigInt((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * SECOND;
  return sign === '-' ? -size : size;
}

/** The offset from UTC of the local clock. */
export function localOffset(moment: bigint): bigint {
  noteNondeterminism();
  const zone = localZone();
  if (zone) return zoneOffset(zone, moment);
  const date = new Date(millisecondsOf(moment));
  // `getTimezoneOffset` drops the seconds of an old offset.
  const wall = new Date(0);
  wall.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  wall.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds());
  return BigInt(Math.round((wall.getTime() - date.getTime()) / 1000)) * SECOND;
}

/** When the local clock shows `wall`. Around a change of offset, `fold` 0 takes the offset before and 1 after. */
export function localMoment(wall: bigint, fold: number): bigint {
  const [before, after] = [localOffset(wall - DAY), localOffset(wall + DAY)];
  const [preferred, other] = fold ? [after, before] : [before, after];
  const fits = (offset: bigint): boolean => localOffset(wall - offset) === offset;
  return wall - (fits(preferred) || !fits(other) ? preferred : other);
}
