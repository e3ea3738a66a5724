// The errors of node:sqlite. Programs match on their codes and messages, so both are Node's.
import { primaryCode, SqliteError } from '../../../error.ts';
import { CallbackError } from '../../callbacks/callback-error.ts';

export function nodeError(type: ErrorConstructor, code: string, message: string): Error {
  return Object.assign(new type(message), { code });
}

export function invalidState(message: string): Error {
  return nodeError(Error, 'ERR_INVALID_STATE', message);
}

export function invalidType(message: string): Error {
  return nodeError(TypeError, 'ERR_INVALID_ARG_TYPE', message);
}

export function invalidValue(message: string): Error {
  return nodeError(TypeError, 'ERR_INVALID_ARG_VALUE', message);
}

export function outOfRange(message: string): Error {
  return nodeError(RangeError, 'ERR_OUT_OF_RANGE', message);
}

/** What a callback threw comes back as it is. */
export function driverError(error: unknown): unknown {
  if (error instanceof CallbackError) return error.cause;
  if (!(error instanceof SqliteError)) return error;
  const { message, errno, hint } = error;
  const errstr = new SqliteError(primaryCode(error.code)).message;
  return Object.assign(nodeError(Error, 'ERR_SQLITE_ERROR', message), { errcode: errno, errstr }, hint && { hint });
}

export function translated<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw driverError(error);
  }
}

interface Types {
  'a boolean': boolean;
  'a string': string;
  'an integer': number;
  'an object': Record<string, unknown>;
  'a function': (...args: unknown[]) => unknown;
}

const TESTS: Record<keyof Types, (value: unknown) => boolean> = {
  'a boolean': (value) => typeof value === 'boolean',
  'a string': (value) => typeof value === 'string',
  'an integer': (value) => typeof value === 'number' && (value | 0) === value,
  'an object': (value) => typeof value === 'object' && value !== null,
  'a function': (value) => typeof value === 'function',
};

export function argument<T extends keyof Types>(value: unknown, name: string, type: T): Types[T] {
  if (!TESTS[type](value)) throw invalidType(`The "${name}" argument must be ${type}.`);
  return value as Types[T];
}

export function option<T extends keyof Types>(
  options: Record<string, unknown>,
  name: string,
  type: T,
): Types[T] | undefined {
  return options[name] === undefined ? undefined : argument(options[name], `options.${name}`, type);
}

export function optionsOf(given: unknown): Record<string, unknown> {
  return given === undefined ? {} : argument(given, 'options', 'an object');
}
