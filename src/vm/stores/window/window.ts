import type { Value } from '../../../storage/value/value.ts';
import type { WindowCursor } from '../../instructions/operands.ts';
import { nulls } from '../../runtime/registers.ts';
import { ListStore } from '../list.ts';
import { Sorter } from '../sorter.ts';
import type { CallSites, RowStore, StoreContext } from '../store.ts';
import { WindowAggregate } from './aggregate.ts';
import { Partition } from './partition.ts';
import { rankingEvaluator, type WindowEvaluator } from './ranking.ts';

/** Sorts its rows, and then gives them back a partition at a time, each followed by the window functions' results. */
export class WindowStore implements RowStore {
  readonly values: Value[];
  readonly at = 0;

  private readonly width: number;
  /** The rows that are not in the partition yet. Those that come in order skip it, while they belong to the first. */
  private readonly input: ListStore | Sorter;
  private readonly partition: Partition;
  private readonly evaluators: readonly WindowEvaluator[];
  private hasInput = false;

  constructor(cursor: WindowCursor, context: StoreContext, sites: CallSites) {
    const { key, width, functions } = cursor;
    this.values = nulls(width + functions.length);
    this.width = width;
    this.input = cursor.isSorted || key.length === 0 ? new ListStore(width, context) : new Sorter(key, width, context);
    this.partition = new Partition(cursor, context);
    this.evaluators = functions.map((spec) => {
      if (spec.function.kind === 'ranking') return rankingEvaluator(spec.function.name, spec, this.partition);
      const aggregate = new WindowAggregate(
        spec.function,
        spec,
        this.partition,
        sites.callSite(spec.function, spec.collation),
      );
      return () => aggregate.evaluate();
    });
  }

  open(): void {
    this.close();
  }

  add(row: readonly Value[]): void {
    if (!this.hasInput && this.input instanceof ListStore && this.partition.add(row, 0)) return;
    this.input.add(row);
    this.hasInput = true;
  }

  first(): boolean {
    this.hasInput = this.input.first();
    return this.partition.size > 0 ? this.show(0) : this.nextPartition();
  }

  next(): boolean {
    const { position, size } = this.partition;
    return position + 1 < size ? this.show(position + 1) : this.nextPartition();
  }

  close(): void {
    this.input.close();
    this.partition.clear();
    this.hasInput = false;
  }

  private nextPartition(): boolean {
    if (!this.hasInput) return false;
    const { input, partition } = this;
    partition.clear();
    while (this.hasInput && partition.add(input.values, input.at)) this.hasInput = input.next();
    partition.charge(partition.size);
    return this.show(0);
  }

  private show(position: number): true {
    const { values, width, evaluators, partition } = this;
    partition.moveTo(position);
    const { current } = partition;
    for (let i = 0; i < width; i++) values[i] = current.values[current.at + i];
    for (let i = 0; i < evaluators.length; i++) values[width + i] = evaluators[i]();
    return true;
  }
}
