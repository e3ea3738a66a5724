// Column affinity and CAST.
import { foldCase } from '../../names.ts';
import { type Numeric, TWO_TO_63, toBlob, toDouble, toInteger, toText } from './convert.ts';
import { parseNumber, readNumber } from './number-text.ts';
import { type Affinity, makeReal, type TextEncoding, type Value, WholeReal } from './value.ts';

/** A column with no declared type has 'blob' affinity. */
export function affinityOfType(declaredType: string | null | undefined): Affinity {
  if (!declaredType) return 'blob';
  const type = foldCase(declaredType);
  if (type.includes('int')) return 'integer';
  if (type.includes('char') || type.includes('clob') || type.includes('text')) return 'text';
  if (type.includes('blob')) return 'blob';
  return type.includes('real') || type.includes('floa') || type.includes('doub') ? 'real' : 'numeric';
}

export function isNumericAffinity(affinity: Affinity): boolean {
  return affinity === 'numeric' || affinity === 'integer' || affinity === 'real';
}

/** The value that a column with this affinity holds after `value` is stored in it. */
export function applyAffinity(value: Value, affinity: Affinity): Value {
  switch (affinity) {
    case 'integer':
    case 'numeric':
      return applyNumericAffinity(value);
    case 'text':
      return applyTextAffinity(value);
    case 'real':
      return applyRealAffinity(value);
    default:
      return value;
  }
}

export function applyTextAffinity(value: Value): Value {
  return typeof value === 'string' || value === null || value instanceof Uint8Array ? value : toText(value);
}

/** NUMERIC and INTEGER affinity: text that spells a number becomes it, and a whole REAL becomes an INTEGER. */
export function applyNumericAffinity(value: Value): Value {
  if (typeof value === 'number' && value < 2 ** 53 && value > -(2 ** 53)) return value;
  const number = typeof value === 'string' ? (parseNumber(value) ?? value) : value;
  if (number instanceof WholeReal) return number.value + 0;
  if (typeof number !== 'number' || Math.abs(number) < 2 ** 53) return number;
  return Math.abs(number) < TWO_TO_63 ? BigInt(number) : number;
}

/** Whole REALs pass through INTEGER on their way into a column, so -0.0 is stored as 0.0. */
export function applyRealAffinity(value: Value): Value {
  const number = typeof value === 'string' ? (parseNumber(value) ?? value) : value;
  if (typeof number === 'number') return Number.isSafeInteger(number) ? new WholeReal(number) : number;
  if (typeof number === 'bigint') return Number(number);
  return number instanceof WholeReal && Object.is(number.value, -0) ? new WholeReal(0) : number;
}

/** CAST, where `affinity` is that of the type named. */
export function castValue(value: Value, affinity: Affinity, encoding: TextEncoding): Value {
  if (value === null) return null;
  switch (affinity) {
    case 'integer':
      return toInteger(value, encoding);
    case 'real':
      return value instanceof WholeReal ? value : makeReal(toDouble(value, encoding));
    case 'text':
      return toText(value, encoding);
    case 'numeric':
      return typeof value === 'string' || value instanceof Uint8Array ? castToNumeric(toText(value, encoding)) : value;
    default:
      return toBlob(value, encoding);
  }
}

/** Text that spells a whole REAL becomes an INTEGER only within 52 bits. */
function castToNumeric(text: string): Numeric {
  const number = readNumber(text);
  const isSmallWhole = number instanceof WholeReal && number.value >= -(2 ** 51) && number.value < 2 ** 51;
  return isSmallWhole ? number.value + 0 : number;
}
