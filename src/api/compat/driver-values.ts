import { makeInteger, makeReal, type Value } from '../../storage/value/value.ts';
import { blobValue, fitsInt64, textValue } from '../values/to-value.ts';

/** Converts as both native drivers do, for which every number is a REAL. Undefined for what they refuse. */
export function driverValue(input: unknown, maxLength: number): Value | undefined {
  if (typeof input === 'number') return makeReal(input);
  if (typeof input === 'string') return textValue(input, maxLength);
  if (input === null) return null;
  if (typeof input === 'bigint') return fitsInt64(input) ? makeInteger(input) : undefined;
  return ArrayBuffer.isView(input) ? blobValue(input, maxLength) : undefined;
}
