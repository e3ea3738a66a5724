// `db.function`, `db.aggregate` and `db.setAuthorizer`.
import type { Authorizer } from '../../../planner/context.ts';
import type { SqlFunction } from '../../../vm/functions/definition.ts';
import { type Callback, positionalAggregate, positionalScalar } from '../positional-functions.ts';
import { constants } from './constants.ts';
import { argument, invalidType, option } from './errors.ts';
import { conversionsFor } from './values.ts';

const VERDICTS = ['ok', 'deny', 'ignore'] as const;

export function scalarOf(givenName: unknown, rest: readonly unknown[]): SqlFunction {
  const name = argument(givenName, 'name', 'a string');
  const options = rest.length < 2 ? {} : argument(rest[0], 'options', 'an object');
  const traitsFor = readOptions(options);
  const callback = argument(rest[rest.length < 2 ? 0 : 1], 'function', 'a function');
  const { traits, conversions } = traitsFor(callback.length);
  return positionalScalar(name, traits, callback, conversions);
}

export function aggregateOf(givenName: unknown, givenOptions: unknown): SqlFunction {
  const name = argument(givenName, 'name', 'a string');
  const options = argument(givenOptions, 'options', 'an object');
  const { start } = options;
  if (start === undefined) throw invalidType('The "options.start" argument must be a function or a primitive value.');
  const step = argument(options.step, 'options.step', 'a function');
  const result = option(options, 'result', 'a function');
  const traitsFor = readOptions(options);
  const inverse = option(options, 'inverse', 'a function');
  const { traits, conversions } = traitsFor(Math.max(1, step.length, inverse?.length ?? 0) - 1);
  return positionalAggregate(name, traits, { start, step, inverse, result, keepsState: false }, conversions);
}

function readOptions(options: Record<string, unknown>) {
  const [useBigIntArguments, varargs, deterministic, directOnly] = [
    'useBigIntArguments',
    'varargs',
    'deterministic',
    'directOnly',
  ].map((name) => option(options, name, 'a boolean') ?? false);
  return (arity: number) => ({
    traits: { nArg: varargs ? -1 : arity, deterministic, directOnly },
    conversions: conversionsFor(useBigIntArguments),
  });
}

export function authorizerOf(callback: Callback): Authorizer {
  return (action, ...details) => {
    const answer = callback(Reflect.get(constants, action), ...details);
    if (typeof answer !== 'number' || !Number.isInteger(answer)) {
      throw new TypeError('Authorizer callback must return an integer authorization code');
    }
    if (!(answer in VERDICTS)) throw new RangeError('Authorizer callback returned a invalid authorization code');
    return VERDICTS[answer];
  };
}
