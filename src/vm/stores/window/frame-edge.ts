import { sqlError } from '../../../error.ts';
import { applyNumericAffinity } from '../../../storage/value/affinity.ts';
import { add, subtract } from '../../../storage/value/arithmetic.ts';
import type { KeyField } from '../../../storage/value/collation.ts';
import { compareField } from '../../../storage/value/compare.ts';
import { toDouble } from '../../../storage/value/convert.ts';
import { isInteger, type Value, WholeReal } from '../../../storage/value/value.ts';
import type { FrameBound, WindowFunctionSpec } from '../../instructions/operands.ts';
import type { LogReader } from '../row-log.ts';
import type { Partition } from './partition.ts';

type Unit = WindowFunctionSpec['unit'];

function isNumber(value: Value): boolean {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof WholeReal;
}

/** One end of a frame: the position of its first row, or the one after its last. It only ever moves forward. */
export class FrameEdge {
  private readonly partition: Partition;
  private readonly reader: LogReader;
  private readonly unit: Unit;
  private readonly bound: FrameBound;
  private readonly isEnd: boolean;
  private position = 0;
  /** For RANGE. */
  private distance: Value = 0;
  /** For ROWS and GROUPS: how far the edge is after the current row or group. */
  private shift = 0;

  constructor(partition: Partition, unit: Unit, bound: FrameBound, side: 'start' | 'end') {
    this.partition = partition;
    this.reader = partition.reader();
    this.unit = unit === 'range' && bound.offsetField === undefined ? 'groups' : unit;
    this.bound = bound;
    this.isEnd = side === 'end';
  }

  /** Call it at the first row of each partition. */
  restart(): void {
    const { kind, offsetField } = this.bound;
    this.position = 0;
    if (offsetField !== undefined) this.distance = this.checkDistance(this.reader.fieldAt(0, offsetField));
    const count = Math.min(toDouble(this.distance), this.partition.size);
    this.shift = (kind === 'preceding' ? 0 - count : count) + Number(this.isEnd);
  }

  /** Where it is for the partition's current row. */
  locate(): number {
    const { partition } = this;
    const { kind } = this.bound;
    if (kind === 'unbounded preceding') return 0;
    if (kind === 'unbounded following') return partition.size;
    if (this.unit === 'rows') return Math.max(0, Math.min(partition.position + this.shift, partition.size));
    if (this.unit === 'range' && partition.order !== undefined) this.passValues(partition.order);
    else this.passGroups(partition.group + this.shift);
    return this.position;
  }

  private checkDistance(given: Value): Value {
    const isRange = this.unit === 'range';
    const distance = isRange && typeof given !== 'string' ? given : applyNumericAffinity(given);
    if ((isRange ? isNumber(distance) : isInteger(distance)) && toDouble(distance) >= 0) return distance;
    const side = this.isEnd ? 'ending' : 'starting';
    throw sqlError(`frame ${side} offset must be a non-negative ${isRange ? 'number' : 'integer'}`);
  }

  private passGroups(firstGroup: number): void {
    const { size, groupField } = this.partition;
    while (this.position < size && (this.reader.fieldAt(this.position, groupField) as number) < firstGroup) {
      this.position++;
    }
  }

  /**
   * As in SQLite, the distance is added to whichever of the two values should be the earlier, and a row on the
   * current row's own side of the edge stays there however the sum is rounded.
   */
  private passValues(order: KeyField): void {
    const { size, orderField, current } = this.partition;
    const isPreceding = this.bound.kind === 'preceding';
    const own = current.values[current.at + orderField];
    const target = isPreceding ? own : this.advanced(own, order);
    for (; this.position < size; this.position++) {
      const value = this.reader.fieldAt(this.position, orderField);
      if (isPreceding !== this.isEnd) {
        const side = compareField(value, own, order);
        if (isPreceding && side >= 0) return;
        if (!isPreceding && side <= 0) continue;
      }
      const side = compareField(isPreceding ? this.advanced(value, order) : value, target, order);
      if (this.isEnd ? side > 0 : side >= 0) return;
    }
  }

  private advanced(value: Value, order: KeyField): Value {
    if (!isNumber(value)) return value;
    return order.descending ? subtract(value, this.distance) : add(value, this.distance);
  }
}
