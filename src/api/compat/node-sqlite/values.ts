// Values, rows and parameters as node:sqlite gives and takes them.
import { SqliteError, sqlError } from '../../../error.ts';
import { isInteger, type Value } from '../../../storage/value/value.ts';
import { toOutput } from '../../../vm/runtime/output.ts';
import type { BuilderFor } from '../../engine/prepared-statement.ts';
import { isThenable } from '../../misuse.ts';
import { plainBuilder } from '../../rows/row-builder.ts';
import { driverValue } from '../driver-values.ts';
import type { Conversions } from '../positional-functions.ts';
import { rowFormat } from '../row-formats.ts';
import { driverError, invalidState, invalidType, invalidValue, outOfRange, translated } from './errors.ts';
import type { PrepareOptions } from './types.ts';

function withNumbers(value: Value): unknown {
  if (typeof value !== 'bigint') return toOutput(value);
  throw outOfRange(`Value is too large to be represented as a JavaScript number: ${value}`);
}

function withBigInts(value: Value): unknown {
  return isInteger(value) ? BigInt(value) : toOutput(value);
}

function formatsWith(convert: (value: Value) => unknown): Record<'arrays' | 'objects', BuilderFor<unknown>> {
  return {
    arrays: rowFormat((layout) => plainBuilder(layout.fields(false), convert, layout.compile)),
    objects: ({ names }) => ({
      read(values) {
        const row = Object.create(null);
        for (let i = 0; i < names.length; i++) row[names[i]] = convert(values[i]);
        return row;
      },
    }),
  };
}

const NUMBER_FORMATS = formatsWith(withNumbers);
const BIGINT_FORMATS = formatsWith(withBigInts);

export function formatOf({ readBigInts, returnArrays }: PrepareOptions): BuilderFor<unknown> {
  return (readBigInts ? BIGINT_FORMATS : NUMBER_FORMATS)[returnArrays ? 'arrays' : 'objects'];
}

function isBuffer(input: unknown): input is ArrayBuffer {
  return /ArrayBuffer]$/.test(Object.prototype.toString.call(input));
}

function inputValue(input: unknown, maxLength: number): Value | undefined {
  const value = driverValue(input, maxLength);
  return value === undefined && isBuffer(input) ? driverValue(new Uint8Array(input), maxLength) : value;
}

export function conversionsFor(useBigIntArguments: boolean): Conversions {
  return { toArgument: useBigIntArguments ? withBigInts : withNumbers, fromResult };
}

function fromResult(result: unknown, maxLength: number): Value {
  const value = translated(() => inputValue(result ?? null, maxLength));
  if (value !== undefined) return value;
  if (typeof result === 'bigint') throw driverError(sqlError('BigInt value is too large for SQLite'));
  if (isThenable(result)) throw driverError(sqlError('Asynchronous user-defined functions are not supported'));
  throw driverError(sqlError('Returned JavaScript value cannot be converted to a SQLite value'));
}

type Names = readonly (string | undefined)[];

/** A parameter that is given no value is NULL. */
export function bindArguments(
  names: Names,
  args: readonly unknown[],
  options: PrepareOptions,
  maxLength: number,
): Value[] {
  const values = new Array<Value>(names.length).fill(null);
  const [first] = args;
  const hasNamed = typeof first === 'object' && first !== null && !ArrayBuffer.isView(first) && !isBuffer(first);
  if (hasNamed) {
    for (const [key, input] of Object.entries(first)) {
      const position = findNamed(names, key, options);
      if (position >= 0) values[position] = parameterValue(input, position, maxLength);
    }
  }
  for (let i = hasNamed ? 1 : 0, position = 0; i < args.length; i++, position++) {
    while (position < names.length && names[position]?.startsWith('?') === false) position++;
    const value = parameterValue(args[i], position, maxLength);
    if (position >= names.length) throw new SqliteError('SQLITE_RANGE');
    values[position] = value;
  }
  return values;
}

export function parameterValue(input: unknown, position: number, maxLength: number): Value {
  const value = typeof input === 'boolean' ? Number(input) : inputValue(input, maxLength);
  if (value !== undefined) return value;
  if (typeof input === 'bigint') throw invalidValue('BigInt value is too large to bind.');
  throw invalidType(`Provided value cannot be bound to SQLite parameter ${position + 1}.`);
}

function findNamed(names: Names, key: string, options: PrepareOptions): number {
  let position = names.indexOf(key);
  if (position < 0 && options.allowBareNamedParameters) {
    const isBare = (name: string | undefined) => name?.length === key.length + 1 && name.endsWith(key);
    position = names.findIndex(isBare);
    const last = names.findLastIndex(isBare);
    if (last !== position) {
      throw invalidState(
        `Cannot create bare named parameter '${key}' because of conflicting names '${names[position]}' and '${names[last]}'.`,
      );
    }
  }
  if (position < 0 && !options.allowUnknownNamedParameters) throw invalidState(`Unknown named parameter '${key}'`);
  return position;
}
