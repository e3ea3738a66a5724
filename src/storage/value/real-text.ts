// The decimal digits of a double, and the text that SQLite gives a REAL.

/** The number 0.`digits` × 10^`point`. */
export interface Decimal {
  readonly digits: string;
  readonly point: number;
}

/** The most digits that SQLite shows. */
export const MAX_DIGITS = 20;
/** SQLite works out this many digits, and rounds those again to the number that it shows. */
const WORKING_DIGITS = 18;
const ROUND_TRIP_DIGITS = 17;
const ZERO: Decimal = { digits: '0', point: 1 };

function toDecimal(magnitude: number, count: number): Decimal {
  const text = magnitude.toExponential(count - 1);
  return { digits: text[0] + text.slice(2, count + 1), point: Number(text.slice(count + 2)) + 1 };
}

/** Keeps at most `count` digits, with halves rounded up, and drops trailing zeros. */
function roundDecimal({ digits, point }: Decimal, count: number): Decimal {
  let end = Math.min(count, digits.length);
  if (end < digits.length && digits.charCodeAt(end) >= 0x35) {
    while (end > 0 && digits[end - 1] === '9') end--;
    if (end === 0) return { digits: '1', point: point + 1 };
    return { digits: digits.slice(0, end - 1) + String.fromCharCode(digits.charCodeAt(end - 1) + 1), point };
  }
  while (end > 0 && digits[end - 1] === '0') end--;
  return end === 0 ? ZERO : { digits: digits.slice(0, end), point };
}

/** Seventeen digits become fewer where they end in a run of nines or zeros and the shorter form reads back the same. */
function roundDigitsOf(magnitude: number, decimal: Decimal, count: number): Decimal {
  if (count === ROUND_TRIP_DIGITS) {
    const { digits, point } = decimal;
    let shorter: Decimal | undefined;
    if (digits.startsWith('99', 14)) shorter = roundDecimal(decimal, 14);
    else if (point >= digits.length || digits.startsWith('000', 13)) shorter = roundDecimal(decimal, 13);
    if (shorter !== undefined && Number(`0.${shorter.digits}e${shorter.point}`) === magnitude) return shorter;
  }
  return roundDecimal(decimal, count);
}

/** A finite number that is not negative, to `count` significant digits. */
export function toPrecisionDecimal(magnitude: number, count: number): Decimal {
  return roundDigitsOf(magnitude, toDecimal(magnitude, WORKING_DIGITS), count);
}

/** A finite number that is not negative, to `places` after the point but no more than `maxDigits` in all. */
export function toFixedDecimal(magnitude: number, places: number, maxDigits: number): Decimal {
  const decimal = toDecimal(magnitude, WORKING_DIGITS);
  const count = Math.min(decimal.point + places, maxDigits);
  return count < 0 ? ZERO : roundDigitsOf(magnitude, decimal, count);
}

/** A REAL as CAST gives it: 1.0, 0.1, 0.33333333333333332, 1.0e+17, Inf. */
export function realToText(value: number): string {
  const magnitude = Math.abs(value);
  if (Number.isSafeInteger(value)) return `${value}.0`;
  if (magnitude >= 1e-4 && magnitude < 1e12) {
    // Up to 13 digits, SQLite's rule gives JavaScript's shortest form, unless a leading 9 widens the error.
    const text = `${magnitude}`;
    if (text.length <= 14 && text.charCodeAt(0) !== 0x39 && (magnitude >= 1 || !/^0\.0*9/.test(text))) {
      return value < 0 ? `-${text}` : text;
    }
  }
  const text = magnitude === Infinity ? 'Inf' : layOut(toPrecisionDecimal(magnitude, ROUND_TRIP_DIGITS));
  return value < 0 ? `-${text}` : text;
}

function layOut({ digits, point }: Decimal): string {
  if (point < -3 || point > ROUND_TRIP_DIGITS) {
    const exponent = String(Math.abs(point - 1)).padStart(2, '0');
    return `${digits[0]}.${digits.slice(1) || '0'}e${point > 0 ? '+' : '-'}${exponent}`;
  }
  if (point <= 0) return `0.${'0'.repeat(-point)}${digits}`;
  return `${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`;
}
