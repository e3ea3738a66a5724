// better-sqlite3 takes parameters as any mix of arguments and arrays, with one plain object for those that have names.
import { SqliteError } from '../../../error.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { ParameterList } from '../../values/parameters.ts';
import { driverValue } from '../driver-values.ts';

const TOO_MANY = 'Too many parameter values were provided';
const TOO_BIG = 'The bound string, buffer, or bigint is too big';

export function bindArguments({ keys }: ParameterList, args: readonly unknown[], maxLength: number): Value[] {
  const values = new Array<Value>(keys.length);
  let next = 0;
  let hasObject = false;
  for (const arg of args) {
    if (Array.isArray(arg)) {
      for (const element of arg) next = bindUnnamed(keys, values, next, convert(element, maxLength));
    } else if (typeof arg !== 'object' || arg === null || ArrayBuffer.isView(arg)) {
      next = bindUnnamed(keys, values, next, convert(arg, maxLength));
    } else if (isPlainObject(arg)) {
      if (hasObject) throw new TypeError('You cannot specify named parameters in two different objects');
      hasObject = true;
      bindNamed(keys, values, arg, maxLength);
    } else {
      throw hasNames(keys) ? new TypeError('Named parameters can only be passed within plain objects') : unbindable();
    }
  }
  if (!hasObject && hasNames(keys)) throw new TypeError('Missing named parameters');
  if (keys.indexOf(undefined, next) >= 0) throw new RangeError('Too few parameter values were provided');
  return values;
}

type Keys = ParameterList['keys'];

function hasNames(keys: Keys): boolean {
  for (let i = 0; i < keys.length; i++) if (keys[i] !== undefined) return true;
  return false;
}

/** Returns where to look for the next unnamed parameter. */
function bindUnnamed(keys: Keys, values: Value[], from: number, value: Value): number {
  let position = from;
  while (position < keys.length && keys[position] !== undefined) position++;
  if (position === keys.length) throw new RangeError(TOO_MANY);
  values[position] = value;
  return position + 1;
}

function bindNamed(keys: Keys, values: Value[], named: Record<string, unknown>, maxLength: number): void {
  for (let position = 0; position < keys.length; position++) {
    const key = keys[position];
    if (key === undefined) continue;
    if (!Object.hasOwn(named, key)) throw new RangeError(`Missing named parameter "${key}"`);
    values[position] = convert(named[key], maxLength);
  }
}

/** Of this realm or another. */
function isPlainObject(object: object): object is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(object);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function convert(input: unknown, maxLength: number): Value {
  let value: Value | undefined;
  try {
    value = driverValue(input ?? null, maxLength);
  } catch (error) {
    throw error instanceof SqliteError ? new RangeError(TOO_BIG) : error;
  }
  if (value !== undefined) return value;
  throw typeof input === 'bigint' ? new RangeError(TOO_BIG) : unbindable();
}

function unbindable(): TypeError {
  return new TypeError('SQLite3 can only bind numbers, strings, bigints, buffers, and null');
}
