// `db.function` and `db.aggregate`.
import type { SqlFunction } from '../../../vm/functions/definition.ts';
import { type Callback, positionalAggregate, positionalScalar } from '../positional-functions.ts';
import { expectFunction, expectOptions, expectString, flagOption } from './errors.ts';
import { conversionsFor } from './values.ts';

const MAX_ARGUMENTS = 100;

export function scalarOf(name: unknown, second: unknown, third: unknown, safeIntegers: boolean): SqlFunction {
  const [options, callback] = typeof second === 'function' ? [{}, second] : [second ?? {}, third];
  expectString(name, 'first');
  expectFunction(callback, 'last');
  expectOptions(options, 'second');
  requireName(name);
  const { traits, conversions } = readOptions(name, options, safeIntegers, () => arityOf(callback));
  return positionalScalar(name, traits, callback, conversions);
}

export function aggregateOf(name: unknown, options: unknown, safeIntegers: boolean): SqlFunction {
  expectString(name, 'first');
  expectOptions(options, 'second');
  requireName(name);
  const step = callbackOption(options, 'step');
  if (step === undefined) throw new TypeError('Missing required option "step"');
  const inverse = callbackOption(options, 'inverse');
  const result = callbackOption(options, 'result');
  const arity = () => Math.max(1, arityOf(step), arityOf(inverse ?? step)) - 1;
  const { traits, conversions } = readOptions(name, options, safeIntegers, arity);
  const start = 'start' in options ? options.start : null;
  return positionalAggregate(name, traits, { start, step, inverse, result, keepsState: true }, conversions);
}

export function arityOf({ length }: Callback): number {
  if (!Number.isInteger(length) || length < 0) throw new TypeError('Expected function.length to be a positive integer');
  return length;
}

export function callbackOption(options: Record<string, unknown>, name: string): Callback | undefined {
  const callback = options[name] ?? undefined;
  if (callback === undefined || typeof callback === 'function') return callback as Callback | undefined;
  throw new TypeError(`Expected the "${name}" option to be a function`);
}

function requireName(name: string): void {
  if (name === '') throw new TypeError('User-defined function name cannot be an empty string');
}

function readOptions(name: string, options: object, safeByDefault: boolean, arity: () => number) {
  const safeIntegers = flagOption(options, 'safeIntegers', safeByDefault);
  const deterministic = flagOption(options, 'deterministic');
  const directOnly = flagOption(options, 'directOnly');
  const nArg = flagOption(options, 'varargs') ? -1 : arity();
  if (nArg > MAX_ARGUMENTS)
    throw new RangeError(`User-defined functions cannot have more than ${MAX_ARGUMENTS} arguments`);
  return {
    traits: { nArg, deterministic, directOnly },
    conversions: conversionsFor(`User-defined function ${name}() returned`, safeIntegers),
  };
}
