import { DAY, HOUR, MINUTE, SECOND } from '../datetime/calendar.js';
import { millisecondsOf, zoneOffset } from '../datetime/local-time.js';
import { roundedDivide } from '../exact.js';
import { abbreviate, isSummerTime } from './abbreviations.js';

/** pytz knows the changes of offset that fit in 32 bits of seconds, and no others. */
const FIRST_CHANGE = -(2n ** 31n) * SECOND;
const LAST_CHANGE = 2_145_916_800n * SECOND;
const BEFORE_TIME_ZONES = -100_000n * DAY;
const WINTER_AND_SUMMER = [18_276n * DAY, 18_458n * DAY];

/** What a place's clocks keep for a while. */
export interface Period {
  readonly offset: bigint;
  readonly saving: bigint;
  readonly abbreviation: string;
}

/** A place's offsets, as `Intl` knows them. */
export class ZoneRules {
  readonly #zone: string;
  readonly #names: Intl.DateTimeFormat;

  /** Throws a `RangeError` for an unknown name. Without a name, it is the machine's own zone. */
  constructor(timeZone?: string) {
    this.#names = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'long' });
    this.#zone = this.#names.resolvedOptions().timeZone ?? 'UTC';
  }

  /** Whether the clocks have never changed, which is true of the zones that are no place. */
  get isFixed(): boolean {
    const first = this.#offsetAt(BEFORE_TIME_ZONES);
    return WINTER_AND_SUMMER.every((moment) => this.#offsetAt(moment) === first);
  }

  /** Local mean time, for most places. */
  get firstPeriod(): Period {
    return this.periodAt(BEFORE_TIME_ZONES);
  }

  periodAt(wanted: bigint): Period {
    const moment = wanted < FIRST_CHANGE ? BEFORE_TIME_ZONES : wanted > LAST_CHANGE ? LAST_CHANGE : wanted;
    const exact = this.#offsetAt(moment);
    const offset = roundedDivide(exact + 1n, MINUTE) * MINUTE;
    if (exact % (15n * MINUTE) !== 0n && exact === this.#offsetAt(BEFORE_TIME_ZONES)) {
      return { offset, saving: 0n, abbreviation: 'LMT' };
    }
    const name = this.#nameAt(moment, exact);
    return { offset, saving: this.#savingAt(moment, exact, name), abbreviation: abbreviate(name, offset) };
  }

  #offsetAt(moment: bigint): bigint {
    return zoneOffset(this.#zone, moment);
  }

  /** `Intl` has no names for times before 1970, so those borrow a recent name for the same offset. */
  #nameAt(moment: bigint, offset: bigint): string {
    const name = zoneText(this.#names, moment);
    if (!name.startsWith('GMT')) return name;
    const recent = WINTER_AND_SUMMER.find((each) => this.#offsetAt(each) === offset);
    const borrowed = recent === undefined ? name : zoneText(this.#names, recent);
    // The Channel Islands and Man keep British Summer Time, without a name for it.
    return borrowed === 'GMT+01:00' && this.#offsetAt(moment - 180n * DAY) === 0n ? 'British Summer Time' : borrowed;
  }

  #savingAt(moment: bigint, offset: bigint, name: string): bigint {
    if (!isSummerTime(name)) return 0n;
    const otherSeason = [-120n, 120n, -240n, 240n].map((days) => this.#offsetAt(moment + days * DAY));
    return offset - (otherSeason.find((each) => each < offset) ?? offset - HOUR);
  }
}

function zoneText(format: Intl.DateTimeFormat, moment: bigint): string {
  return format.formatToParts(millisecondsOf(moment)).find(({ type }) => type === 'timeZoneName')?.value ?? '';
}
