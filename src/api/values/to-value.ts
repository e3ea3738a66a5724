// From JavaScript values to the engine's.
import { SqliteError } from '../../error.ts';
import { cloneBytes } from '../../storage/value/bytes.ts';
import { MAX_INT64, MIN_INT64, makeInteger, makeReal, type Value } from '../../storage/value/value.ts';
import { exceedsBytes } from '../../vm/functions/length-limit.ts';
import { describeKind, isThenable } from '../misuse.ts';
import type { Bindable, ToSql } from './types.ts';

/** How many times `toSql` may answer with another object that has one. */
const MAX_CONVERSIONS = 32;

export class ForcedReal implements ToSql {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }

  toSql(): Bindable {
    return this.value;
  }
}

export function messageOf(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error);
  return 'message' in error && typeof error.message === 'string' ? error.message : 'a callback failed';
}

/** `subject` names the value in an error, such as "parameter :id". */
export function toValue(input: unknown, maxLength: number, subject: string): Value {
  // Adding 0 turns -0 into 0.
  if (typeof input === 'number') return Number.isNaN(input) ? null : input + 0;
  if (typeof input === 'string') return textValue(input, maxLength);
  return input === null ? null : rareValue(input, maxLength, subject, 0);
}

export function textValue(text: string, maxLength: number): string {
  if (exceedsBytes(text, maxLength)) throw new SqliteError('SQLITE_TOOBIG');
  // Inside the engine, a lone surrogate stands for a byte that is not UTF-8.
  return text.toWellFormed();
}

export function blobValue(view: ArrayBufferView, maxLength: number): Uint8Array {
  if (view.byteLength > maxLength) throw new SqliteError('SQLITE_TOOBIG');
  const bytes = view instanceof Uint8Array ? view : new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  return cloneBytes(bytes, 0, bytes.length);
}

export function fitsInt64(integer: bigint): boolean {
  return integer >= MIN_INT64 && integer <= MAX_INT64;
}

function rareValue(input: unknown, maxLength: number, subject: string, conversions: number): Value {
  if (typeof input === 'boolean') return Number(input);
  if (typeof input === 'bigint') {
    if (fitsInt64(input)) return makeInteger(input);
    throw unusable(subject, 'a bigint that does not fit in 64 bits', 'store it as text');
  }
  if (ArrayBuffer.isView(input)) return blobValue(input, maxLength);
  if (input instanceof ForcedReal) return makeReal(input.value);
  if (hasToSql(input)) {
    if (conversions === MAX_CONVERSIONS) throw unusable(subject, 'an object whose toSql() never gives a value');
    const converted = input.toSql();
    if (typeof converted === 'object' && converted !== null) {
      return rareValue(converted, maxLength, subject, conversions + 1);
    }
    return toValue(converted, maxLength, subject);
  }
  if (isBuiltIn<Date>(input, 'Date')) return dateText(input, subject);
  if (isBuiltIn<ArrayBuffer>(input, 'ArrayBuffer') || isBuiltIn<ArrayBuffer>(input, 'SharedArrayBuffer')) {
    return blobValue(new Uint8Array(input), maxLength);
  }
  throw unusable(subject, describeKind(input), adviceFor(input));
}

function hasToSql(input: unknown): input is ToSql {
  return typeof input === 'object' && input !== null && 'toSql' in input && typeof input.toSql === 'function';
}

/** Unlike `instanceof`, this holds for an object from another realm, such as a test runner's sandbox. */
function isBuiltIn<T>(input: unknown, tag: string): input is T {
  return Object.prototype.toString.call(input) === `[object ${tag}]`;
}

function dateText(date: Date, subject: string): string {
  const year = date.getUTCFullYear();
  if (Number.isNaN(year)) throw unusable(subject, 'an invalid Date');
  if (year < 0 || year > 9999) throw unusable(subject, 'a Date outside the years 0000 to 9999');
  const iso = date.toISOString();
  return `${iso.slice(0, 10)} ${iso.slice(11, date.getUTCMilliseconds() === 0 ? 19 : 23)}`;
}

function adviceFor(input: unknown): string {
  if (input === undefined) return 'use null for NULL';
  if (isThenable(input)) return 'await it first: the database does not wait for promises';
  if (Array.isArray(input)) return 'wrap it in json(); to match a list, write IN (SELECT value FROM json_each(?))';
  return 'wrap it in json(), or give it a toSql() method';
}

function unusable(subject: string, what: string, hint?: string): SqliteError {
  return new SqliteError('SQLITE_MISMATCH', `${subject} is ${what}, which is not a SQL value`, { hint });
}
