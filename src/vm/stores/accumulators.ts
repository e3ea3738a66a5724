// DISTINCT and ORDER BY inside an aggregate's call, as wrappers around its accumulator.
import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { type Accumulator, type Argument, Subtyped } from '../functions/definition.ts';
import { nulls } from '../runtime/registers.ts';
import type { SetStore } from './set.ts';
import { sortRows } from './sort-rows.ts';

export function dropSubtype(argument: Argument): Value {
  return argument instanceof Subtyped ? argument.value : argument;
}

/** Steps with `count` arguments from an array, without building another for the usual counts. */
export function stepWith(
  accumulator: Accumulator,
  values: readonly Value[],
  at: number,
  count: number,
): boolean | void {
  if (count === 1) return accumulator.step(values[at]);
  if (count === 0) return accumulator.step();
  return count === 2 ? accumulator.step(values[at], values[at + 1]) : accumulator.step(...values.slice(at, at + count));
}

const probe = nulls(2);

/** Passes on each argument once. The groups share one set, whose key is the argument and then the group. */
export class DistinctAccumulator implements Accumulator {
  private readonly inner: Accumulator;
  private readonly seen: SetStore;
  private readonly group: number;

  constructor(inner: Accumulator, seen: SetStore, group: number) {
    this.inner = inner;
    this.seen = seen;
    this.group = group;
  }

  step(...args: Argument[]): boolean | void {
    probe[0] = dropSubtype(args[0]);
    probe[1] = this.group;
    return this.seen.add(probe) && this.inner.step(...args);
  }

  finalize(): Argument {
    return this.inner.finalize();
  }
}

/** Holds the rows back, and passes them on in order at the end. Its arguments are followed by the values to sort by. */
export class OrderedAccumulator implements Accumulator {
  private readonly inner: Accumulator;
  private readonly key: readonly KeyField[];
  private readonly argCount: number;
  private readonly rows = nulls(0);

  constructor(inner: Accumulator, key: readonly KeyField[], argCount: number) {
    this.inner = inner;
    this.key = key;
    this.argCount = argCount;
  }

  step(...args: Argument[]): void {
    for (let i = this.argCount; i < args.length; i++) this.rows.push(dropSubtype(args[i]));
    for (let i = 0; i < this.argCount; i++) this.rows.push(args[i] as Value);
  }

  finalize(): Argument {
    const { rows, key, argCount, inner } = this;
    const width = key.length + argCount;
    for (const row of sortRows(rows, width, rows.length / width, key)) {
      stepWith(inner, rows, row * width + key.length, argCount);
    }
    return inner.finalize();
  }
}
