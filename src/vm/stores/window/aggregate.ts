import { isTrue } from '../../../storage/value/convert.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { Accumulator, AggregateFunction, CallSite } from '../../functions/definition.ts';
import type { WindowFunctionSpec } from '../../instructions/operands.ts';
import { nulls } from '../../runtime/registers.ts';
import { stepWith } from '../accumulators.ts';
import type { LogReader } from '../row-log.ts';
import type { Partition } from './partition.ts';
import { WindowFrame } from './window-frame.ts';

/**
 * An aggregate over a frame. Each row is stepped once as the frame's end passes it and inverted once as the start does,
 * even where it is never inside the frame: SQLite does so, and a `sum` that has met a REAL stays one.
 */
export class WindowAggregate {
  private readonly aggregate: AggregateFunction;
  private readonly spec: WindowFunctionSpec;
  private readonly partition: Partition;
  private readonly site: CallSite;
  private readonly frame: WindowFrame;
  private readonly head: LogReader;
  private readonly tail: LogReader;
  private readonly args: Value[];
  private accumulator: Accumulator | undefined = undefined;
  private stepped = 0;
  private inverted = 0;
  private result: Value = null;

  constructor(aggregate: AggregateFunction, spec: WindowFunctionSpec, partition: Partition, site: CallSite) {
    this.aggregate = aggregate;
    this.spec = spec;
    this.partition = partition;
    this.site = site;
    this.frame = new WindowFrame(partition, spec);
    this.head = partition.reader();
    this.tail = partition.reader();
    this.args = nulls(spec.argFields.length);
  }

  /** Call it at every row. */
  evaluate(): Value {
    this.frame.update();
    return this.spec.exclude === 'no others' ? this.slide() : this.recompute();
  }

  private slide(): Value {
    const { partition, spec } = this;
    if (partition.position === 0 || this.accumulator === undefined) {
      const { aggregate, site } = this;
      const loses = spec.start.kind !== 'unbounded preceding';
      this.accumulator = (loses ? aggregate.createSliding?.(site) : undefined) ?? aggregate.create(site);
      this.stepped = this.inverted = 0;
    }
    const { accumulator } = this;
    const progress = this.stepped + this.inverted;
    this.catchUp(accumulator);
    if (partition.position === 0 || this.stepped + this.inverted !== progress) {
      this.result = accumulator.value?.() as Value;
    }
    if (partition.position === partition.size - 1) {
      this.accumulator = undefined;
      // A user's function may count on this call to free what it holds.
      if (!this.aggregate.isBuiltin) accumulator.finalize();
    }
    return this.result;
  }

  /** The order of the calls is SQLite's, as it decides how a `sum` rounds and whether it overflows. */
  private catchUp(accumulator: Accumulator): void {
    const { start, end } = this.frame;
    const { spec } = this;
    const isAhead = spec.start.kind === 'following';
    const stepsFirst =
      spec.unit === 'range'
        ? isAhead || spec.end.kind === 'preceding'
        : isAhead && spec.end.kind === 'unbounded following';
    for (; this.stepped < end; this.stepped++) {
      // A frame that lies ahead keeps its width as it moves out to its first place.
      if (!stepsFirst) this.invert(accumulator, isAhead ? start - (end - 1 - this.stepped) : start);
      this.step(accumulator, this.stepped);
    }
    this.invert(accumulator, start);
  }

  private recompute(): Value {
    const accumulator = this.aggregate.create(this.site);
    for (const [from, to] of this.frame.stretches()) {
      this.partition.charge(to - from);
      for (let position = from; position < to; position++) this.step(accumulator, position);
    }
    return accumulator.finalize() as Value;
  }

  private step(accumulator: Accumulator, position: number): void {
    if (this.readArguments(this.head, position)) stepWith(accumulator, this.args, 0, this.args.length);
  }

  private invert(accumulator: Accumulator, upTo: number): void {
    const { args } = this;
    for (const end = Math.min(upTo, this.stepped); this.inverted < end; this.inverted++) {
      if (!this.readArguments(this.tail, this.inverted)) continue;
      if (args.length === 1) accumulator.inverse?.(args[0]);
      else accumulator.inverse?.(...args);
    }
  }

  /** Returns false where the filter leaves the row out. */
  private readArguments(reader: LogReader, position: number): boolean {
    const { argFields, filterField } = this.spec;
    reader.moveTo(position);
    const { values, at } = reader;
    if (filterField !== undefined && !isTrue(values[at + filterField])) return false;
    for (let i = 0; i < argFields.length; i++) this.args[i] = values[at + argFields[i]];
    return true;
  }
}
