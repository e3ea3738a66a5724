import type { Value } from '../../../storage/value/value.ts';
import type { Accumulator } from '../definition.ts';

/** With no argument, as for `count(*)`, every row counts. */
export class Count implements Accumulator<Value> {
  private count = 0;

  step(value?: Value): void {
    if (value !== null) this.count++;
  }

  inverse(value?: Value): void {
    if (value !== null) this.count--;
  }

  value(): Value {
    return this.count;
  }

  finalize(): Value {
    return this.count;
  }
}
