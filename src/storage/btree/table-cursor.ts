// A cursor on a tree keyed by rowid. Only its leaves hold rows; an interior cell holds the largest rowid that its
// left child may have.
import { SqliteError } from '../../error.ts';
import { PAGE_NUMBER_SIZE } from '../format/cell.ts';
import { TABLE_LEAF } from '../format/tree-page.ts';
import { readSizeVarint, readVarint, skipVarint } from '../format/varint.ts';
import { type Integer, MAX_INT64, makeInteger, type Value } from '../value/value.ts';
import { isOnRightEdge } from './balance.ts';
import { Cursor, NOWHERE, ON_ENTRY, SCATTERED, type Tree } from './cursor.ts';
import type { TreeFile } from './tree-file.ts';

const RANDOM_ROWID_TRIES = 100;
const MAX_GUESSES = 5;

export class TableCursor extends Cursor {
  /** The rowid of the current row. It needs no `load`, and outlasts the row's deletion. */
  rowid: Integer = 0;
  private keptRowid: Integer = 0;
  private below = Number.NaN;
  private above = Number.NaN;

  constructor(file: TreeFile, tree: Tree) {
    super(file, tree, TABLE_LEAF);
  }

  next(): boolean {
    if (this.slot + 1 >= this.stepLimit) return this.advance();
    this.slot++;
    this.readCell();
    return true;
  }

  // Runs once for each row of every scan, so the varints of one to three bytes are read in line.
  protected readCell(): void {
    const { data } = this;
    let at = this.cellAt(this.slot);
    let size = data[at++];
    if (size >= 0x80) {
      size = readSizeVarint(data, at - 1);
      at = skipVarint(data, at - 1);
    }
    const first = data[at];
    if (first < 0x80) {
      this.rowid = first;
      at += 1;
    } else if (data[at + 1] < 0x80) {
      this.rowid = ((first & 0x7f) << 7) | data[at + 1];
      at += 2;
    } else if (data[at + 2] < 0x80) {
      this.rowid = ((first & 0x7f) << 14) | ((data[at + 1] & 0x7f) << 7) | data[at + 2];
      at += 3;
    } else {
      this.rowid = readVarint(data, at);
      at = skipVarint(data, at);
    }
    this.setPayload(at, size);
  }

  // ---------------------------------------------------------------- searching

  /** After a miss the cursor is nowhere, but an `insert` of that rowid is quick. */
  seek(rowid: Integer): boolean {
    return this.arrive(this.find(rowid));
  }

  // The bound of a range may be any number, whole or not.

  seekGE(bound: Integer): boolean {
    this.find(bound);
    return this.arrive(this.stepForward());
  }

  seekGT(bound: Integer): boolean {
    if (this.find(bound)) this.slot++;
    return this.arrive(this.stepForward());
  }

  seekLE(bound: Integer): boolean {
    return this.arrive(this.find(bound) || this.stepBackward());
  }

  seekLT(bound: Integer): boolean {
    this.find(bound);
    return this.arrive(this.stepBackward());
  }

  /** Goes to the leaf where `rowid` belongs, and to its first slot whose rowid is not smaller. */
  private find(rowid: Integer): boolean {
    this.leave(NOWHERE);
    if (this.isOnLeaf && this.cellCount > 0 && this.leafChanges < SCATTERED) {
      const last = this.rowidAt(this.cellCount - 1);
      if (rowid > last) {
        this.slot = this.cellCount;
        if (isOnRightEdge(this, this.depth)) return false;
      } else {
        const first = this.rowidAt(0);
        if (rowid >= first) return this.searchPage(rowid, Number(first) - 1, Number(last));
      }
    }
    const leaf = this.page;
    const found = this.descend(rowid);
    this.leafChanges = this.page === leaf ? 0 : Math.min(this.leafChanges + 1, SCATTERED);
    return found;
  }

  private descend(rowid: Integer): boolean {
    this.enterRoot();
    let found = this.searchPage(rowid, Number.NaN, Number.NaN);
    while (!this.isOnLeaf) {
      this.enterChild(this.slot);
      found = this.searchPage(rowid, this.below, this.above);
    }
    return found;
  }

  /**
   * Finds the first slot whose rowid is not smaller. The page's rowids are thought to be over `below` and up to `above`,
   * either of which is NaN if unknown; afterwards the fields of those names say the same of that slot's child.
   *
   * Rowids are mostly evenly spread, and each probe may miss the processor's cache, so the first few interpolate.
   */
  private searchPage(rowid: Integer, lowest: number, highest: number): boolean {
    const wanted = typeof rowid === 'number' ? rowid : Number.NaN;
    const { isOnLeaf } = this;
    let below = lowest;
    let above = highest;
    let low = 0;
    let high = this.cellCount;
    for (let guesses = MAX_GUESSES; low < high; guesses--) {
      let probe = (low + high) >> 1;
      if (guesses > 0) {
        const share = (wanted - below - 0.5) / (above - below);
        if (share >= 0 && share <= 1)
          probe = Math.min(low + Math.floor(share * (high - low + (isOnLeaf ? 0 : 1))), high - 1);
        else if (high - low > 2) probe = Number.isNaN(below) ? low : high - 1;
      }
      const found = this.rowidAt(probe);
      if (found < rowid) {
        low = probe + 1;
        below = typeof found === 'number' ? found : Number.NaN;
      } else {
        high = probe;
        above = typeof found === 'number' ? found : Number.NaN;
        if (!isOnLeaf) continue;
        this.slot = probe;
        if (!(found > rowid)) return true;
        above--;
      }
    }
    this.slot = low;
    this.below = below;
    this.above = above;
    return false;
  }

  private rowidAt(slot: number): Integer {
    const cell = this.cellAt(slot);
    return readVarint(this.data, this.isOnLeaf ? skipVarint(this.data, cell) : cell + PAGE_NUMBER_SIZE);
  }

  protected keepKey(): void {
    this.keptRowid = this.rowid;
  }

  protected compareWithKeptKey(): number {
    return this.rowid < this.keptRowid ? -1 : Number(this.rowid > this.keptRowid);
  }

  protected findKeptKey(): boolean {
    return this.find(this.rowid);
  }

  // ---------------------------------------------------------------- writing

  /** The largest rowid, or undefined in an empty table. The cursor is nowhere afterwards. */
  largestRowid(): Integer | undefined {
    this.leave(NOWHERE);
    if (!this.isOnLeaf || !isOnRightEdge(this, this.depth)) {
      this.enterRoot();
      this.descendToEnd(this.cellCount);
    }
    return this.cellCount === 0 ? undefined : this.rowidAt(this.cellCount - 1);
  }

  /** One more than the largest rowid; past the largest integer, an unused one at random. */
  nextRowid(): Integer {
    const largest = this.largestRowid() ?? 0;
    if (typeof largest === 'number' && largest < Number.MAX_SAFE_INTEGER) return largest + 1;
    if (largest < MAX_INT64) return makeInteger(BigInt(largest) + 1n);
    for (let i = 0; i < RANDOM_ROWID_TRIES; i++) {
      const rowid = makeInteger(BigInt(Math.floor(Math.random() * 2 ** 62)) + 1n);
      if (!this.find(rowid)) return rowid;
    }
    throw new SqliteError('SQLITE_FULL');
  }

  /** Adds the row, or overwrites the one with that rowid. The cursor is on it afterwards. */
  insert(rowid: Integer, values: readonly Value[], count: number = values.length): void {
    const { encoder } = this.file;
    encoder.encode(values, count);
    this.insertRecord(rowid, encoder.bytes, encoder.start, encoder.size);
  }

  /** The same with a ready record, which must not lie on a page of this tree. */
  insertRecord(rowid: Integer, bytes: Uint8Array, start: number, size: number): void {
    const exists = (this.state === ON_ENTRY && this.rowid === rowid) || this.find(rowid);
    this.rowid = rowid;
    this.put(bytes, start, size, rowid, exists);
  }

  delete(): void {
    if (this.hasEntry()) this.removeFromLeaf();
  }
}
