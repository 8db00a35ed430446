import { decimalSize, isOfFamily, isSinglePrecision, parseType } from '../../sql/index.js';
import { formatTime } from '../csv/readings/calendar.js';
import { readIsoDate } from '../csv/readings/iso-date.js';
import { inUtc } from '../csv/readings/iso-timestamp.js';
import { formatNumeral, type Numeral, notFinite, parseNumeral, plainNumeral } from '../csv/readings/numeral.js';
import { familyOf, isFloatType, longestText } from './types.js';

// A warehouse's own cast will not do: it rounds, cuts, drops a time's offset, and guesses at 03/04/2024.

export interface Misfit {
  /** Stands between the value and the type. */
  readonly relation: string;
}

/** Gives text that every warehouse casts to the type without loss. */
export type Fit = (text: string) => string | Misfit;

const UNFIT: Misfit = { relation: 'is not of' };
const TOO_LARGE: Misfit = { relation: 'is too large for' };
const ROUNDED: Misfit = { relation: 'would be rounded by' };

const INTEGER_BITS: Readonly<Record<string, number>> = { tiny: 8, small: 16, '': 32, big: 64, huge: 128 };
const LONGEST_SURE_NUMBER = 38;
const MOMENT =
  /^(\d{4}-\d\d?-\d\d?)(?:(?:T|\s+)(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d+))?)?\s?(Z|UTC|([-+])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

/** `type` is as the warehouse gives it back, and `declared` as it was written. Undefined for a type of another kind. */
export function fitFor(type: string, declared: string): Fit | undefined {
  const family = familyOf(type);
  if (family === 'text') return fitText(longestText(declared));
  const fit =
    family === 'number'
      ? fitNumber(type)
      : family === 'time'
        ? fitMoment(type)
        : isOfFamily(type, 'boolean') && fitBoolean;
  return fit ? (text) => fit(text.trim()) : undefined;
}

function fitText(longest: number): Fit {
  return (text) => {
    if (text.includes('\0')) return { relation: 'holds a zero byte, and is not of' };
    return text.length > longest && [...text].length > longest ? { relation: 'is too long for' } : text;
  };
}

function fitBoolean(text: string): string | Misfit {
  return /^(t|true|y|yes|1)$/i.test(text) ? 'true' : /^(f|false|n|no|0)$/i.test(text) ? 'false' : UNFIT;
}

function numeralOf(text: string): Numeral | undefined {
  return !text.includes(',') && plainNumeral(text, '.') ? parseNumeral(text) : undefined;
}

function fitNumber(type: string): Fit {
  if (isFloatType(type)) return fitFloat(isSinglePrecision(type) ? Math.fround : Number);
  const [, unsigned, size] = /^(u?)(\w*?)int/.exec(type.toLowerCase()) ?? [];
  const bits = size === undefined ? undefined : INTEGER_BITS[size];
  const { precision, scale } = decimalSize(type) ?? { precision: Infinity, scale: bits ? 0 : 1000 };
  // The commonest form needs no arithmetic.
  const whole = bits ? Math.floor((bits - 1) * Math.log10(2)) : Math.min(precision - scale, LONGEST_SURE_NUMBER);
  const surelyFits = new RegExp(`^\\d{1,${Math.max(whole, 1)}}${scale ? `(?:\\.\\d{1,${scale}})?` : ''}$`);
  return (text) => {
    if (whole > 0 && surelyFits.test(text)) return text;
    const numeral = numeralOf(text);
    if (!numeral) return UNFIT;
    if (-numeral.exponent > scale) return ROUNDED;
    if (numeral.digits && numeral.digits.length + numeral.exponent > precision - scale) return TOO_LARGE;
    const plain = formatNumeral(numeral);
    if (!bits) return plain;
    return (unsigned ? BigInt.asUintN : BigInt.asIntN)(bits, BigInt(plain)) === BigInt(plain) ? plain : TOO_LARGE;
  };
}

function fitFloat(nearest: (value: number) => number): Fit {
  return (text) => {
    const numeral = numeralOf(text);
    if (!numeral) return notFinite(text) ?? UNFIT;
    const value = nearest(Number(text));
    if (!Number.isFinite(value)) return TOO_LARGE;
    if (value === 0 && numeral.digits) return ROUNDED;
    // A fraction is never exact in a float, but a whole number such as an id must be.
    return /^[-+]?\d+$/.test(text) && BigInt(value) !== BigInt(text) ? ROUNDED : text;
  };
}

function fitMoment(type: string): Fit {
  const { family, isZoned: hasZone, size: digits = 6 } = parseType(type);
  const isDate = family === 'date';
  return (text) => {
    if (/^-?infinity$/.test(text) || (isDate && readIsoDate(text) === text)) return text;
    const [, day = '', hour = 0, minute = 0, second = 0, written = '', zone, sign, hours = 0, minutes = 0] =
      MOMENT.exec(text) ?? [];
    const date = readIsoDate(day);
    const time = formatTime(Number(hour), Number(minute), Number(second));
    if (!date || !time) return UNFIT;
    const fraction = written.slice(0, digits);
    if (/[1-9]/.test(isDate ? time + written : written.slice(digits))) return ROUNDED;
    if (isDate) return date;
    const offsetMinutes = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
    const seconds = offsetMinutes ? inUtc({ date, time, fraction, offsetMinutes }) : `${date} ${time}`;
    return `${seconds}${fraction && `.${fraction}`}${hasZone && zone ? '+00' : ''}`;
  };
}
