import { Btree } from '../../storage/btree/btree.ts';
import type { IndexCursor } from '../../storage/btree/index-cursor.ts';
import { openTemporaryPager } from '../../storage/pager/open-pager.ts';
import { BINARY, type KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../runtime/registers.ts';
import type { StoreContext } from './store.ts';

const SEQUENCE_FIELD: KeyField = { collation: BINARY['UTF-8'], descending: false };

/**
 * Rows in key order in a temporary B-tree, ties in the order they were added. An entry is the key, a sequence number
 * and the other values. A tree always sorts NULL first, so a field that sorts it last has a flag before it.
 */
export class SpillTree {
  /** The current row. */
  readonly row: Value[];

  private readonly key: readonly KeyField[];
  private readonly btree: Btree;
  private readonly cursor: IndexCursor;
  private readonly entry = nulls(0);
  private sequence = 0;

  constructor(key: readonly KeyField[], width: number, context: StoreContext) {
    const pager = openTemporaryPager(context.vfs);
    pager.settings.cacheSize = -Math.ceil(context.storeBudget / 1024);
    this.key = key;
    this.row = nulls(width);
    this.btree = new Btree(pager);
    this.btree.encoding = context.encoding;
    this.btree.beginWrite();
    const fields = key.flatMap(({ collation, descending, nullsLarge }) =>
      Array.from({ length: nullsLarge ? 2 : 1 }, () => ({ collation, descending })),
    );
    this.cursor = this.btree.indexCursor(this.btree.createTree('index'), [...fields, SEQUENCE_FIELD]);
    this.cursor.open();
  }

  add(source: readonly Value[], at = 0): void {
    const { entry } = this;
    let count = this.writeKey(source, at);
    entry[count++] = this.sequence++;
    for (let i = this.key.length; i < this.row.length; i++) entry[count++] = source[at + i];
    this.cursor.insert(entry, count);
  }

  /** Moves to the first row with this key, but leaves `row` as it was. */
  seek(key: readonly Value[]): boolean {
    const count = this.writeKey(key, 0);
    return this.cursor.seekGE(this.entry, count) && this.cursor.compare(this.entry, count) === 0;
  }

  first(): boolean {
    return this.cursor.first() && this.read();
  }

  next(): boolean {
    return this.cursor.next() && this.read();
  }

  /** Moves on, unless the next row has another key than the current one. */
  nextWithSameKey(): boolean {
    const count = this.writeKey(this.row, 0);
    return this.cursor.next() && this.cursor.compare(this.entry, count) === 0 && this.read();
  }

  /** Fills `row`. */
  read(): true {
    const { cursor, entry, row, key } = this;
    cursor.readFields(entry);
    let from = 0;
    for (let i = 0; i < key.length; i++) {
      if (key[i].nullsLarge) from++;
      row[i] = entry[from++];
    }
    for (let i = key.length; i < row.length; i++) row[i] = entry[++from];
    return true;
  }

  deleteCurrent(): void {
    this.cursor.delete();
  }

  close(): void {
    this.cursor.close();
    this.btree.pager.close();
  }

  private writeKey(source: readonly Value[], at: number): number {
    const { entry, key } = this;
    let count = 0;
    for (let i = 0; i < key.length; i++) {
      if (key[i].nullsLarge) entry[count++] = source[at + i] === null ? 1 : 0;
      entry[count++] = source[at + i];
    }
    return count;
  }
}
