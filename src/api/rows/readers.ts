// `t`: the built-in ways to check and convert one value.
import { SqliteError } from '../../error.ts';
import { describeKind, misuse } from '../misuse.ts';
import { messageOf } from '../values/to-value.ts';
import type { SqlValue, StorageClass } from '../values/types.ts';
import { parseIsoDate } from './iso-date.ts';
import { isStandardSchema, type StandardSchema, validate } from './standard-schema.ts';

/** Checks and converts one value. Throw to refuse it: the error that the caller sees will name the column. */
export interface FromSql<T> {
  fromSql(value: SqlValue, type: StorageClass): T;
}

/** The built-in readers. Each throws SQLITE_MISMATCH, naming the column, for a wrong class or a value out of range. */
export interface Readers {
  /** An INTEGER that a number holds exactly. */
  readonly int: FromSql<number>;
  /** An INTEGER from -128 to 127. */
  readonly int8: FromSql<number>;
  /** An INTEGER from -32768 to 32767. */
  readonly int16: FromSql<number>;
  /** An INTEGER that fits in 32 signed bits. */
  readonly int32: FromSql<number>;
  /** Any INTEGER, as a bigint. */
  readonly int64: FromSql<bigint>;
  /** An INTEGER that is not negative and that a number holds exactly. */
  readonly uint: FromSql<number>;
  /** An INTEGER from 0 to 255. */
  readonly uint8: FromSql<number>;
  /** An INTEGER from 0 to 65535. */
  readonly uint16: FromSql<number>;
  /** An INTEGER that fits in 32 unsigned bits. */
  readonly uint32: FromSql<number>;
  /** An INTEGER that is not negative, as a bigint. */
  readonly uint64: FromSql<bigint>;
  /** A REAL or an INTEGER, rounded to half precision. */
  readonly float16: FromSql<number>;
  /** A REAL or an INTEGER, rounded to single precision. */
  readonly float32: FromSql<number>;
  /** A REAL, or an INTEGER such as a NUMERIC column makes of a whole number. */
  readonly float64: FromSql<number>;
  /** TEXT. */
  readonly text: FromSql<string>;
  /** An INTEGER: false for 0, and true for any other. */
  readonly bool: FromSql<boolean>;
  /** A BLOB. */
  readonly blob: FromSql<Uint8Array>;
  /** ISO 8601 text, as UTC where it names no zone. A number is refused: its unit is unknown. */
  readonly date: FromSql<Date>;
  /** Any value, as it is. */
  readonly value: FromSql<SqlValue>;
  /** JSON text, parsed, and checked by the schema if there is one. */
  json<T = unknown>(schema?: StandardSchema<T>): FromSql<T>;
  /** NULL as null, and any other value as `inner` reads it. */
  optional<T>(inner: FromSql<T>): FromSql<T | null>;
}

export function isReader(candidate: unknown): candidate is FromSql<unknown> {
  return typeof (candidate as Partial<FromSql<unknown>> | null | undefined)?.fromSql === 'function';
}

export function requireReader(candidate: unknown, what: string): asserts candidate is FromSql<unknown> {
  if (isReader(candidate)) return;
  const hint = typeof candidate === 'function' ? 'call it first, as in t.json() or t.optional(t.text)' : undefined;
  throw misuse(`${what} must be a reader such as t.int, not ${describeKind(candidate)}`, hint);
}

/** Says where a reader failed. `subject` is such as 'column "age"'. */
export function readFailure(error: unknown, subject: string): SqliteError {
  const message = `cannot read ${subject}: ${messageOf(error)}`;
  if (!(error instanceof SqliteError)) return new SqliteError('SQLITE_MISMATCH', message, { cause: error });
  const code = error.code === 'SQLITE_MISUSE' ? error.code : 'SQLITE_MISMATCH';
  return new SqliteError(code, message, { hint: error.hint, cause: error.cause ?? error });
}

function wrongClass(wanted: string, type: StorageClass, hint?: string): SqliteError {
  return new SqliteError('SQLITE_MISMATCH', `expected ${wanted} but found ${type.toUpperCase()}`, {
    hint: type === 'null' ? 'wrap the reader in t.optional() to allow NULL' : hint,
  });
}

function outOfRange(value: SqlValue, name: string, hint?: string): SqliteError {
  return new SqliteError('SQLITE_MISMATCH', `${value} is out of range for ${name}`, { hint });
}

function integer(name: string, least: number, most: number): FromSql<number> {
  return {
    fromSql(value, type) {
      if (type !== 'integer') throw wrongClass('INTEGER', type);
      if (typeof value === 'number' && value >= least && value <= most) return value;
      throw outOfRange(value, name, typeof value === 'bigint' ? 'read it with t.int64' : undefined);
    },
  };
}

function wideInteger(name: string, isSigned: boolean): FromSql<bigint> {
  return {
    fromSql(value, type) {
      if (type !== 'integer' || (typeof value !== 'number' && typeof value !== 'bigint'))
        throw wrongClass('INTEGER', type);
      if (!isSigned && value < 0) throw outOfRange(value, name);
      return BigInt(value);
    },
  };
}

function float(name: string, round: (value: number) => number): FromSql<number> {
  return {
    fromSql(value, type) {
      if (typeof value !== 'number' && typeof value !== 'bigint') throw wrongClass('REAL', type);
      const rounded = round(Number(value));
      if (!Number.isFinite(rounded) && Number.isFinite(Number(value))) throw outOfRange(value, name);
      return rounded;
    },
  };
}

function roundToHalfPrecision(value: number): number {
  const magnitude = Math.abs(value);
  if (magnitude >= 65520) return value * Infinity;
  // Adding a number whose last bit weighs as much as the half's last bit makes the hardware round, ties to even.
  const shifter = 2 ** (Math.max(Math.floor(Math.log2(magnitude)), -14) + 42);
  return Math.sign(value) * (magnitude + shifter - shifter);
}

function readDate(value: SqlValue, type: StorageClass): Date {
  if (typeof value !== 'string') {
    throw wrongClass(
      'a date as TEXT',
      type,
      "a number's unit is unknown: convert it in SQL, as in datetime(x, 'unixepoch')",
    );
  }
  const date = parseIsoDate(value);
  if (date === undefined) throw new SqliteError('SQLITE_MISMATCH', 'the text is not an ISO 8601 date');
  return date;
}

function parseJson(value: SqlValue, type: StorageClass): unknown {
  if (typeof value === 'string') return JSON.parse(value);
  // A column declared JSON has NUMERIC affinity, which stores the document 5 as a number.
  if (typeof value === 'number') return value;
  throw wrongClass('JSON as TEXT', type, type === 'blob' ? 'convert JSONB with json() in SQL' : undefined);
}

/**
 * Readers that check and convert values, alone or as the fields of a shape.
 *
 * @example db.query('SELECT id, name FROM user').as({ id: t.int, name: t.optional(t.text) });
 */
export const t: Readers = {
  int: integer('int', Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  int8: integer('int8', -0x80, 0x7f),
  int16: integer('int16', -0x8000, 0x7fff),
  int32: integer('int32', -0x8000_0000, 0x7fff_ffff),
  int64: wideInteger('int64', true),
  uint: integer('uint', 0, Number.MAX_SAFE_INTEGER),
  uint8: integer('uint8', 0, 0xff),
  uint16: integer('uint16', 0, 0xffff),
  uint32: integer('uint32', 0, 0xffff_ffff),
  uint64: wideInteger('uint64', false),
  float16: float('float16', roundToHalfPrecision),
  float32: float('float32', Math.fround),
  float64: {
    fromSql(value, type) {
      if (typeof value === 'number') return value;
      if (typeof value === 'bigint') return Number(value);
      throw wrongClass('REAL', type);
    },
  },
  text: {
    fromSql(value, type) {
      if (typeof value === 'string') return value;
      throw wrongClass('TEXT', type);
    },
  },
  bool: {
    fromSql(value, type) {
      if (type === 'integer') return value !== 0;
      throw wrongClass('INTEGER', type);
    },
  },
  blob: {
    fromSql(value, type) {
      if (typeof value === 'object' && value !== null) return value;
      throw wrongClass('BLOB', type);
    },
  },
  date: { fromSql: readDate },
  value: { fromSql: (value) => value },

  json<T>(schema?: StandardSchema<T>): FromSql<T> {
    if (schema === undefined) return { fromSql: parseJson as FromSql<T>['fromSql'] };
    if (!isStandardSchema(schema)) throw misuse("t.json() takes a Standard Schema, such as zod's or valibot's");
    return { fromSql: (value, type) => validate(schema, parseJson(value, type)) };
  },

  optional<T>(inner: FromSql<T>): FromSql<T | null> {
    requireReader(inner, 'the argument of t.optional()');
    return { fromSql: (value, type) => (value === null ? null : inner.fromSql(value, type)) };
  },
};
