// SQL's operators on values. Each starts with a short path for plain numbers, small enough for V8 to inline.
//
// A result that is not whole can only come from a REAL and is one, so those paths test the result first.
import { SqliteError } from '../../error.ts';
import { DEFAULT_LIMITS } from '../../limits.ts';
import { type Numeric, toDouble, toInteger, toNumeric, toText } from './convert.ts';
import { decodeText, encodeText } from './text-codec.ts';
import {
  type Integer,
  isInteger,
  MAX_INT64,
  MIN_INT64,
  makeInteger,
  makeReal,
  type TextEncoding,
  type Value,
} from './value.ts';

const { isSafeInteger } = Number;

/** True for a finite number with a fraction. */
function hasFraction(value: number): boolean {
  return Math.floor(value) < value;
}

/** An INTEGER where both sides are and the result fits in 64 bits; otherwise a REAL. */
function combine(
  a: Value,
  b: Value,
  onIntegers: (x: bigint, y: bigint) => bigint,
  onDoubles: (x: number, y: number) => number,
): Numeric | null {
  if (a === null || b === null) return null;
  const x = toNumeric(a);
  const y = toNumeric(b);
  if (isInteger(x) && isInteger(y)) {
    const exact = onIntegers(BigInt(x), BigInt(y));
    if (exact >= MIN_INT64 && exact <= MAX_INT64) return makeInteger(exact);
  }
  return makeReal(onDoubles(toDouble(a), toDouble(b)));
}

const addIntegers = (x: bigint, y: bigint): bigint => x + y;
const addDoubles = (x: number, y: number): number => x + y;
const subtractIntegers = (x: bigint, y: bigint): bigint => x - y;
const subtractDoubles = (x: number, y: number): number => x - y;
const multiplyIntegers = (x: bigint, y: bigint): bigint => x * y;
const multiplyDoubles = (x: number, y: number): number => x * y;
const divideIntegers = (x: bigint, y: bigint): bigint => x / y;
const divideDoubles = (x: number, y: number): number => x / y;

export function add(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') {
    const sum = a + b;
    if (isSafeInteger(sum) ? isSafeInteger(a) && isSafeInteger(b) : hasFraction(sum)) return sum;
  }
  return combine(a, b, addIntegers, addDoubles);
}

export function subtract(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') {
    const difference = a - b;
    if (isSafeInteger(difference) ? isSafeInteger(a) && isSafeInteger(b) : hasFraction(difference)) return difference;
  }
  return combine(a, b, subtractIntegers, subtractDoubles);
}

export function multiply(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') {
    const product = a * b + 0; // adding 0 turns -0 into 0
    if (isSafeInteger(product) ? isSafeInteger(a) && isSafeInteger(b) : hasFraction(product)) return product;
  }
  return combine(a, b, multiplyIntegers, multiplyDoubles);
}

export function divide(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number' && b !== 0) {
    // Below 2^53, rounding the quotient never carries it to the next whole number.
    return isSafeInteger(a) && isSafeInteger(b) ? Math.trunc(a / b) + 0 : makeReal(a / b);
  }
  return toDouble(b) === 0 ? null : combine(a, b, divideIntegers, divideDoubles);
}

export function remainder(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number' && isSafeInteger(a) && isSafeInteger(b) && b !== 0) {
    return (a % b) + 0;
  }
  return remainderOfAny(a, b);
}

/** Both sides are cut to whole numbers, but the result is a REAL if either was one. */
function remainderOfAny(a: Value, b: Value): Value {
  if (a === null || b === null) return null;
  const divisor = toInteger(b);
  if (divisor === 0) return null;
  const result = BigInt(toInteger(a)) % BigInt(divisor);
  return isInteger(toNumeric(a)) && isInteger(toNumeric(b)) ? makeInteger(result) : makeReal(Number(result));
}

export function negate(value: Value): Value {
  return typeof value === 'number' ? 0 - value : subtract(0, value);
}

function isInt32(value: Value): value is number {
  return typeof value === 'number' && (value | 0) === value;
}

function toBits(value: Value): bigint {
  return BigInt(toInteger(value));
}

export function bitAnd(a: Value, b: Value): Value {
  if (isInt32(a) && isInt32(b)) return a & b;
  if (typeof a === 'number' && isSafeInteger(a) && isInt32(b) && b >= 0) return a & b;
  return a === null || b === null ? null : makeInteger(toBits(a) & toBits(b));
}

export function bitOr(a: Value, b: Value): Value {
  if (isInt32(a) && isInt32(b)) return a | b;
  return a === null || b === null ? null : makeInteger(toBits(a) | toBits(b));
}

export function bitNot(value: Value): Value {
  if (isInt32(value)) return ~value;
  return value === null ? null : makeInteger(~toBits(value));
}

export function shiftLeft(a: Value, b: Value): Value {
  return a === null || b === null ? null : shift(toInteger(a), Number(toInteger(b)));
}

export function shiftRight(a: Value, b: Value): Value {
  return a === null || b === null ? null : shift(toInteger(a), -Number(toInteger(b)));
}

/** Shifts left, or right where `count` is negative. */
function shift(value: Integer, count: number): Integer {
  if (count >= 64) return 0;
  if (count <= -64) return value < 0 ? -1 : 0;
  if (typeof value === 'number' && count > -31 && count < 31) {
    const shifted = count < 0 ? Math.floor(value / (1 << -count)) : value * (1 << count);
    if (isSafeInteger(shifted)) return shifted;
  }
  return makeInteger(BigInt.asIntN(64, BigInt(value) << BigInt(count)));
}

/** The `||` operator. */
export function concatenate(
  a: Value,
  b: Value,
  encoding: TextEncoding = 'UTF-8',
  maxLength: number = DEFAULT_LIMITS.length,
): Value {
  if (a === null || b === null) return null;
  const left = typeof a === 'string' ? a : toText(a, encoding);
  const right = typeof b === 'string' ? b : toText(b, encoding);
  if (left.length + right.length > maxLength) throw new SqliteError('SQLITE_TOOBIG');
  // The bytes of one character may be split between the two sides, leaving the right to start with a stray one.
  if (encoding !== 'UTF-8' || right === '' || (right.charCodeAt(0) & 0xffc0) !== 0xdc80) return left + right;
  const bytes = encodeText(left + right, encoding);
  return decodeText(bytes, 0, bytes.length, encoding);
}
