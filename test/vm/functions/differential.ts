// Calls a built-in function directly and in real SQLite, and compares the two to the last bit and byte.
import fc from 'fast-check';
import { expect } from 'vitest';
import { SqliteError } from '../../../src/error.ts';
import { DEFAULT_LIMITS } from '../../../src/limits.ts';
import { BINARY } from '../../../src/storage/value/collation.ts';
import { decodeUtf8, encodeText } from '../../../src/storage/value/text-codec.ts';
import { TextSpan } from '../../../src/storage/value/text-span.ts';
import { makeInteger, makeReal, storageClassOf, WholeReal } from '../../../src/storage/value/value.ts';
import { Subtyped } from '../../../src/vm/functions/definition.ts';
import { FunctionRegistry } from '../../../src/vm/functions/registry.ts';
import { Oracle, sqlite3 } from '../../support/oracle.ts';

const { capi, wasm } = sqlite3;
const { db } = new Oracle();
const registry = new FunctionRegistry();

export const environment = { encoding: 'UTF-8', limits: DEFAULT_LIMITS, now: () => 0 };
export const newSite = (overrides = {}) => ({ environment, collation: BINARY['UTF-8'], ...overrides });
export const builtin = (name, argCount) => registry.find(name, argCount);
export const call = (name, ...args) => builtin(name, args.length).call(newSite(), ...args);

/** Spells a value so that two spellings are the same only where the values are. */
export function show(argument) {
  const value = argument instanceof Subtyped ? argument.value : argument;
  if (Array.isArray(value)) return `(${value.map(show).join(', ')})`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Uint8Array) return `x'${Buffer.from(value).toString('hex')}'`;
  if (value instanceof WholeReal) return Object.is(value.value, -0) ? '-0.0' : `${value.value}.0`;
  if (Object.is(value, -0)) return 'a bare -0';
  return typeof value === 'bigint' ? `${value}n` : String(value);
}

function bind(statement, index, value) {
  const type = storageClassOf(value);
  if (type === 'integer') capi.sqlite3_bind_int64(statement, index, BigInt(value));
  else if (type === 'real') capi.sqlite3_bind_double(statement, index, value.value ?? value);
  else if (type !== 'null') {
    const bytes = type === 'text' ? encodeText(value, 'UTF-8') : value;
    const bindBytes = type === 'text' ? wasm.exports.sqlite3_bind_text : wasm.exports.sqlite3_bind_blob;
    bindBytes(
      statement,
      index,
      wasm.allocFromTypedArray(Uint8Array.of(...bytes, 0)),
      bytes.length,
      capi.SQLITE_WASM_DEALLOC,
    );
  }
}

function column(statement, index) {
  const type = capi.sqlite3_column_type(statement, index);
  if (type === capi.SQLITE_NULL) return null;
  if (type === capi.SQLITE_INTEGER) return makeInteger(capi.sqlite3_column_int64(statement, index));
  if (type === capi.SQLITE_FLOAT) return makeReal(capi.sqlite3_column_double(statement, index));
  const start = Number(capi.sqlite3_column_blob(statement, index));
  const bytes = wasm.heap8u().slice(start, start + capi.sqlite3_column_bytes(statement, index));
  return type === capi.SQLITE_TEXT ? decodeUtf8(bytes, 0, bytes.length) : bytes;
}

/** The values of all the rows in one list, or the error's message. */
export function askOracle(sql, args = []) {
  const statement = db.prepare(sql);
  const { pointer, columnCount } = statement;
  for (const [i, value] of args.entries()) bind(pointer, i + 1, value);
  const values = [];
  let code = capi.sqlite3_step(pointer);
  for (; code === capi.SQLITE_ROW; code = capi.sqlite3_step(pointer)) {
    for (let i = 0; i < columnCount; i++) values.push(column(pointer, i));
  }
  const answer = code === capi.SQLITE_DONE ? values : capi.sqlite3_errmsg(db.pointer);
  statement.finalize();
  return answer;
}

/** `compute` gives the values of all the rows in one list. */
export function expectSameAsSql(sql, args, compute) {
  let ours: unknown;
  try {
    ours = compute();
  } catch (error) {
    if (!(error instanceof SqliteError)) throw error;
    ours = error.message;
  }
  const [actual, expected] = [show(ours), show(askOracle(sql, args))];
  if (actual !== expected) expect.fail(`${sql} with ${show(args)}\n  gave ${actual}\n  SQLite ${expected}`);
}

/** Where the function takes a span, that is tried too, with other bytes on each side of it. */
export function expectSameCall(name, args) {
  const sql = `SELECT "${name}"(${args.map(() => '?')})`;
  expectSameAsSql(sql, args, () => [call(name, ...args)]);
  const position = builtin(name, args.length).spanArgument;
  if (typeof args[position] !== 'string') return;
  for (const after of ['', '1', 'a"]}', ' ']) {
    const bytes = encodeText(`[a${args[position]}${after}`, 'UTF-8');
    const span = new TextSpan().moveTo(bytes, 2, bytes.length - 2 - after.length);
    expectSameAsSql(sql, args, () => [call(name, ...args.with(position, span))]);
  }
}

/** Text made of these pieces. */
export const textOf = (pieces, maxLength = 6) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));

export const smallInteger = fc.integer({ min: -8, max: 8 });
export const integer = fc.oneof(
  smallInteger,
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(makeInteger),
  fc
    .tuple(fc.constantFrom(31n, 32n, 51n, 52n, 53n, 62n, 63n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
    .map(([bits, offset, sign]) => makeInteger(BigInt.asIntN(64, sign * 2n ** bits + offset))),
);
export const real = fc
  .oneof(
    fc.double({ noNaN: true }),
    integer.map(Number),
    fc
      .tuple(fc.integer({ min: -99999, max: 99999 }), fc.integer({ min: -8, max: 20 }))
      .map(([m, e]) => Number(`${m}e${e}`)),
    fc.tuple(fc.integer({ min: -9999, max: 9999 }), fc.integer({ min: 1, max: 64 })).map(([a, b]) => a / b),
  )
  .map(makeReal);
export const numericText = textOf(['0', '1', '9', '25', '-', '+', '.', 'e', ' ', 'x', '9223372036854775807']);
export const text = textOf(['a', 'b', 'A', 'Z', ' ', 'é', 'É', '€', '😀', '\0', '\n', "'", '"', '\\', '1']);
export const blob = textOf(['a', 'b', '1', '.', '\0', 'é'], 4).map((content) => encodeText(content, 'UTF-8'));
export const anyValue = fc.oneof(fc.constant(null), smallInteger, integer, real, numericText, text, blob);
