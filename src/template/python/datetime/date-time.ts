import { StarloomError } from '../../../errors/index.js';
import { characterCount } from '../../values/characters.js';
import { type Bound, expectText } from '../../values/functions.js';
import { Float, type Operator, type Value } from '../../values/value.js';
import { compareIntegers, divideToDouble } from '../exact.js';
import { Members, method, PythonObject } from '../members.js';
import { ZoneRules } from '../pytz/zone-rules.js';
import { checkDay, DAY, dayOfMoment, SECOND } from './calendar.js';
import { CalendarDate } from './date.js';
import { clockText, dateText, offsetText, readIsoDate, readIsoTime } from './iso-text.js';
import { localMoment, localOffset, localZone } from './local-time.js';
import {
  CLOCK_PARAMETERS,
  calendarMembers,
  clockArguments,
  clockMembers,
  dateArguments,
  daysFrom,
  timeTuple,
} from './shared-members.js';
import { type Reading, strftime } from './strftime.js';
import { TimeOfDay } from './time.js';
import { TimeDelta } from './time-delta.js';
import { expectZone, PlainZone, type TimeZone, zoneWithOffset } from './time-zone.js';

export class DateTime extends PythonObject {
  readonly typeName: string = 'datetime';
  readonly days: number;
  readonly clock: bigint;

  /** `wall` is what clock and calendar show, in microseconds from the start of 1970. */
  constructor(
    readonly wall: bigint,
    readonly zone: TimeZone | null = null,
    readonly fold: number = 0,
  ) {
    super();
    this.days = dayOfMoment(wall);
    checkDay(this.days);
    this.clock = wall - BigInt(this.days) * DAY;
  }

  static of({ days, clock, zone }: Reading, fold = 0): DateTime {
    return new DateTime(BigInt(days) * DAY + clock, zone, fold);
  }

  /** A moment in UTC as a zone shows it; without one, as the machine's clock does. */
  static at(moment: bigint, zone: TimeZone | null): DateTime {
    checkDay(dayOfMoment(moment));
    const inForce = zone?.at(moment);
    if (inForce) return new DateTime(moment + inForce.offset, inForce);
    const wall = moment + localOffset(moment);
    return new DateTime(wall, null, Number(localMoment(wall, 0) !== moment));
  }

  static fromIso(text: string): DateTime | undefined {
    const date = readIsoDate(text);
    const time = date && readIsoTime(date.rest ? date.rest.replace(/^./su, '') : '00');
    return time && DateTime.of({ days: date.days, clock: time.clock, zone: zoneWithOffset(time.offset) });
  }

  get tzinfo(): TimeZone | null {
    return this.zone;
  }

  /** The wall time in UTC; unchanged when there is no zone. */
  get utcWall(): bigint {
    return this.wall - (this.zone?.offset ?? 0n);
  }

  get moment(): bigint {
    return this.zone ? this.utcWall : localMoment(this.wall, this.fold);
  }

  protected members(): Members<DateTime> {
    return MEMBERS;
  }

  /** `bound` holds the year, month and day, and then follows `CLOCK_PARAMETERS`. */
  replace(bound: Bound): DateTime {
    const { clock, tzinfo, fold } = new TimeOfDay(this.clock, this.zone, this.fold).replace(bound.slice(3));
    return DateTime.of({ days: daysFrom(bound, this.days), clock, zone: tzinfo }, fold);
  }

  isoFormat(separator = 'T', timespec?: string): string {
    return dateText(this.days) + separator + clockText(this.clock, timespec) + offsetText(this.zone?.offset);
  }

  override toStr(): string {
    return this.isoFormat(' ');
  }

  override toRepr(): string {
    const rest = (this.fold ? ', fold=1' : '') + (this.zone ? `, tzinfo=${this.zone.toRepr?.()}` : '');
    return `datetime.datetime(${dateArguments(this.days)}, ${clockArguments(this.clock)}${rest})`;
  }

  override format(spec: string): string {
    return spec ? strftime(this, spec) : this.toStr();
  }

  override equals(other: Value): boolean {
    return other instanceof DateTime && other.hashKey() === this.hashKey();
  }

  override hashKey(): string {
    return `datetime ${this.utcWall}${this.zone ? 'Z' : ''}`;
  }

  override compare(other: Value): number | undefined {
    return other instanceof DateTime ? compareIntegers(this.#since(other, 'compare'), 0n) : undefined;
  }

  override operate(operator: Operator, other: Value, reflected: boolean): Value | undefined {
    if (operator === '+' && other instanceof TimeDelta) return new DateTime(this.wall + other.span, this.zone);
    if (operator !== '-' || reflected) return undefined;
    if (other instanceof TimeDelta) return new DateTime(this.wall - other.span, this.zone);
    return other instanceof DateTime ? new TimeDelta(this.#since(other, 'subtract')) : undefined;
  }

  #since(other: DateTime, verb: string): bigint {
    if (!this.zone === !other.zone) return this.utcWall - other.utcWall;
    throw new StarloomError({
      message: `cannot ${verb} offset-naive and offset-aware datetimes`,
      hint: 'give both a time zone, or take it off with .replace(tzinfo=none)',
    });
  }
}

function toZone(self: DateTime, zone: TimeZone | null): DateTime {
  if (zone && zone === self.zone) return self;
  const { moment } = self;
  return DateTime.at(
    moment,
    zone ?? new PlainZone(localOffset(moment), new ZoneRules(localZone()).periodAt(moment).abbreviation),
  );
}

const MEMBERS: Members<DateTime> = new Members(() => ({
  ...calendarMembers(),
  ...clockMembers(),
  date: method([], (self) => new CalendarDate(self.days)),
  time: method([], (self) => new TimeOfDay(self.clock, null, self.fold)),
  timetz: method([], (self) => new TimeOfDay(self.clock, self.zone, self.fold)),
  timestamp: method([], (self) => new Float(divideToDouble(self.moment, SECOND))),
  utctimetuple: method([], (self) => timeTuple(new DateTime(self.utcWall), 0)),
  astimezone: method(['tz?'], (self, [zone]) => toZone(self, expectZone(zone))),
  replace: method(['year?', 'month?', 'day?', ...CLOCK_PARAMETERS], (self, bound) => self.replace(bound)),
  isoformat: method(['sep?', 'timespec?'], (self, [sep = 'T', timespec = 'auto']) => {
    const separator = expectText(sep, 'sep');
    if (characterCount(separator) !== 1) throw new StarloomError('sep must be one character');
    return self.isoFormat(separator, expectText(timespec, 'timespec'));
  }),
}));
