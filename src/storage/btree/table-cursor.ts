// A cursor on a tree keyed by rowid. Only its leaves hold rows; an interior cell holds the largest rowid that its
// left child may have.
import { SqliteError } from '../../error.ts';
import { PAGE_NUMBER_SIZE } from '../format/cell.ts';
import { TABLE_LEAF } from '../format/tree-page.ts';
import { readSizeVarint, readVarint, skipVarint } from '../format/varint.ts';
import { type Integer, MAX_INT64, makeInteger, type Value } from '../value/value.ts';
import { isOnRightEdge } from './balance.ts';
import { Cursor, NOWHERE, ON_ENTRY, type Tree } from './cursor.ts';
import type { TreeFile } from './tree-file.ts';

const RANDOM_ROWID_TRIES = 100;

export class TableCursor extends Cursor {
  /** The rowid of the current row. It needs no `load`, and outlasts the row's deletion. */
  rowid: Integer = 0;
  private keptRowid: Integer = 0;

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
    if (this.isOnLeaf && this.cellCount > 0) {
      const last = this.rowidAt(this.cellCount - 1);
      if (rowid > last) {
        this.slot = this.cellCount;
        if (isOnRightEdge(this, this.depth)) return false;
      } else if (rowid >= this.rowidAt(0)) {
        return this.searchLeaf(rowid, last);
      }
    }
    this.enterRoot();
    while (!this.isOnLeaf) this.enterChild(this.childFor(rowid));
    this.slot = 0;
    return this.cellCount > 0 && this.searchLeaf(rowid, this.rowidAt(this.cellCount - 1));
  }

  private childFor(rowid: Integer): number {
    let low = 0;
    for (let high = this.cellCount; low < high; ) {
      const middle = (low + high) >> 1;
      if (readVarint(this.data, this.cellAt(middle) + PAGE_NUMBER_SIZE) < rowid) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private searchLeaf(rowid: Integer, last: Integer): boolean {
    let low = 0;
    let high = this.cellCount;
    // Rowids are mostly consecutive, so the first probe is where the row would then be.
    const distance = typeof rowid === 'number' && typeof last === 'number' ? last - rowid : high;
    let probe = distance >= 0 && distance < high ? (high - 1 - distance) | 0 : high >> 1;
    while (low < high) {
      const found = this.rowidAt(probe);
      if (found < rowid) low = probe + 1;
      else if (found > rowid) high = probe;
      else {
        this.slot = probe;
        return true;
      }
      probe = (low + high) >> 1;
    }
    this.slot = low;
    return false;
  }

  private rowidAt(slot: number): Integer {
    return readVarint(this.data, skipVarint(this.data, this.cellAt(slot)));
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
