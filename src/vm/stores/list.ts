import type { Value } from '../../storage/value/value.ts';
import { LogReader, RowLog } from './row-log.ts';
import type { RowStore, StoreContext } from './store.ts';

/** Rows in the order they were added. */
export class ListStore extends LogReader implements RowStore {
  /** The position of the current row, from 0. */
  rowid = 0;

  private readonly rows: RowLog;
  private readonly ownsRows: boolean;

  /** With `sharing`, it is a second place in that list's rows. */
  constructor(width: number, context: StoreContext, sharing?: ListStore) {
    const rows = sharing?.rows ?? new RowLog(width, context.vfs, context.storeBudget);
    super(rows);
    this.rows = rows;
    this.ownsRows = sharing === undefined;
  }

  open(): void {
    this.close();
  }

  add(row: readonly Value[]): void {
    this.rows.add(row, 0);
  }

  first(): boolean {
    if (!this.ownsRows) this.reset();
    this.rowid = -1;
    return this.next();
  }

  next(): boolean {
    if (this.rowid + 1 >= this.rows.count) return false;
    this.moveTo(++this.rowid);
    return true;
  }

  close(): void {
    if (this.ownsRows) this.rows.clear();
    this.reset();
  }
}
