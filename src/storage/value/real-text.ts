// The decimal digits of a double, and the text that SQLite gives a REAL.

/** The number 0.`digits` × 10^`point`. */
export interface Decimal {
  readonly digits: string;
  readonly point: number;
}

/** SQLite works out this many digits, and rounds those again to the number that it shows. */
const WORKING_DIGITS = 18;
const ROUND_TRIP_DIGITS = 17;

/** The digits of a finite number that is not negative. */
export function toDecimal(magnitude: number): Decimal {
  if (magnitude === 0) return { digits: '0', point: 1 };
  const text = magnitude.toExponential(WORKING_DIGITS - 1);
  return { digits: text[0] + text.slice(2, WORKING_DIGITS + 1), point: Number(text.slice(WORKING_DIGITS + 2)) + 1 };
}

/** Keeps at most `count` digits, with halves rounded up, and drops trailing zeros. */
export function roundDecimal({ digits, point }: Decimal, count: number): Decimal {
  let end = Math.min(count, digits.length);
  if (digits.charCodeAt(end) >= 0x35) {
    while (end > 0 && digits[end - 1] === '9') end--;
    if (end === 0) return { digits: '1', point: point + 1 };
    return { digits: digits.slice(0, end - 1) + String.fromCharCode(digits.charCodeAt(end - 1) + 1), point };
  }
  while (end > 1 && digits[end - 1] === '0') end--;
  return { digits: digits.slice(0, end), point };
}

/** Seventeen digits, or fewer where they end in a run of nines or zeros and the shorter form reads back the same. */
export function roundTripDecimal(magnitude: number): Decimal {
  const decimal = toDecimal(magnitude);
  const { digits, point } = decimal;
  let shorter: Decimal | undefined;
  if (digits.startsWith('99', 14)) shorter = roundDecimal(decimal, 14);
  else if (point >= WORKING_DIGITS || digits.startsWith('000', 13)) shorter = roundDecimal(decimal, 13);
  if (shorter !== undefined && Number(`0.${shorter.digits}e${shorter.point}`) === magnitude) return shorter;
  return roundDecimal(decimal, ROUND_TRIP_DIGITS);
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
  const text = magnitude === Infinity ? 'Inf' : layOut(roundTripDecimal(magnitude));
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
