import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { NO_VALUES } from '../runtime/registers.ts';
import { Heap } from './heap.ts';
import { RowArray } from './row-array.ts';
import { LogReader, RowLog } from './row-log.ts';
import { compareRows, sortRows } from './sort-rows.ts';
import type { RowStore, StoreContext } from './store.ts';

/** The four 32-bit words that sorting takes for each row. */
const SORT_BYTES_PER_ROW = 16;
/** How many rows beyond those to keep may gather before they are sorted and cut back. */
const MIN_SURPLUS = 64;
const NO_ORDER = new Int32Array(0);

/** A sorted stretch of the spilled rows. */
interface SortedRun {
  readonly reader: LogReader;
  position: number;
  readonly end: number;
}

/** Rows in key order, ties in the order they were added. Past its budget it writes sorted runs, and merges them. */
export class Sorter implements RowStore {
  values = NO_VALUES;
  at = 0;

  private readonly key: readonly KeyField[];
  private readonly context: StoreContext;
  private rows: RowArray;
  private order: Int32Array = NO_ORDER;
  private position = 0;
  /** How many of the first rows are wanted, or -1 for all. */
  private keep = -1;
  /** A key that enough rows are known to be at or before. */
  private cutoff: Value[] | undefined = undefined;
  private spilled: RowLog | undefined = undefined;
  private runs: SortedRun[] = [];
  private merge: Heap<SortedRun> | undefined = undefined;

  constructor(key: readonly KeyField[], width: number, context: StoreContext) {
    this.key = key;
    this.context = context;
    this.rows = new RowArray(width);
  }

  open(keep: Value = null): void {
    this.close();
    this.keep = typeof keep === 'number' && keep >= 0 && keep < 2 ** 30 ? Math.max(keep, 1) : -1;
  }

  rejects(key: readonly Value[]): boolean {
    return this.cutoff !== undefined && compareRows(key, 0, this.cutoff, 0, this.key) >= 0;
  }

  add(row: readonly Value[]): void {
    if (this.rejects(row)) return;
    const count = this.rows.add(row, 0) + 1;
    if (this.keep >= 0 && count >= 2 * this.keep + MIN_SURPLUS) this.cutBack();
    else if (this.rows.bytes + SORT_BYTES_PER_ROW * count > this.context.storeBudget) this.spill();
  }

  first(): boolean {
    if (this.spilled !== undefined) return this.startMerge();
    this.order = this.sort();
    this.position = -1;
    return this.next();
  }

  next(): boolean {
    if (this.merge !== undefined) return this.nextMerged(this.merge);
    if (++this.position >= this.order.length) return false;
    const row = this.order[this.position];
    this.values = this.rows.chunkOf(row);
    this.at = this.rows.offsetOf(row);
    return true;
  }

  close(): void {
    this.rows.clear();
    this.order = NO_ORDER;
    this.values = NO_VALUES;
    this.cutoff = undefined;
    if (this.spilled === undefined) return;
    this.spilled.clear();
    this.spilled = this.merge = undefined;
    this.runs = [];
  }

  private sort(): Int32Array {
    this.context.watchdog.charge(this.rows.count);
    return sortRows(this.rows, this.key);
  }

  private cutBack(): void {
    const { rows, keep } = this;
    const order = this.sort();
    this.rows = new RowArray(rows.width);
    for (let i = 0; i < keep; i++) this.rows.add(rows.chunkOf(order[i]), rows.offsetOf(order[i]));
    this.cutoff = this.rows.chunkOf(keep - 1).slice(this.rows.offsetOf(keep - 1));
  }

  private spill(): void {
    const { rows } = this;
    this.spilled ??= new RowLog(rows.width, this.context.vfs, 0);
    const { spilled } = this;
    const order = this.sort();
    const position = spilled.count;
    for (let i = 0; i < order.length; i++) spilled.add(rows.chunkOf(order[i]), rows.offsetOf(order[i]));
    this.runs.push({ reader: new LogReader(spilled), position, end: spilled.count });
    rows.clear();
  }

  private startMerge(): boolean {
    if (this.rows.count > 0) this.spill();
    const { key } = this;
    const merge = new Heap<SortedRun>(({ reader: a, end: aEnd }, { reader: b, end: bEnd }) => {
      return (compareRows(a.values, a.at, b.values, b.at, key) || aEnd - bEnd) < 0;
    });
    for (const run of this.runs) {
      run.reader.moveTo(run.position);
      merge.push(run);
    }
    this.merge = merge;
    return this.showTop(merge);
  }

  private nextMerged(merge: Heap<SortedRun>): boolean {
    const run = merge.items[0];
    if (++run.position < run.end) {
      run.reader.moveTo(run.position);
      merge.replaceTop(run);
    } else {
      merge.removeTop();
    }
    return this.showTop(merge);
  }

  private showTop({ items }: Heap<SortedRun>): boolean {
    if (items.length === 0) return false;
    this.values = items[0].reader.values;
    this.at = items[0].reader.at;
    return true;
  }
}
