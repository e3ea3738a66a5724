import { sqlError } from '../../error.ts';
import { toDouble, toInteger } from '../../storage/value/convert.ts';
import { roundToPlaces } from '../../storage/value/real-text.ts';
import { isInteger, MIN_INT64, makeReal, type Value } from '../../storage/value/value.ts';
import { numericArgument, scalar } from './declare.ts';
import type { CallSite, ScalarFunction } from './definition.ts';

const MAX_PLACES = 30;

/** NaN where the value is not a number, which `makeReal` turns into NULL. */
function doubleArgument(value: Value): number {
  if (typeof value === 'number') return value;
  const number = numericArgument(value);
  return number === undefined ? NaN : toDouble(number);
}

function abs(site: CallSite, value: Value): Value {
  if (typeof value === 'number') return Math.abs(value);
  if (value === null) return null;
  if (typeof value === 'bigint') {
    if (value === MIN_INT64) throw sqlError('integer overflow');
    return value < 0n ? -value : value;
  }
  const real = toDouble(value, site.environment.encoding);
  return makeReal(real < 0 ? -real : real);
}

function sign(_site: CallSite, value: Value): Value {
  const real = doubleArgument(value);
  return Number.isNaN(real) ? null : Math.sign(real) + 0;
}

function round(site: CallSite, value: Value, places: Value = 0): Value {
  if (value === null || places === null) return null;
  const real = toDouble(value, site.environment.encoding);
  const count = Math.min(MAX_PLACES, Number(toInteger(places)));
  if (Math.abs(real) > 2 ** 52) return makeReal(real);
  if (count <= 0) return makeReal(Math.trunc(real + (real < 0 ? -0.5 : 0.5)) + 0);
  const magnitude = roundToPlaces(Math.abs(real), count);
  return makeReal(real < 0 ? -magnitude : magnitude);
}

/** An INTEGER stays one. */
function toWhole(name: string, compute: (x: number) => number): ScalarFunction {
  return scalar(name, 1, (_site, value) => {
    const number = numericArgument(value);
    if (number === undefined) return null;
    return isInteger(number) ? number : makeReal(compute(toDouble(number)));
  });
}

function unary(name: string, compute: (x: number) => number): ScalarFunction {
  return scalar(name, 1, (_site, value) => makeReal(compute(doubleArgument(value))));
}

function binary(name: string, compute: (x: number, y: number) => number): ScalarFunction {
  return scalar(name, 2, (_site, a, b) => {
    const x = doubleArgument(a);
    const y = doubleArgument(b);
    return Number.isNaN(x) || Number.isNaN(y) ? null : makeReal(compute(x, y));
  });
}

function logarithm(name: string, compute: (x: number) => number): ScalarFunction {
  return unary(name, (x) => (x > 0 ? compute(x) : NaN));
}

function logInBase(site: CallSite, base: Value, value: Value): Value {
  const divisor = Math.log(doubleArgument(base));
  const x = toDouble(value, site.environment.encoding);
  return divisor > 0 && x > 0 ? makeReal(Math.log(x) / divisor) : null;
}

/** C's pow gives 1 for ±1 to an infinite power, where JavaScript gives NaN. */
function power(x: number, y: number): number {
  return Math.abs(x) === 1 && !Number.isFinite(y) ? 1 : x ** y;
}

export function mathFunctions(): ScalarFunction[] {
  const sameInC = [
    'acos',
    'acosh',
    'asin',
    'asinh',
    'atan',
    'atanh',
    'cos',
    'cosh',
    'exp',
    'sin',
    'sinh',
    'sqrt',
    'tan',
    'tanh',
  ] as const;
  return [
    scalar('abs', 1, abs),
    scalar('sign', 1, sign),
    scalar('round', [1, 2], round),
    toWhole('ceil', Math.ceil),
    toWhole('ceiling', Math.ceil),
    toWhole('floor', Math.floor),
    toWhole('trunc', Math.trunc),
    ...sameInC.map((name) => unary(name, Math[name])),
    unary('degrees', (x) => x * (180 / Math.PI)),
    unary('radians', (x) => x * (Math.PI / 180)),
    logarithm('ln', Math.log),
    logarithm('log', Math.log10),
    logarithm('log10', Math.log10),
    logarithm('log2', Math.log2),
    scalar('log', 2, logInBase),
    binary('atan2', Math.atan2),
    binary('mod', (x, y) => x % y),
    binary('pow', power),
    binary('power', power),
    scalar('pi', 0, () => Math.PI),
  ];
}
