import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../runtime/registers.ts';
import { Heap } from './heap.ts';
import { LogReader, RowLog } from './row-log.ts';
import { compareRows, sortRows } from './sort-rows.ts';
import { appendRow, type RowStore, type StoreContext } from './store.ts';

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
  values: readonly Value[];
  at = 0;

  private readonly key: readonly KeyField[];
  private readonly width: number;
  private readonly context: StoreContext;
  private rows = nulls(0);
  private count = 0;
  private bytes = 0;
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
    this.width = width;
    this.context = context;
    this.values = this.rows;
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
    this.bytes += appendRow(this.rows, row, 0, this.width) + SORT_BYTES_PER_ROW;
    this.count++;
    if (this.keep >= 0 && this.count >= 2 * this.keep + MIN_SURPLUS) this.cutBack();
    if (this.bytes > this.context.storeBudget) this.spill();
  }

  first(): boolean {
    if (this.spilled !== undefined) return this.startMerge();
    this.order = this.sort();
    this.values = this.rows;
    this.position = -1;
    return this.next();
  }

  next(): boolean {
    if (this.merge !== undefined) return this.nextMerged(this.merge);
    if (++this.position >= this.count) return false;
    this.at = this.order[this.position] * this.width;
    return true;
  }

  close(): void {
    if (this.count > 0) this.dropRows();
    this.order = NO_ORDER;
    this.values = this.rows;
    this.cutoff = undefined;
    if (this.spilled === undefined) return;
    this.spilled.clear();
    this.spilled = this.merge = undefined;
    this.runs = [];
  }

  private sort(): Int32Array {
    this.context.watchdog.charge(this.count);
    return sortRows(this.rows, this.width, this.count, this.key);
  }

  private dropRows(): void {
    this.values = this.rows = nulls(0);
    this.count = this.bytes = 0;
  }

  private cutBack(): void {
    const { rows, width, keep } = this;
    const order = this.sort();
    this.dropRows();
    for (let i = 0; i < keep; i++)
      this.bytes += appendRow(this.rows, rows, order[i] * width, width) + SORT_BYTES_PER_ROW;
    this.count = keep;
    this.cutoff = this.rows.slice((keep - 1) * width);
  }

  private spill(): void {
    this.spilled ??= new RowLog(this.width, this.context.vfs, 0);
    const { spilled, rows, width } = this;
    const order = this.sort();
    const position = spilled.count;
    for (let i = 0; i < order.length; i++) spilled.add(rows, order[i] * width);
    this.runs.push({ reader: new LogReader(spilled), position, end: spilled.count });
    this.dropRows();
  }

  private startMerge(): boolean {
    if (this.count > 0) this.spill();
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
