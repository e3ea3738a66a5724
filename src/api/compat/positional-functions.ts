// Functions as both native drivers take them: plain JavaScript functions of the SQL arguments.
import type { Value } from '../../storage/value/value.ts';
import type { Accumulator, AggregateFunction, ScalarFunction } from '../../vm/functions/definition.ts';
import { CallbackError, guarded } from '../callbacks/callback-error.ts';
import type { FunctionOptions } from '../callbacks/types.ts';
import { functionTraits } from '../callbacks/user-functions.ts';

export type Callback = (...args: unknown[]) => unknown;

/** How one driver passes values to and from one function. Both may throw that driver's errors. */
export interface Conversions {
  toArgument(value: Value): unknown;
  fromResult(result: unknown, maxLength: number): Value;
}

interface PositionalAggregate {
  /** The first state, or a function that gives it. */
  readonly start: unknown;
  readonly step: Callback;
  readonly inverse: Callback | undefined;
  readonly result: Callback | undefined;
  /** Whether a step that returns nothing leaves the state as it was. */
  readonly keepsState: boolean;
}

export function positionalScalar(
  name: string,
  options: FunctionOptions,
  callback: Callback,
  conversions: Conversions,
): ScalarFunction {
  const { toArgument, fromResult } = conversions;
  return {
    kind: 'scalar',
    ...functionTraits(name, options),
    call(site, ...args: Value[]) {
      try {
        const result = args.length === 1 ? callback(toArgument(args[0])) : callback(...args.map(toArgument));
        return fromResult(result, site.environment.limits.length);
      } catch (error) {
        throw new CallbackError(error);
      }
    },
  };
}

export function positionalAggregate(
  name: string,
  options: FunctionOptions,
  aggregate: PositionalAggregate,
  conversions: Conversions,
): AggregateFunction {
  return {
    kind: 'aggregate',
    ...functionTraits(name, options),
    isWindowable: aggregate.inverse !== undefined,
    create: guarded((site) => new PositionalAccumulator(aggregate, conversions, site.environment.limits.length)),
  };
}

class PositionalAccumulator implements Accumulator {
  private readonly aggregate: PositionalAggregate;
  private readonly conversions: Conversions;
  private readonly maxLength: number;
  private state: unknown;

  constructor(aggregate: PositionalAggregate, conversions: Conversions, maxLength: number) {
    const { start } = aggregate;
    this.aggregate = aggregate;
    this.conversions = conversions;
    this.maxLength = maxLength;
    this.state = typeof start === 'function' ? start() : start;
  }

  step(...args: Value[]): void {
    this.advance(this.aggregate.step, args);
  }

  inverse(...args: Value[]): void {
    if (this.aggregate.inverse !== undefined) this.advance(this.aggregate.inverse, args);
  }

  value(): Value {
    const { result } = this.aggregate;
    try {
      return this.conversions.fromResult(result === undefined ? this.state : result(this.state), this.maxLength);
    } catch (error) {
      throw new CallbackError(error);
    }
  }

  finalize(): Value {
    return this.value();
  }

  private advance(callback: Callback, args: readonly Value[]): void {
    const { toArgument } = this.conversions;
    try {
      const next =
        args.length === 1 ? callback(this.state, toArgument(args[0])) : callback(this.state, ...args.map(toArgument));
      if (next !== undefined || !this.aggregate.keepsState) this.state = next;
    } catch (error) {
      throw new CallbackError(error);
    }
  }
}
