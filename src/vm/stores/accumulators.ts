// DISTINCT and ORDER BY inside an aggregate's call, as wrappers around its accumulator.
import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { type Accumulator, type Argument, dropSubtype } from '../functions/definition.ts';
import { nulls } from '../runtime/registers.ts';
import { RowArray } from './row-array.ts';
import type { SetStore } from './set.ts';
import { sortRows } from './sort-rows.ts';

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
  /** Each is the values to sort by and then the arguments. */
  private readonly rows: RowArray;

  constructor(inner: Accumulator, key: readonly KeyField[], argCount: number) {
    this.inner = inner;
    this.key = key;
    this.argCount = argCount;
    this.rows = new RowArray(key.length + argCount);
  }

  step(...args: Argument[]): void {
    const key = args.splice(this.argCount).map(dropSubtype);
    this.rows.add(key.concat(args as Value[]), 0);
  }

  finalize(): Argument {
    const { rows, key, argCount, inner } = this;
    for (const row of sortRows(rows, key))
      stepWith(inner, rows.chunkOf(row), rows.offsetOf(row) + key.length, argCount);
    return inner.finalize();
  }
}
