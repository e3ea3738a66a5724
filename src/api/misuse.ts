// Errors for calls that can never be right. Each says what to do instead.
import { SqliteError } from '../error.ts';
import { didYouMean, sameName } from '../names.ts';

export function misuse(message: string, hint?: string): SqliteError {
  return new SqliteError('SQLITE_MISUSE', message, { hint });
}

/** Names a JavaScript value's kind for a message, without showing data that may be private. */
export function describeKind(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return 'an array';
  if (isThenable(value)) return 'a promise';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function';
}

export function requireString(value: unknown, what: string): asserts value is string {
  if (typeof value !== 'string') throw misuse(`${what} must be a string, not ${describeKind(value)}`);
}

export function requireWholeNumber(value: unknown, what: string, least: number): asserts value is number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < least) {
    throw misuse(`${what} must be a whole number of at least ${least}`);
  }
}

export function requireOneOf<T extends string>(
  value: unknown,
  choices: readonly T[],
  what: string,
): asserts value is T {
  if (!choices.some((choice) => choice === value)) {
    throw misuse(`${what} must be one of ${choices.map((choice) => `'${choice}'`).join(', ')}`);
  }
}

/** The `typeof` of an option, or the strings that it may be. */
type OptionType = 'boolean' | 'number' | 'object' | readonly string[];

/** Refuses an option that is unknown, and so would do nothing, or of the wrong type. */
export function requireOptions(options: unknown, types: Readonly<Record<string, OptionType>>): void {
  if (typeof options !== 'object' || options === null) {
    throw misuse(`options must be an object, not ${describeKind(options)}`, 'pass {} for the defaults');
  }
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(types, name)) {
      const known = Object.keys(types);
      const twin = known.find((other) => sameName(other, name));
      const hint = twin === undefined ? didYouMean(name, known) : `did you mean "${twin}"?`;
      throw misuse(`unknown option: ${name}`, hint ?? `the options are ${known.join(', ')}`);
    }
    const type = types[name];
    if (value === undefined) continue;
    if (typeof type !== 'string') requireOneOf(value, type, `the option ${name}`);
    else if (typeof value !== type || value === null) {
      throw misuse(`the option ${name} must be of type ${type}, not ${describeKind(value)}`);
    }
  }
}

/** Refuses all but a synchronous function. */
export function requireCallback(value: unknown, what: string): void {
  if (typeof value !== 'function') throw misuse(`${what} must be a function, not ${describeKind(value)}`);
  if (Object.prototype.toString.call(value).startsWith('[object Async')) throw asyncCallbackError(what);
}

export function asyncCallbackError(what: string): SqliteError {
  return misuse(
    `${what} must be synchronous: it cannot be async or return a promise`,
    'the database does not wait for promises: await what you need first, then make the call',
  );
}

/** Throws if a callback gave a promise, whose own failure then has nobody left to tell. */
export function refusePromise<T>(result: T, what: string): T {
  if (!isThenable(result)) return result;
  if (result instanceof Promise) result.catch(() => {});
  throw asyncCallbackError(what);
}
