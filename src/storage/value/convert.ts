// Reading a value as another storage class. A BLOB is read as text in the database's encoding.
import { sqlError } from '../../error.ts';
import { readDouble, readInteger, readNumber, readOperand } from './number-text.ts';
import { realToText } from './real-text.ts';
import { decodeText, encodeText } from './text-codec.ts';
import {
  type Integer,
  MAX_INT64,
  MIN_INT64,
  makeInteger,
  type Real,
  type TextEncoding,
  type Value,
  WholeReal,
} from './value.ts';

export type Numeric = Integer | Real;

export const TWO_TO_63 = 2 ** 63;

/** NULL gives the empty string. */
export function toText(value: Value, encoding: TextEncoding = 'UTF-8'): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return Number.isSafeInteger(value) ? `${value}` : realToText(value);
  if (typeof value === 'bigint') return `${value}`;
  if (value === null) return '';
  if (value instanceof WholeReal) return realToText(value.value);
  return decodeText(value, 0, encoding === 'UTF-8' ? value.length : value.length & ~1, encoding);
}

/** NULL gives no bytes. */
export function toBlob(value: Value, encoding: TextEncoding = 'UTF-8'): Uint8Array {
  return value instanceof Uint8Array ? value : encodeText(toText(value), encoding);
}

/** NULL, and text that does not start with a number, give 0. */
export function toDouble(value: Value, encoding: TextEncoding = 'UTF-8'): number {
  if (typeof value === 'number') return value;
  if (value instanceof WholeReal) return value.value;
  return typeof value === 'bigint' ? Number(value) : readDouble(toText(value, encoding));
}

/** Drops the fraction, and holds the result within 64 bits. */
function doubleToInteger(value: number): Integer {
  const whole = Math.trunc(value) + 0; // adding 0 turns -0 into 0
  if (Number.isSafeInteger(whole)) return whole;
  if (whole >= TWO_TO_63) return MAX_INT64;
  return whole <= -TWO_TO_63 ? MIN_INT64 : BigInt(whole);
}

/** As CAST to INTEGER, but NULL gives 0. */
export function toInteger(value: Value, encoding: TextEncoding = 'UTF-8'): Integer {
  if (typeof value === 'number') return (value | 0) === value ? value : doubleToInteger(value);
  if (typeof value === 'bigint') return value;
  return value instanceof WholeReal ? value.value + 0 : readInteger(toText(value, encoding));
}

/** The low 32 bits of `toInteger`, which is how SQLite reads a function's small whole arguments. */
export function toInt32(value: Value, encoding: TextEncoding = 'UTF-8'): number {
  const integer = toInteger(value, encoding);
  return typeof integer === 'number' ? integer | 0 : Number(BigInt.asIntN(32, integer));
}

/** The number that arithmetic sees: '1.0x' is the REAL 1.0, and 'x' and NULL are 0. */
export function toNumeric(value: Value, encoding: TextEncoding = 'UTF-8'): Numeric {
  if (typeof value === 'number' || typeof value === 'bigint' || value instanceof WholeReal) return value;
  return readOperand(toText(value, encoding));
}

/** Whether WHERE keeps a row. NULL is not true. */
export function isTrue(value: Value): boolean {
  return typeof value === 'number' ? value !== 0 : value !== null && toDouble(value) !== 0;
}

/** The value in three-valued logic. */
export function truthValue(value: Value): boolean | null {
  return value === null ? null : isTrue(value);
}

/**
 * A decimal, hexadecimal or real literal, which may hold `_` separators.
 * It may start with `-`, because -9223372036854775808 is an INTEGER although its digits alone are not.
 */
export function parseNumericLiteral(text: string): Numeric {
  const plain = text.includes('_') ? text.replaceAll('_', '') : text;
  const start = plain.charCodeAt(0) === 0x2d ? 1 : 0;
  if (plain.length < 3 || (plain.charCodeAt(start + 1) | 0x20) !== 0x78) return readNumber(plain);
  const bits = BigInt(plain.slice(start));
  const value = start === 1 ? -BigInt.asIntN(64, bits) : BigInt.asIntN(64, bits);
  if (bits >> 64n !== 0n || value > MAX_INT64) throw sqlError(`hex literal too big: ${plain}`);
  return makeInteger(value);
}
