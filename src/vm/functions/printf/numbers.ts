// The numeric conversions of printf, before they are padded with spaces.
import { type Decimal, MAX_DIGITS, toFixedDecimal, toPrecisionDecimal } from '../../../storage/value/real-text.ts';
import type { Integer } from '../../../storage/value/value.ts';
import type { Directive } from './directive.ts';

/** Without the `!` flag, digits past this many are shown as zeros. */
const PLAIN_DIGITS = 16;
const MAX_PRECISION = 100_000_000;
/** With the `0` flag, infinity is written as a number that reads back as infinity. */
const HUGE: Decimal = { digits: '9', point: 1000 };

function groupThousands(digits: string): string {
  let grouped = digits.slice(0, digits.length % 3 || 3);
  for (let at = grouped.length; at < digits.length; at += 3) grouped += `,${digits.slice(at, at + 3)}`;
  return grouped;
}

function ordinalSuffix(digits: string): string {
  return (digits.at(-2) !== '1' && ['th', 'st', 'nd', 'rd'][Number(digits.at(-1))]) || 'th';
}

export function formatInteger(value: Integer, directive: Directive): string {
  const { conversion, precision, width } = directive;
  const isSigned = conversion === 'd' || conversion === 'i' || conversion === 'r';
  const isDecimal = isSigned || conversion === 'u';
  const sign = !isSigned ? '' : value < 0 ? '-' : directive.plusSign;
  const magnitude = value >= 0 ? value : isSigned ? -value : BigInt.asUintN(64, BigInt(value));
  let digits = isDecimal ? `${magnitude}` : magnitude.toString(conversion === 'o' ? 8 : 16);
  if (conversion === 'X' || conversion === 'p') digits = digits.toUpperCase();
  if (conversion === 'r') digits += ordinalSuffix(digits);
  digits = digits.padStart(directive.zeroPad ? Math.max(precision, width - sign.length) : precision, '0');
  if (isDecimal) return sign + (directive.thousands && conversion !== 'r' ? groupThousands(digits) : digits);
  if (!directive.alternate || value === 0) return digits;
  return (conversion === 'o' ? '0' : conversion === 'X' ? '0X' : '0x') + digits;
}

export function formatReal(value: number, directive: Directive): string {
  const { conversion, zeroPad, width } = directive;
  let sign = value < 0 ? '-' : directive.plusSign;
  if (!Number.isFinite(value) && !zeroPad) return `${sign}Inf`;
  const text = formatMagnitude(Math.abs(value), directive);
  // The `#` flag drops the sign of a number that is shown as zero.
  if (directive.alternate && conversion === 'f' && directive.plusSign === '' && !/[1-9]/.test(text)) sign = '';
  return sign + (zeroPad && !directive.leftJustify ? text.padStart(width - sign.length, '0') : text);
}

function formatMagnitude(magnitude: number, directive: Directive): string {
  const { conversion, extended } = directive;
  const precision = directive.precision < 0 ? 6 : Math.min(directive.precision, MAX_PRECISION);
  const maxDigits = extended ? MAX_DIGITS : PLAIN_DIGITS;
  if (conversion === 'f') {
    const decimal = magnitude === Infinity ? HUGE : toFixedDecimal(magnitude, precision, maxDigits);
    return positional(decimal, precision, extended, directive);
  }
  const isGeneral = conversion === 'g' || conversion === 'G';
  const count = isGeneral ? Math.max(1, precision) : precision + 1;
  const decimal = magnitude === Infinity ? HUGE : toPrecisionDecimal(magnitude, count, maxDigits);
  const exponent = decimal.point - 1;
  const dropsZeros = isGeneral ? !directive.alternate : extended;
  if (isGeneral && exponent >= -4 && exponent < count) {
    return positional(decimal, count - decimal.point, dropsZeros, directive);
  }
  const mantissa = positional({ digits: decimal.digits, point: 1 }, count - 1, dropsZeros, directive);
  const letter = conversion === 'E' || conversion === 'G' ? 'E' : 'e';
  return `${mantissa}${letter}${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
}

function positional({ digits, point }: Decimal, places: number, dropsZeros: boolean, directive: Directive): string {
  const wholeDigits = point > 0 ? digits.slice(0, point).padEnd(point, '0') : '0';
  const whole = directive.thousands ? groupThousands(wholeDigits) : wholeDigits;
  const fraction = point >= 0 ? digits.slice(point) : '0'.repeat(-point) + digits;
  if (dropsZeros) return fraction !== '' || directive.extended ? `${whole}.${fraction || '0'}` : whole;
  return places > 0 || directive.alternate || directive.extended ? `${whole}.${fraction.padEnd(places, '0')}` : whole;
}
