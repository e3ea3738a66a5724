// A cursor on a tree keyed by record: an index, or a WITHOUT ROWID table. Interior cells are entries too.
import { corruptError } from '../../error.ts';
import { PAGE_NUMBER_SIZE } from '../format/cell.ts';
import { decodeRecord, decodeTrailingRowid } from '../format/record.ts';
import { compareRecord } from '../format/record-compare.ts';
import { damagedPage, INDEX_LEAF } from '../format/tree-page.ts';
import { readSizeVarint, skipVarint } from '../format/varint.ts';
import type { Page } from '../pager/page.ts';
import { copyBytes } from '../value/bytes.ts';
import type { KeyField } from '../value/collation.ts';
import type { Integer, Value } from '../value/value.ts';
import { isOnRightEdge } from './balance.ts';
import { Cursor, IN_GAP, NOWHERE, ON_ENTRY, SAVED, SCATTERED, type Tree } from './cursor.ts';
import { LeadingSearch } from './leading-search.ts';
import { PayloadBuffer } from './overflow.ts';
import type { TreeFile } from './tree-file.ts';

// How a search treats an entry that matches the key: it stops there, or ends before or after all such entries.
const STOP = 0;
const BEFORE = 1;
const AFTER = -1;

/** How many entries after a deleted one are tried before a search. */
const LOOK_AHEAD = 4;

export class IndexCursor extends Cursor {
  /** The fields that identify an entry: for an index on a rowid table, its columns and then the rowid. */
  readonly fields: readonly KeyField[];
  private readonly kept = new PayloadBuffer();
  private keptSize = 0;
  /** For an entry that overflows, while it is compared. */
  private readonly probed = new PayloadBuffer();
  /** Whether the last `seek` missed, which makes it likely that an insert belongs at `slot`. */
  private missed = false;
  private readonly search = new LeadingSearch();

  constructor(file: TreeFile, tree: Tree, fields: readonly KeyField[]) {
    super(file, tree, INDEX_LEAF);
    this.fields = fields;
  }

  next(): boolean {
    if (this.slot + 1 >= this.stepLimit) return this.advance();
    this.slot++;
    this.readCell();
    return true;
  }

  protected readCell(): void {
    const { data } = this;
    const at = this.cellAt(this.slot) + (this.isOnLeaf ? 0 : PAGE_NUMBER_SIZE);
    if (data[at] < 0x80) this.setPayload(at + 1, data[at]);
    else this.setPayload(skipVarint(data, at), readSizeVarint(data, at));
  }

  /** The rowid that ends the current entry, even one that has been deleted since the cursor came to it. */
  rowid(): Integer {
    if (this.state !== ON_ENTRY) return decodeTrailingRowid(this.kept.bytes, 0, this.keptSize);
    this.load();
    return decodeTrailingRowid(this.bytes, this.start, this.size);
  }

  /** Negative, zero or positive as the current entry comes before, starts with or comes after the key. */
  compare(key: readonly Value[], count: number = key.length): number {
    this.load(count);
    return compareRecord(this.bytes, this.start, this.size, key, count, this.fields, this.file.encoding);
  }

  // ---------------------------------------------------------------- searching

  // A key is the first `count` values of an entry, and "greater" means later in the index.

  /** Goes to any one of the entries that start with the key; `seekGE` finds the first. */
  seek(key: readonly Value[], count: number = key.length): boolean {
    const found = this.isJustAhead(key, count) || this.find(key, count, STOP);
    this.missed = !found;
    return this.arrive(found);
  }

  seekGE(key: readonly Value[], count: number = key.length): boolean {
    this.find(key, count, BEFORE);
    return this.arrive(this.stepForward());
  }

  seekGT(key: readonly Value[], count: number = key.length): boolean {
    this.find(key, count, AFTER);
    return this.arrive(this.stepForward());
  }

  seekLE(key: readonly Value[], count: number = key.length): boolean {
    this.find(key, count, AFTER);
    return this.arrive(this.stepBackward());
  }

  seekLT(key: readonly Value[], count: number = key.length): boolean {
    this.find(key, count, BEFORE);
    return this.arrive(this.stepBackward());
  }

  /** Where entries are being deleted in order, the next is mostly among the few after the last. */
  private isJustAhead(key: readonly Value[], count: number): boolean {
    if (this.state !== IN_GAP || !this.isOnLeaf || this.leafChanges === SCATTERED) return false;
    const end = Math.min(this.slot + LOOK_AHEAD, this.cellCount);
    for (let slot = this.slot; slot < end; slot++) {
      const order = this.compareAt(slot, key, count);
      if (order > 0) return false;
      if (order === 0) {
        this.slot = slot;
        return true;
      }
    }
    return false;
  }

  /** Stops on a match and returns true, or ends on a leaf, just before the first entry that is greater. */
  private find(key: readonly Value[], count: number, tie: number): boolean {
    this.leave(NOWHERE);
    this.search.setKey(key[0], count > 0 ? this.fields[0] : undefined, this.file.encoding);
    if (this.isOnLeaf && this.cellCount > 0 && this.leafChanges < SCATTERED) {
      const last = this.cellCount - 1;
      const order = this.compareAt(last, key, count) || tie;
      this.slot = order === 0 ? last : this.cellCount;
      if (order === 0 || (order < 0 && isOnRightEdge(this, this.depth))) return order === 0;
      if (order > 0 && (this.depth === 0 || (this.compareAt(0, key, count) || tie) <= 0)) {
        return this.searchPage(key, count, tie, last);
      }
    }
    const leaf = this.page;
    let found = false;
    for (this.enterRoot(); ; this.enterChild(this.slot)) {
      found = this.searchPage(key, count, tie, this.cellCount);
      if (found || this.isOnLeaf) break;
    }
    this.leafChanges = this.page === leaf ? 0 : Math.min(this.leafChanges + 1, SCATTERED);
    return found;
  }

  private searchPage(key: readonly Value[], count: number, tie: number, end: number): boolean {
    const { search } = this;
    const skip = this.isOnLeaf ? 0 : PAGE_NUMBER_SIZE;
    search.low = 0;
    search.high = end;
    for (;;) {
      search.narrow(this.data, this.pointers, skip);
      if (search.low >= search.high) break;
      this.slot = (search.low + search.high) >> 1;
      const order = this.compareAt(this.slot, key, count) || tie;
      if (order === 0) return true;
      if (order < 0) search.low = this.slot + 1;
      else search.high = this.slot;
    }
    this.slot = search.low;
    return false;
  }

  private compareAt(slot: number, key: readonly Value[], count: number): number {
    let bytes = this.data;
    let start = this.cellAt(slot) + (this.isOnLeaf ? 0 : PAGE_NUMBER_SIZE);
    let size = bytes[start++];
    if (size >= 0x80) {
      size = readSizeVarint(bytes, start - 1);
      start = skipVarint(bytes, start - 1);
    }
    if (size > this.maxLocal) {
      bytes = this.probed.gather(this.file, this.page, start, size, size);
      start = 0;
      this.noteBufferSize(size);
    } else if (!(start + size <= this.usableSize)) {
      throw damagedPage(this.page, 'has a cell out of bounds');
    }
    return compareRecord(bytes, start, size, key, count, this.fields, this.file.encoding);
  }

  protected keepKey(): void {
    this.load();
    this.keep(this.bytes, this.start, this.size);
  }

  private keep(bytes: Uint8Array, start: number, size: number): void {
    copyBytes(bytes, start, size, this.kept.reserve(size), 0);
    this.keptSize = size;
    this.noteBufferSize(size);
  }

  protected override releaseBuffers(): void {
    super.releaseBuffers();
    this.kept.release();
    this.probed.release();
  }

  protected findKeptKey(): boolean {
    const key = this.keyOf(this.kept.bytes, 0, this.keptSize);
    return this.find(key, key.length, STOP);
  }

  protected compareWithKeptKey(): number {
    return this.compare(this.keyOf(this.kept.bytes, 0, this.keptSize));
  }

  private keyOf(bytes: Uint8Array, start: number, size: number): Value[] {
    const key: Value[] = [];
    decodeRecord(bytes, start, size, this.file.encoding, key, this.fields.length);
    return key;
  }

  // ---------------------------------------------------------------- writing

  /**
   * Adds the entry, or overwrites the one that is equal in all of `fields`. The cursor is on it afterwards.
   * Entries that come in order cost one comparison each, and fill their pages.
   */
  insert(values: readonly Value[], count: number = values.length): void {
    const exists = this.findPlace(values, Math.min(count, this.fields.length));
    const { encoder } = this.file;
    encoder.encode(values, count);
    this.store(encoder.bytes, encoder.start, encoder.size, exists);
  }

  /** The same with a ready record, which must not lie on a page of this tree. */
  insertRecord(bytes: Uint8Array, start: number, size: number): void {
    const key = this.keyOf(bytes, start, size);
    this.store(bytes, start, size, this.findPlace(key, key.length));
  }

  /**
   * Adds a record that is known to come after all others, with no comparison, and so with no need of collations.
   * Returns its leaf, which is writable, unless there was a split.
   */
  appendRecord(bytes: Uint8Array, start: number, size: number): Page | undefined {
    if (!this.isOnLeaf || !isOnRightEdge(this, this.depth)) this.enterRoot();
    this.descendToEnd(this.cellCount);
    this.store(bytes, start, size, false);
    return this.isOnLeaf ? this.page : undefined;
  }

  /** As `find`, but it tries the current entry, and the place where a check for uniqueness has just missed. */
  private findPlace(key: readonly Value[], count: number): boolean {
    const { slot, missed } = this;
    this.missed = false;
    if (this.state === ON_ENTRY) {
      const order = this.compareAt(slot, key, count);
      if (order === 0) return true;
      if (order < 0 && this.isOnLeaf && slot + 1 === this.cellCount && isOnRightEdge(this, this.depth)) {
        this.slot++;
        return false;
      }
    } else if (missed && this.isOnLeaf && slot > 0 && slot < this.cellCount) {
      if (this.compareAt(slot - 1, key, count) < 0 && this.compareAt(slot, key, count) > 0) return false;
    }
    return this.find(key, count, STOP);
  }

  private store(bytes: Uint8Array, start: number, size: number, replace: boolean): void {
    if (!this.put(bytes, start, size, undefined, replace)) this.keep(bytes, start, size);
  }

  delete(): void {
    if (!this.hasEntry()) return;
    this.keepKey();
    if (this.isOnLeaf) this.removeFromLeaf();
    else this.replaceWithPredecessor();
  }

  /** An interior entry parts two subtrees, so the entry before it leaves its leaf to take over that job. */
  private replaceWithPredecessor(): void {
    this.previous();
    this.load();
    const { size } = this;
    const predecessor = new PayloadBuffer().reserve(size);
    copyBytes(this.bytes, this.start, size, predecessor, 0);
    this.removeFromLeaf();
    if (!this.findKeptKey()) throw corruptError(`the index at page ${this.root} is out of order`);
    this.put(predecessor, 0, size, undefined, true);
    this.leave(SAVED);
  }
}
