import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../runtime/registers.ts';
import { KeyTable, NOT_FOUND } from './key-table.ts';
import { SpillTree } from './spill-tree.ts';
import { appendRow, type RowStore, type StoreContext } from './store.ts';

const LINK_BYTES_PER_ROW = 24;
const END = -1;

/** The build side of a hash join. Where its keys cannot be hashed or its rows do not fit, it is a temporary B-tree. */
export class HashStore implements RowStore {
  values = nulls(0);
  at = 0;

  private readonly key: readonly KeyField[];
  private readonly width: number;
  private readonly context: StoreContext;
  private readonly table: KeyTable;
  private tree: SpillTree | undefined = undefined;
  /** By key, its first and last rows; by row, the next with the same key. */
  private heads: number[] = [];
  private tails: number[] = [];
  private links: number[] = [];
  private bytes = 0;
  private current = 0;
  /** `next` visits every row, and not only those of one key. */
  private isScanning = false;

  constructor(key: readonly KeyField[], width: number, context: StoreContext) {
    this.key = key;
    this.width = width;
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
    const { table } = this;
    const position = this.links.push(END) - 1;
    const index = table.find(row);
    if (index === NOT_FOUND) {
      table.addMissed(row);
      this.heads.push(position);
      this.tails.push(position);
    } else {
      this.links[this.tails[index]] = position;
      this.tails[index] = position;
    }
    this.bytes += appendRow(this.values, row, 0, this.width) + LINK_BYTES_PER_ROW;
    if (table.isFull(this.context.storeBudget - this.bytes)) this.moveToTree();
  }

  /** Moves to the first row with this key. */
  seek(key: readonly Value[]): boolean {
    this.isScanning = false;
    if (this.tree !== undefined) return this.tree.seek(key) && this.tree.read();
    const index = this.table.find(key);
    return index !== NOT_FOUND && this.moveTo(this.heads[index]);
  }

  first(): boolean {
    this.isScanning = true;
    return this.tree === undefined ? this.links.length > 0 && this.moveTo(0) : this.tree.first();
  }

  next(): boolean {
    if (this.tree !== undefined) return this.isScanning ? this.tree.next() : this.tree.nextWithSameKey();
    const position = this.isScanning ? this.current + 1 : this.links[this.current];
    return position !== END && position < this.links.length && this.moveTo(position);
  }

  close(): void {
    if (this.tree === undefined && this.links.length === 0) return;
    this.tree?.close();
    this.tree = undefined;
    this.dropRows();
  }

  private moveTo(position: number): true {
    this.current = position;
    this.at = position * this.width;
    return true;
  }

  private dropRows(): void {
    this.table.clear();
    this.values = nulls(0);
    this.heads = [];
    this.tails = [];
    this.links = [];
    this.bytes = this.at = 0;
  }

  private moveToTree(): void {
    this.tree = new SpillTree(this.key, this.width, this.context);
    for (let i = 0; i < this.links.length; i++) this.tree.add(this.values, i * this.width);
    this.dropRows();
    this.values = this.tree.row;
  }
}
