import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { NO_VALUES } from '../runtime/registers.ts';
import { RowArray } from './row-array.ts';
import { compareRows, sortRows } from './sort-rows.ts';
import { SortedRuns } from './sorted-runs.ts';
import type { RowStore, StoreContext } from './store.ts';

/** The four 32-bit words that sorting takes for each row. */
const SORT_BYTES_PER_ROW = 16;
/** How many rows beyond those to keep may gather before they are sorted and cut back. */
const MIN_SURPLUS = 64;
const NO_ORDER = new Int32Array(0);
/**
 * Runs after the first get this share of the budget. Values that are held longer reach V8's old generation, which it
 * lets grow to four times what is live before it collects.
 */
const LATER_RUN_SHARE = 1 / 10;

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
  private runs: SortedRuns | undefined = undefined;
  private budget: number;

  constructor(key: readonly KeyField[], width: number, context: StoreContext) {
    this.key = key;
    this.context = context;
    this.rows = new RowArray(width);
    this.budget = context.storeBudget;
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
    else if (this.rows.bytes + SORT_BYTES_PER_ROW * count > this.budget) this.spill();
  }

  first(): boolean {
    if (this.runs !== undefined) {
      this.spill();
      return this.show(this.runs.first());
    }
    this.order = this.sort();
    this.position = -1;
    return this.next();
  }

  next(): boolean {
    if (this.runs !== undefined) return this.show(this.runs.next());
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
    this.runs?.close();
    this.runs = undefined;
    this.budget = this.context.storeBudget;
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
    const { rows, context } = this;
    this.runs ??= new SortedRuns(this.key, rows.width, context.vfs);
    this.runs.add(rows, this.sort());
    rows.clear();
    this.budget = context.storeBudget * LATER_RUN_SHARE;
  }

  private show(row: readonly Value[] | undefined): boolean {
    this.values = row ?? NO_VALUES;
    this.at = 0;
    return row !== undefined;
  }
}
