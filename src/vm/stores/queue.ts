// The pending rows of a recursive query. `next` takes a row out and makes it current, and so does `first`.
import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../runtime/registers.ts';
import { Heap } from './heap.ts';
import { LogReader, RowLog } from './row-log.ts';
import { compareRows } from './sort-rows.ts';
import { SpillTree } from './spill-tree.ts';
import { appendRow, type RowStore, type StoreContext } from './store.ts';

const ENTRY_BYTES = 200;

/** The oldest row leaves first. */
export class Queue extends LogReader implements RowStore {
  private readonly rows: RowLog;
  private taken = 0;

  constructor(width: number, context: StoreContext) {
    const rows = new RowLog(width, context.vfs, context.storeBudget);
    super(rows);
    this.rows = rows;
  }

  open(): void {
    this.close();
  }

  add(row: readonly Value[]): void {
    this.rows.add(row, 0);
  }

  first(): boolean {
    return this.next();
  }

  next(): boolean {
    if (this.taken >= this.rows.count) return false;
    this.moveTo(this.taken);
    if (this.at === 0) this.rows.discardBefore(this.taken);
    this.taken++;
    return true;
  }

  close(): void {
    this.rows.clear();
    this.reset();
    this.taken = 0;
  }
}

interface Entry {
  readonly row: readonly Value[];
  readonly sequence: number;
  readonly bytes: number;
}

/** The least key leaves first, and the oldest of those. Past its budget it is a temporary B-tree. */
export class PriorityQueue implements RowStore {
  values: readonly Value[] = nulls(0);
  readonly at = 0;

  private readonly key: readonly KeyField[];
  private readonly width: number;
  private readonly context: StoreContext;
  private readonly heap: Heap<Entry>;
  private tree: SpillTree | undefined = undefined;
  private sequence = 0;
  private bytes = 0;

  constructor(key: readonly KeyField[], width: number, context: StoreContext) {
    this.key = key;
    this.width = width;
    this.context = context;
    this.heap = new Heap((a, b) => (compareRows(a.row, 0, b.row, 0, key) || a.sequence - b.sequence) < 0);
  }

  open(): void {
    this.close();
  }

  add(source: readonly Value[]): void {
    if (this.tree !== undefined) {
      this.tree.add(source);
      return;
    }
    const row = nulls(0);
    const bytes = appendRow(row, source, 0, this.width) + ENTRY_BYTES;
    this.heap.push({ row, sequence: this.sequence++, bytes });
    this.bytes += bytes;
    if (this.bytes > this.context.storeBudget) this.moveToTree();
  }

  first(): boolean {
    return this.next();
  }

  next(): boolean {
    const { tree, heap } = this;
    if (tree !== undefined) {
      if (!tree.first()) return false;
      tree.deleteCurrent();
      this.values = tree.row;
      return true;
    }
    if (heap.items.length === 0) return false;
    this.values = heap.items[0].row;
    this.bytes -= heap.items[0].bytes;
    heap.removeTop();
    return true;
  }

  close(): void {
    this.tree?.close();
    this.tree = undefined;
    this.heap.items.length = this.bytes = this.sequence = 0;
  }

  private moveToTree(): void {
    const { heap } = this;
    this.tree = new SpillTree(this.key, this.width, this.context);
    for (; heap.items.length > 0; heap.removeTop()) this.tree.add(heap.items[0].row);
  }
}
