// Short ways to declare a built-in function and to read its arguments.
import type { Collation } from '../../storage/value/collation.ts';
import { compareValues } from '../../storage/value/compare.ts';
import { type Numeric, toText } from '../../storage/value/convert.ts';
import { parseNumber } from '../../storage/value/number-text.ts';
import { TextSpan } from '../../storage/value/text-span.ts';
import type { Value } from '../../storage/value/value.ts';
import {
  type Accumulator,
  type AggregateFunction,
  type Argument,
  type CallSite,
  dropSubtype,
  type ScalarFunction,
} from './definition.ts';

/** A number of arguments, or the least and the most. */
export type Arity = number | readonly [number, number];

/** For a function whose arguments and result may have subtypes. */
export const PASSES_SUBTYPES = { readsSubtypes: true, returnsSubtype: true } as const;

function traitsOf(name: string, arity: Arity) {
  const minArgs = typeof arity === 'number' ? arity : arity[0];
  const maxArgs = typeof arity === 'number' ? arity : arity[1];
  return { name, minArgs, maxArgs, innocuous: true, isBuiltin: true };
}

/** Its arguments are plain values unless `traits` has `readsSubtypes`. */
export function scalar(
  name: string,
  arity: Arity,
  call: (site: CallSite, ...args: Value[]) => Argument,
  traits?: Partial<ScalarFunction>,
): ScalarFunction {
  return { kind: 'scalar', ...traitsOf(name, arity), deterministic: true, call, ...traits };
}

export function aggregate(
  name: string,
  arity: Arity,
  create: (site: CallSite) => Accumulator<Value>,
  traits?: Partial<Omit<AggregateFunction, 'createSliding'>> & { createSliding?: typeof create },
): AggregateFunction {
  return { kind: 'aggregate', ...traitsOf(name, arity), deterministic: false, isWindowable: true, create, ...traits };
}

export function decodeSpan(value: Value | TextSpan): Value {
  return value instanceof TextSpan ? value.text() : value;
}

/** NULL gives the empty string. */
export function textArgument(site: CallSite, value: Value): string {
  return typeof value === 'string' ? value : toText(value, site.environment.encoding);
}

/** The number that a value is or spells, as SQLite's numeric functions read it; undefined for anything else. */
export function numericArgument(value: Value): Numeric | undefined {
  if (typeof value === 'string') return parseNumber(value);
  return value === null || value instanceof Uint8Array ? undefined : value;
}

export function compareArguments(a: Argument, b: Argument, collation: Collation): number {
  return compareValues(dropSubtype(a), dropSubtype(b), collation);
}
