// The decimal digits of a double, and the text that SQLite gives a REAL.

/** The number 0.`digits` × 10^`point`. */
export interface Decimal {
  readonly digits: string;
  readonly point: number;
}

/** The most digits that SQLite shows. */
export const MAX_DIGITS = 20;
const ROUND_TRIP_DIGITS = 17;
const ZERO: Decimal = { digits: '0', point: 1 };

/** SQLite works out at most this many digits, or one more, and rounds those again to what it shows. */
const WORKING_DIGITS = 18;
const LOG10_OF_2 = Math.log10(2);
const bits = new DataView(new ArrayBuffer(8));

/** The number `mantissa` × 2^`exponent`, where the mantissa has exactly 64 bits. */
interface Binary {
  readonly mantissa: bigint;
  readonly exponent: number;
}

const powersOfTen = new Map<number, Binary>();

function truncateTo64Bits(value: bigint, exponent: number): Binary {
  const excess = value.toString(2).length - 64;
  return { mantissa: value >> BigInt(excess), exponent: exponent + excess };
}

function powerOfTen(power: number): Binary {
  let binary = powersOfTen.get(power);
  if (binary === undefined) {
    const magnitude = 10n ** BigInt(Math.abs(power));
    binary = power < 0 ? truncateTo64Bits((1n << 1200n) / magnitude, -1200) : truncateTo64Bits(magnitude, 0);
    powersOfTen.set(power, binary);
  }
  return binary;
}

function toBinary(magnitude: number): Binary {
  bits.setFloat64(0, magnitude);
  const biasedExponent = bits.getUint16(0) >> 4;
  if (biasedExponent === 0) return truncateTo64Bits(bits.getBigUint64(0), -1074);
  return { mantissa: BigInt.asUintN(64, bits.getBigUint64(0) << 11n) | (1n << 63n), exponent: biasedExponent - 1086 };
}

/** Every power of ten that a double holds exactly. */
const EXACT_POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const SPLITTER = 2 ** 27 + 1;
const BILLION = 1e9;

/** What `a * b` loses to rounding, exactly, by Dekker's method. */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** `toDecimal` for WORKING_DIGITS with no bigints, where the power of ten is exact. */
function toWorkingDecimal(magnitude: number): Decimal | undefined {
  bits.setFloat64(0, magnitude);
  const power = WORKING_DIGITS - 1 - Math.floor(((bits.getUint16(0) >> 4) - 1023) * LOG10_OF_2);
  if (power < 0 || power >= EXACT_POWERS_OF_TEN.length) return undefined;
  const scale = EXACT_POWERS_OF_TEN[power];
  const billions = Math.floor((magnitude * scale) / BILLION);
  const whole = magnitude * scale - billions * BILLION - productError(billions, BILLION);
  const rest = whole + Math.round(productError(magnitude, scale));
  const carry = Math.floor(rest / BILLION);
  // Adding a billion supplies the leading zeros.
  const digits = `${billions + carry}${`${(rest - carry * BILLION + BILLION) | 0}`.slice(1)}`;
  return { digits, point: digits.length - power };
}

/** `count` digits or one more. SQLite scales by a 64-bit power of ten, whose error can show in the last of them. */
function toDecimal(magnitude: number, count: number): Decimal {
  if (magnitude === 0) return ZERO;
  const quick = count === WORKING_DIGITS ? toWorkingDecimal(magnitude) : undefined;
  if (quick !== undefined) return quick;
  const { mantissa, exponent } = toBinary(magnitude);
  const power = count - 1 - Math.floor((exponent + 63) * LOG10_OF_2);
  const scale = powerOfTen(power);
  const halves = (mantissa * scale.mantissa) >> BigInt(-exponent - scale.exponent - 1);
  const digits = String((count === WORKING_DIGITS ? halves + 1n : halves) >> 1n);
  return { digits, point: digits.length - power };
}

function fromDecimal({ digits, point }: Decimal): number {
  return Number(`0.${digits}e${point}`);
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
    else if (point >= digits.length || digits.startsWith('000', 13))
      shorter = roundDecimal({ digits: digits.slice(0, 13), point }, 13);
    if (shorter !== undefined && fromDecimal(shorter) === magnitude) return shorter;
  }
  return roundDecimal(decimal, count);
}

/** A finite number that is not negative, to `count` significant digits but no more than `maxDigits`. */
export function toPrecisionDecimal(magnitude: number, count: number, maxDigits: number): Decimal {
  return roundDigitsOf(
    magnitude,
    toDecimal(magnitude, Math.min(count + 1, WORKING_DIGITS)),
    Math.min(count, maxDigits),
  );
}

const MAX_QUICK_PLACES = 12;

/** The whole number nearest to `magnitude` × 10^`places`, or -1 where doubles are too coarse to be sure of it. */
function roundScaled(magnitude: number, places: number): number {
  if (places > MAX_QUICK_PLACES) return -1;
  const scaled = magnitude * EXACT_POWERS_OF_TEN[places];
  const nearest = Math.round(scaled);
  return scaled < 1e13 && Math.abs(scaled - nearest) < 0.49 ? nearest : -1;
}

/** The double that a finite number that is not negative reads back as, once written to `places` after the point. */
export function roundToPlaces(magnitude: number, places: number): number {
  const scaled = roundScaled(magnitude, places);
  return scaled >= 0
    ? scaled / EXACT_POWERS_OF_TEN[places]
    : fromDecimal(toFixedDecimal(magnitude, places, MAX_DIGITS));
}

/** A finite number that is not negative, to `places` after the point but no more than `maxDigits` in all. */
export function toFixedDecimal(magnitude: number, places: number, maxDigits: number): Decimal {
  const scaled = roundScaled(magnitude, places);
  if (scaled > 0) {
    const digits = `${scaled}`;
    return roundDecimal({ digits, point: digits.length - places }, digits.length);
  }
  const decimal = toDecimal(magnitude, WORKING_DIGITS);
  const count = Math.min(decimal.point + places, maxDigits);
  return count < 0 ? ZERO : roundDigitsOf(magnitude, decimal, count);
}

/** A REAL as CAST gives it: 1.0, 0.1, 0.33333333333333332, 1.0e+17, Inf. */
export function realToText(value: number): string {
  const magnitude = Math.abs(value);
  if (Number.isSafeInteger(value)) return `${value}.0`;
  if (magnitude >= 1e-4 && magnitude < 1e12 && Math.round(magnitude * 1e6) / 1e6 === magnitude) {
    // Up to 13 digits, SQLite's rule gives JavaScript's shortest form, unless a leading 9 widens the error.
    const text = `${magnitude}`;
    if (text.length <= 14 && text.charCodeAt(0) !== 0x39 && (magnitude >= 1 || !/^0\.0*9/.test(text))) {
      return value < 0 ? `-${text}` : text;
    }
  }
  const text = magnitude === Infinity ? 'Inf' : layOut(toPrecisionDecimal(magnitude, ROUND_TRIP_DIGITS, MAX_DIGITS));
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
