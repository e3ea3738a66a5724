import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { NO_VALUES } from '../runtime/registers.ts';
import { KeyTable, NOT_FOUND } from './key-table.ts';
import { RowArray } from './row-array.ts';
import { SpillTree } from './spill-tree.ts';
import type { RowStore, StoreContext } from './store.ts';

const LINK_BYTES_PER_ROW = 24;
const END = 0;
const NO_LINKS: Int32Array = new Int32Array(0);

function withRoomFor(index: number, links: Int32Array): Int32Array {
  if (index < links.length) return links;
  const larger = new Int32Array(Math.max(16, 3 * index));
  larger.set(links);
  return larger;
}

/** The build side of a hash join. Where its keys cannot be hashed or its rows do not fit, it is a temporary B-tree. */
export class HashStore implements RowStore {
  values = NO_VALUES;
  at = 0;

  private readonly key: readonly KeyField[];
  private readonly rows: RowArray;
  private readonly context: StoreContext;
  private readonly table: KeyTable;
  private tree: SpillTree | undefined = undefined;
  /** By key: its first row and then its last. */
  private ends = NO_LINKS;
  /** By row: the next with the same key. Row 0 follows no other, so 0 can mean that there is none. */
  private links = NO_LINKS;
  private current = 0;
  /** `next` visits every row, and not only those of one key. */
  private isScanning = false;

  constructor(key: readonly KeyField[], width: number, context: StoreContext) {
    this.key = key;
    this.rows = new RowArray(width);
    this.context = context;
    this.table = new KeyTable(key);
  }

  open(): void {
    this.close();
  }

  add(row: readonly Value[]): void {
    if (this.tree !== undefined) {
      this.tree.add(row);
      return;
    }
    const { table, rows } = this;
    const position = rows.add(row, 0);
    this.links = withRoomFor(position, this.links);
    let index = table.find(row);
    if (index === NOT_FOUND) {
      index = table.addMissed(row);
      this.ends = withRoomFor(2 * index + 1, this.ends);
      this.ends[2 * index] = position;
    } else {
      this.links[this.ends[2 * index + 1]] = position;
    }
    this.ends[2 * index + 1] = position;
    if (table.isFull(this.context.storeBudget - rows.bytes - LINK_BYTES_PER_ROW * position)) this.moveToTree();
  }

  /** Moves to the first row with this key. */
  seek(key: readonly Value[]): boolean {
    this.isScanning = false;
    if (this.tree !== undefined) return this.tree.seek(key) && this.tree.read();
    const index = this.table.find(key);
    return index !== NOT_FOUND && this.moveTo(this.ends[2 * index]);
  }

  first(): boolean {
    this.isScanning = true;
    return this.tree === undefined ? this.rows.count > 0 && this.moveTo(0) : this.tree.first();
  }

  next(): boolean {
    if (this.tree !== undefined) return this.isScanning ? this.tree.next() : this.tree.nextWithSameKey();
    const position = this.isScanning ? this.current + 1 : this.links[this.current];
    return position !== END && position < this.rows.count && this.moveTo(position);
  }

  close(): void {
    if (this.tree === undefined && this.rows.count === 0) return;
    this.tree?.close();
    this.tree = undefined;
    this.dropRows();
  }

  private moveTo(position: number): true {
    this.current = position;
    this.values = this.rows.chunkOf(position);
    this.at = this.rows.offsetOf(position);
    return true;
  }

  private dropRows(): void {
    this.table.clear();
    this.rows.clear();
    this.values = NO_VALUES;
    this.ends = this.links = NO_LINKS;
    this.at = 0;
  }

  private moveToTree(): void {
    this.tree = new SpillTree(this.key, this.rows.width, this.context);
    for (let i = 0; i < this.rows.count; i++) this.tree.add(this.rows.chunkOf(i), this.rows.offsetOf(i));
    this.dropRows();
    this.values = this.tree.row;
  }
}
