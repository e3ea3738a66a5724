// min and max. `direction` is 1 for max and -1 for min.
import type { Collation } from '../../../storage/value/collation.ts';
import { compareArguments } from '../declare.ts';
import type { Accumulator, Argument } from '../definition.ts';
import { Queue } from './queue.ts';

/** Of equal values, it keeps the first. */
export class Extreme implements Accumulator {
  private readonly direction: number;
  private readonly collation: Collation;
  private best: Argument = null;

  constructor(direction: 1 | -1, collation: Collation) {
    this.direction = direction;
    this.collation = collation;
  }

  step(value: Argument): boolean {
    const best = this.best;
    if (typeof value === 'number' && typeof best === 'number') {
      if (this.direction > 0 ? value <= best : value >= best) return false;
    } else if (best !== null) {
      if (value === null || compareArguments(value, best, this.collation) * this.direction <= 0) return false;
    }
    this.best = value;
    return true;
  }

  value(): Argument {
    return this.best;
  }

  finalize(): Argument {
    return this.best;
  }
}

/** Keeps each value that no later one equals or beats, so the best is always first. Of equal values, it gives the last. */
export class SlidingExtreme implements Accumulator {
  private readonly direction: number;
  private readonly collation: Collation;
  private readonly candidates = new Queue<Argument>();
  /** For each candidate, the number of values that came before it. */
  private readonly arrivals = new Queue<number>();
  private added = 0;
  private removed = 0;

  constructor(direction: 1 | -1, collation: Collation) {
    this.direction = direction;
    this.collation = collation;
  }

  step(value: Argument): void {
    if (value === null) return;
    const { candidates, arrivals } = this;
    while (candidates.size > 0 && compareArguments(value, candidates.last(), this.collation) * this.direction >= 0) {
      candidates.dropLast();
      arrivals.dropLast();
    }
    candidates.push(value);
    arrivals.push(this.added++);
  }

  inverse(value: Argument): void {
    if (value === null || this.arrivals.first() !== this.removed++) return;
    this.candidates.dropFirst();
    this.arrivals.dropFirst();
  }

  value(): Argument {
    return this.candidates.size > 0 ? this.candidates.first() : null;
  }

  finalize(): Argument {
    return this.value();
  }
}
