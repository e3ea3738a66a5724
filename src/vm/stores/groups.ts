// Hash aggregation. Once the groups fill the budget, rows of any other group are put off in a sorter, and are
// aggregated as the scan merges them with the groups in memory.
import { isTrue } from '../../storage/value/convert.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Accumulator, CallSite } from '../functions/definition.ts';
import type { GroupCursor } from '../instructions/operands.ts';
import { nulls } from '../runtime/registers.ts';
import { DistinctAccumulator, OrderedAccumulator, stepWith } from './accumulators.ts';
import { KeyTable, NOT_FOUND } from './key-table.ts';
import { SetStore } from './set.ts';
import { compareRows, sortRows } from './sort-rows.ts';
import { Sorter } from './sorter.ts';
import { type CallSites, footprint, type RowStore, type StoreContext } from './store.ts';

const ACCUMULATOR_BYTES = 112;
const ONLY_GROUP = Int32Array.of(0);

/** Where an aggregate's values lie in an input row, which is the key, the carried values, and then those. */
export interface InputLayout {
  readonly at: number;
  readonly count: number;
  /** The filter's value follows the others. */
  readonly hasFilter: boolean;
}

export class GroupStore implements RowStore {
  readonly values: Value[];
  readonly at = 0;
  /** By group and then by aggregate. */
  accumulators: Accumulator[] = [];
  /** By group and then by position. */
  carried = nulls(0);
  /** The group that was last looked up has had no row before. */
  isFresh = false;

  private readonly cursor: GroupCursor;
  private readonly context: StoreContext;
  private readonly sites: readonly CallSite[];
  private readonly seen: readonly (SetStore | undefined)[];
  private readonly table: KeyTable;
  private layouts: readonly InputLayout[] = [];
  private groupCount = 0;
  private bytes = 0;
  private postponed: Sorter | undefined = undefined;
  private hasPostponedRow = false;
  private order: Int32Array = ONLY_GROUP;
  private position = 0;

  constructor(cursor: GroupCursor, context: StoreContext, sites: CallSites) {
    const { key, carriedCount, aggregates } = cursor;
    this.cursor = cursor;
    this.context = context;
    this.values = nulls(key.length + carriedCount + aggregates.length);
    this.table = new KeyTable(key);
    this.sites = aggregates.map((each) => sites.callSite(each.function, each.collation));
    this.seen = aggregates.map(({ distinct, collation }) => {
      const field = { collation, descending: false };
      return distinct ? new SetStore(key.length > 0 ? [field, field] : [field], context) : undefined;
    });
  }

  open(): void {
    this.close();
    if (this.cursor.key.length === 0) this.startGroup(0);
  }

  /** Returns the number of the key's group, or NOT_FOUND where the row must go to `postpone`. */
  groupOf(key: readonly Value[]): number {
    const { table } = this;
    if (this.cursor.key.length === 0) {
      this.isFresh = this.position++ === 0;
      return 0;
    }
    const group = table.find(key);
    this.isFresh = group === NOT_FOUND;
    return group === NOT_FOUND ? this.addGroup(key) : group;
  }

  add(row: readonly Value[], layouts: readonly InputLayout[]): void {
    const group = this.groupOf(row);
    if (group === NOT_FOUND) this.postpone(row, layouts);
    else this.accumulate(group, row, 0, layouts);
    if (this.isFresh) this.weigh(row);
  }

  /** Call it where `isFresh`. A group is taken to hold as much as its first row does. */
  weigh(row: readonly Value[]): void {
    this.bytes += ACCUMULATOR_BYTES * this.sites.length;
    for (let i = this.cursor.key.length; i < row.length; i++) this.bytes += footprint(row[i]);
  }

  postpone(row: readonly Value[], layouts: readonly InputLayout[]): void {
    this.layouts = layouts;
    this.postponed ??= new Sorter(this.cursor.key, row.length, this.context);
    this.postponed.add(row);
  }

  first(): boolean {
    const { table } = this;
    const { key } = this.cursor;
    this.order = key.length === 0 ? ONLY_GROUP : sortRows(table.keys, key);
    this.position = 0;
    this.hasPostponedRow = this.postponed?.first() ?? false;
    return this.next();
  }

  next(): boolean {
    const { postponed, order, position } = this;
    const { keys } = this.table;
    const { key } = this.cursor;
    const hasGroup = position < order.length;
    const group = hasGroup ? order[position] : 0;
    if (postponed !== undefined && this.hasPostponedRow) {
      const isFirst =
        !hasGroup || compareRows(postponed.values, postponed.at, keys.chunkOf(group), keys.offsetOf(group), key) < 0;
      if (isFirst) return this.showPostponed(postponed);
    }
    if (!hasGroup) return false;
    for (let i = 0; i < key.length; i++) this.values[i] = keys.field(group, i);
    this.position++;
    return this.show(group);
  }

  close(): void {
    if (this.groupCount === 0) return;
    this.table.clear();
    for (const set of this.seen) set?.close();
    this.postponed?.close();
    this.postponed = undefined;
    this.accumulators = [];
    this.carried = nulls(0);
    this.order = ONLY_GROUP;
    this.groupCount = this.bytes = this.position = 0;
  }

  private addGroup(key: readonly Value[]): number {
    const { table } = this;
    if (this.postponed !== undefined || table.isFull(this.context.storeBudget - this.bytes)) return NOT_FOUND;
    this.startGroup(table.keys.count);
    return table.addMissed(key);
  }

  private startGroup(group: number): void {
    const { aggregates, carriedCount } = this.cursor;
    const identity = this.groupCount++;
    for (let i = 0; i < carriedCount; i++) this.carried[group * carriedCount + i] = null;
    for (let i = 0; i < aggregates.length; i++) {
      const { function: aggregate, orderBy, argCount } = aggregates[i];
      const seen = this.seen[i];
      let accumulator = aggregate.create(this.sites[i]);
      if (orderBy.length > 0) accumulator = new OrderedAccumulator(accumulator, orderBy, argCount);
      if (seen !== undefined) accumulator = new DistinctAccumulator(accumulator, seen, identity);
      this.accumulators[group * aggregates.length + i] = accumulator;
    }
  }

  private accumulate(group: number, row: readonly Value[], rowAt: number, layouts: readonly InputLayout[]): void {
    const { key, aggregates, carriedCount } = this.cursor;
    let carries = this.isFresh;
    for (let i = 0; i < layouts.length; i++) {
      const { at, count, hasFilter } = layouts[i];
      if (hasFilter && !isTrue(row[rowAt + at + count])) continue;
      const supplied = stepWith(this.accumulators[group * layouts.length + i], row, rowAt + at, count);
      if (aggregates[i].function.extreme !== undefined) carries = supplied !== false;
    }
    if (!carries) return;
    for (let i = 0; i < carriedCount; i++) this.carried[group * carriedCount + i] = row[rowAt + key.length + i];
  }

  /** Aggregates the sorter's next group in the place after the last group in memory. */
  private showPostponed(rows: Sorter): true {
    const { key } = this.cursor;
    const group = this.table.keys.count;
    for (let i = 0; i < key.length; i++) this.values[i] = rows.values[rows.at + i];
    this.startGroup(group);
    this.isFresh = true;
    do {
      this.accumulate(group, rows.values, rows.at, this.layouts);
      this.isFresh = false;
      this.context.watchdog.charge(1);
      this.hasPostponedRow = rows.next();
    } while (this.hasPostponedRow && compareRows(rows.values, rows.at, this.values, 0, key) === 0);
    return this.show(group);
  }

  private show(group: number): true {
    const { values, carried, accumulators } = this;
    const { key, aggregates, carriedCount } = this.cursor;
    let to = key.length;
    for (let i = 0; i < carriedCount; i++) values[to++] = carried[group * carriedCount + i];
    for (let i = 0; i < aggregates.length; i++) {
      values[to++] = accumulators[group * aggregates.length + i].finalize() as Value;
    }
    return true;
  }
}
