// median, percentile, percentile_cont and percentile_disc.
import { sqlError } from '../../../error.ts';
import { toDouble } from '../../../storage/value/convert.ts';
import { makeReal, type Value } from '../../../storage/value/value.ts';
import { numericArgument } from '../declare.ts';
import type { Accumulator } from '../definition.ts';

/** Fractions this close count as the same. */
const FRACTION_TOLERANCE = 0.001;

export class Percentile implements Accumulator<Value> {
  private readonly name: string;
  private values: number[] = [];
  /** Once a result has been asked for, as in a window, the values are kept in order. */
  private isSorted = false;
  private fraction: number | undefined = undefined;

  constructor(name: string) {
    this.name = name;
  }

  step(value: Value, rank: Value = 0.5): void {
    this.checkFraction(rank);
    if (value === null) return;
    if (typeof value === 'string' || value instanceof Uint8Array) {
      throw sqlError(`input to ${this.name}() is not numeric`);
    }
    const real = toDouble(value);
    if (!Number.isFinite(real)) throw sqlError(`Inf input to ${this.name}()`);
    if (this.isSorted) this.values.splice(this.positionOf(real), 0, real);
    else this.values.push(real);
  }

  inverse(value: Value): void {
    if (value === null) return;
    this.sort();
    this.values.splice(this.positionOf(toDouble(value)), 1);
  }

  value(): Value {
    if (this.fraction === undefined || this.values.length === 0) return null;
    this.sort();
    const position = this.fraction * (this.values.length - 1);
    const index = Math.floor(position);
    const lower = this.values[index];
    if (this.name === 'percentile_disc' || index === position) return makeReal(lower);
    return makeReal(lower + (this.values[index + 1] - lower) * (position - index));
  }

  finalize(): Value {
    return this.value();
  }

  private checkFraction(rank: Value): void {
    const scale = this.name === 'percentile' ? 100 : 1;
    const fraction = toDouble(numericArgument(rank) ?? -1) / scale;
    if (fraction < 0 || fraction > 1) {
      throw sqlError(`the fraction argument to ${this.name}() is not between 0.0 and ${scale}.0`);
    }
    this.fraction ??= fraction;
    if (Math.abs(this.fraction - fraction) > FRACTION_TOLERANCE) {
      throw sqlError(`the fraction argument to ${this.name}() is not the same for all input rows`);
    }
  }

  private sort(): void {
    if (!this.isSorted) this.values = Array.from(Float64Array.from(this.values).sort());
    this.isSorted = true;
  }

  /** The first position whose value is not less. */
  private positionOf(real: number): number {
    let low = 0;
    for (let high = this.values.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (this.values[middle] < real) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
