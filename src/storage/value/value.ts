// How SQL values are held, chosen so that the common ones allocate nothing.
//
//   NULL      null
//   INTEGER   a safe whole number (never -0), or a bigint where, and only where, it is past 2^53 - 1
//   REAL      any other number (never NaN), or a WholeReal where the number alone would read as an INTEGER
//   TEXT      a string. A byte that is not valid UTF-8 is held as the lone surrogate U+DC00 + byte, so it survives.
//   BLOB      a Uint8Array that owns its bytes and is never changed

/** A REAL whose value is a safe whole number, -0 included. */
export class WholeReal {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

export type Integer = number | bigint;
export type Real = number | WholeReal;
export type Value = null | number | bigint | string | Uint8Array | WholeReal;
export type StorageClass = 'null' | 'integer' | 'real' | 'text' | 'blob';
export type TextEncoding = 'UTF-8' | 'UTF-16le' | 'UTF-16be';

/** 'none' is what an expression that is not a column has; a column with no type has 'blob'. */
export type Affinity = 'none' | 'blob' | 'text' | 'numeric' | 'integer' | 'real';

export const MIN_INT64 = -(2n ** 63n);
export const MAX_INT64 = 2n ** 63n - 1n;

/** The REAL with this value; NaN is NULL. */
export function makeReal(value: number): Real | null {
  if (Number.isSafeInteger(value)) return new WholeReal(value);
  return Number.isNaN(value) ? null : value;
}

/** The INTEGER with this value, which must fit in 64 bits. */
export function makeInteger(value: bigint): Integer {
  return value >= -9007199254740991n && value <= 9007199254740991n ? Number(value) : value;
}

export function isInteger(value: Value): value is Integer {
  return typeof value === 'number' ? Number.isSafeInteger(value) : typeof value === 'bigint';
}

export function storageClassOf(value: Value): StorageClass {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'real';
  if (typeof value === 'string') return 'text';
  if (value === null) return 'null';
  if (typeof value === 'bigint') return 'integer';
  return value instanceof WholeReal ? 'real' : 'blob';
}
