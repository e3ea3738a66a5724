// LIMIT and OFFSET.
import { BINARY } from '../../storage/value/collation.ts';
import type { Label, Register } from '../../vm/instructions/operands.ts';
import type { Expr, RowLimit } from '../bind/tree.ts';
import type { Generator } from './generator.ts';

export class LimitCounters {
  private readonly g: Generator;
  private readonly end: Label;
  private readonly count: Register | undefined;
  private readonly offset: Register | undefined;

  /** Emits the code that sets the counters. The query jumps to `end` once it has given enough rows. */
  constructor(g: Generator, limit: RowLimit | undefined, end: Label) {
    this.g = g;
    this.end = end;
    this.count = limit && this.counter(limit.count);
    if (this.count !== undefined) g.emit({ op: 'JumpIf', value: this.count, when: false, orNull: false, to: end });
    this.offset = limit?.offset && this.counter(limit.offset);
  }

  private counter(expr: Expr): Register {
    const target = this.g.register();
    this.g.emit({ op: 'MustBeInteger', value: this.g.value(expr), target });
    return target;
  }

  /** The rows that a sorter must keep: negative for all of them. */
  emitRowsNeeded(isFirstRowOnly: boolean): Register | undefined {
    const { g, offset } = this;
    const count = isFirstRowOnly ? g.constant(1) : this.count;
    if (count === undefined || offset === undefined) return count;
    const target = g.register();
    g.copy(count, target);
    g.block((to) => {
      const rule = { affinity: 'none', collation: BINARY['UTF-8'], orNull: false, to } as const;
      for (const left of [count, offset])
        g.emit({ op: 'JumpIfCompare', operator: '<', left, right: g.constant(0), ...rule });
      g.emit({ op: 'Arithmetic', operator: '+', left: count, right: offset, target });
    });
    return target;
  }

  /** Comes before the code for a row, which is skipped while it is within the offset. */
  emitOffset(to: Label): void {
    if (this.offset !== undefined) this.g.emit({ op: 'SkipIfPositive', counter: this.offset, to });
  }

  /** Comes after the code for a row. */
  emitCount(): void {
    if (this.count !== undefined) this.g.emit({ op: 'CountDown', counter: this.count, ifZero: this.end });
  }
}
