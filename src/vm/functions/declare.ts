// Short ways to declare a built-in function.
import type { Value } from '../../storage/value/value.ts';
import type { Accumulator, AggregateFunction, Argument, CallSite, ScalarFunction } from './definition.ts';

/** A number of arguments, or the least and the most. */
export type Arity = number | readonly [number, number];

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
  create: (site: CallSite) => Accumulator,
  traits?: Partial<AggregateFunction>,
): AggregateFunction {
  return { kind: 'aggregate', ...traitsOf(name, arity), deterministic: false, isWindowable: true, create, ...traits };
}
