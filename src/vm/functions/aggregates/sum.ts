// sum, total and avg.
import { sqlError } from '../../../error.ts';
import { toDouble } from '../../../storage/value/convert.ts';
import { isInteger, makeInteger, makeReal, type Value } from '../../../storage/value/value.ts';
import { numericArgument } from '../declare.ts';
import type { Accumulator } from '../definition.ts';

/** The sum is exact and is in `sum`. */
const SMALL = 0;
/** The sum is exact, is past 2^53, and is in `wide`. */
const WIDE = 1;
/** The integers overflowed 64 bits, and no REAL has come since. The sum is about `sum + error`. */
const OVERFLOWED = 2;
/** There has been a REAL. The sum is about `sum + error`. */
const APPROXIMATE = 3;

/** Integers from here up are added as two doubles, so that none of their bits is lost. */
const SPLIT_FROM = 2 ** 52;

/** One class serves all three functions, so that the VM's calls of `step` see one shape. */
export class Sum implements Accumulator<Value> {
  private readonly result: 'sum' | 'total' | 'avg';
  private state = SMALL;
  private count = 0;
  private sum = 0;
  private error = 0;
  private wide = 0n;

  constructor(result: 'sum' | 'total' | 'avg') {
    this.result = result;
  }

  step(value: Value): void {
    if (typeof value === 'number') {
      if (this.state === SMALL) {
        const sum = this.sum + value;
        if (Number.isSafeInteger(value) && Number.isSafeInteger(sum)) {
          this.sum = sum;
          this.count++;
          return;
        }
      } else if (this.state === APPROXIMATE && value < SPLIT_FROM && value > -SPLIT_FROM) {
        this.addDouble(value);
        this.count++;
        return;
      }
    }
    this.add(value, 1);
  }

  inverse(value: Value): void {
    this.add(value, -1);
  }

  value(): Value {
    if (this.count === 0) return this.result === 'total' ? makeReal(this.approximation()) : null;
    if (this.result === 'avg') return makeReal(this.approximation() / this.count);
    if (this.result === 'total' || this.state === APPROXIMATE) return makeReal(this.approximation());
    if (this.state === OVERFLOWED) throw sqlError('integer overflow');
    return this.state === SMALL ? this.sum : this.wide;
  }

  finalize(): Value {
    return this.value();
  }

  private approximation(): number {
    if (this.state === WIDE) return Number(this.wide);
    return Number.isFinite(this.error) ? this.sum + this.error : this.sum;
  }

  private add(value: Value, sign: 1 | -1): void {
    if (value === null) return;
    this.count += sign;
    const number = numericArgument(value);
    if (number === undefined || !isInteger(number)) {
      if (sign > 0) this.approximate(APPROXIMATE);
      this.addDouble(sign * toDouble(value));
    } else if (this.state === SMALL && typeof number === 'number' && Number.isSafeInteger(this.sum + sign * number)) {
      this.sum += sign * number;
    } else {
      this.addInteger(sign > 0 ? BigInt(number) : -BigInt(number));
    }
  }

  private addInteger(value: bigint): void {
    if (this.state <= WIDE) {
      const sum = (this.state === SMALL ? BigInt(this.sum) : this.wide) + value;
      if (BigInt.asIntN(64, sum) === sum) {
        this.wide = sum;
        this.sum = Number(sum);
        this.state = typeof makeInteger(sum) === 'number' ? SMALL : WIDE;
        return;
      }
      this.approximate(OVERFLOWED);
    }
    const low = lowBits(value);
    this.addDouble(Number(value - low));
    this.addDouble(Number(low));
  }

  private approximate(state: typeof OVERFLOWED | typeof APPROXIMATE): void {
    if (this.state === WIDE || (this.state === SMALL && Math.abs(this.sum) >= SPLIT_FROM)) {
      const exact = this.state === SMALL ? BigInt(this.sum) : this.wide;
      const low = lowBits(exact);
      this.sum = Number(exact - low);
      this.error = Number(low);
    }
    this.state = state;
  }

  /** Kahan-Babuška-Neumaier summation: `error` gathers what each addition rounds away. */
  private addDouble(value: number): void {
    const before = this.sum;
    const sum = before + value;
    this.error += Math.abs(before) > Math.abs(value) ? before - sum + value : value - sum + before;
    this.sum = sum;
  }
}

/** The part to take from an integer so that the rest is exact as a double. */
function lowBits(value: bigint): bigint {
  return value >= SPLIT_FROM || value <= -SPLIT_FROM ? value % 16384n : 0n;
}
