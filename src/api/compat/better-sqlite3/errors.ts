// better-sqlite3's errors. Programs match on their classes and messages, so both are that driver's.
import { SqliteError as EngineError } from '../../../error.ts';
import { CallbackError } from '../../callbacks/callback-error.ts';
import { keepName } from '../../class-name.ts';
import { callable } from '../native-classes.ts';

/** It extends ours so that `instanceof` holds for either class when this package is installed under the other name. */
class SqliteError extends EngineError {
  constructor(message: string, code: string) {
    if (typeof code !== 'string') throw new TypeError('Expected second argument to be a string');
    super('SQLITE_ERROR', String(message));
    Reflect.deleteProperty(this, 'errno');
    Object.assign(this, { code });
  }
}
keepName(SqliteError, 'SqliteError');

export const DriverError = callable(SqliteError, (args) => Reflect.construct(SqliteError, args));

/** What a callback threw comes back as it is. */
export function driverError(error: unknown): unknown {
  if (error instanceof CallbackError) return error.cause;
  if (!(error instanceof EngineError) || error instanceof SqliteError) return error;
  const { message, code, hint } = error;
  return Object.assign(new SqliteError(message, code), hint === undefined ? {} : { hint });
}

export function translated<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw driverError(error);
  }
}

type Ordinal = 'first' | 'second' | 'last';

export function expectString(value: unknown, place: Ordinal): asserts value is string {
  if (typeof value !== 'string') throw new TypeError(`Expected ${place} argument to be a string`);
}

export function expectFunction(value: unknown, place: Ordinal): asserts value is (...args: unknown[]) => unknown {
  if (typeof value !== 'function') throw new TypeError(`Expected ${place} argument to be a function`);
}

export function expectOptions(value: unknown, place: Ordinal): asserts value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null)
    throw new TypeError(`Expected ${place} argument to be an options object`);
}

/** An option that is present must be a boolean, even where it is undefined. */
export function flagOption(options: object, name: string, fallback = false): boolean {
  const value = name in options ? Reflect.get(options, name) : fallback;
  if (typeof value !== 'boolean') throw new TypeError(`Expected the "${name}" option to be a boolean`);
  return value;
}

/** The argument of a method such as `pluck`, which is true when left out. */
export function toggleOf(args: readonly unknown[]): boolean {
  const toggle = args.length === 0 ? true : args[0];
  if (typeof toggle !== 'boolean') throw new TypeError('Expected first argument to be a boolean');
  return toggle;
}

export function attachedOption(options: object): string {
  const name = 'attached' in options ? options.attached : 'main';
  if (typeof name !== 'string') throw new TypeError('Expected the "attached" option to be a string');
  if (name === '') throw new TypeError('The "attached" option cannot be an empty string');
  return name;
}
