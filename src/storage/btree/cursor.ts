// What table and index cursors share: moving, reading a payload, changing the entry at the cursor, and surviving
// the changes of others.
//
// 1. Before a tree changes, every other open cursor on it is saved: it keeps its key and forgets its pages. It finds
//    its place again when it is next used.
// 2. A closed cursor is not told of changes. It keeps its pages as a place to start the next search, and drops them
//    on opening if the tree's version or the file's epoch has moved.
import { SqliteError } from '../../error.ts';
import { PAGE_NUMBER_SIZE } from '../format/cell.ts';
import { readUint32, writeUint32 } from '../format/header.ts';
import { decodeField, decodeRecord, malformedRecord, recordPrefixSize } from '../format/record.ts';
import { recordPatch } from '../format/record-patch.ts';
import { damagedPage, MIN_CELL_SIZE, POINTER_SIZE } from '../format/tree-page.ts';
import { readSizeVarint, varintLength, writeVarint } from '../format/varint.ts';
import { copyBytes, NO_BYTES } from '../value/bytes.ts';
import type { Integer, Value } from '../value/value.ts';
import { holdCell, isSparse, mergePage, splitPage } from './balance.ts';
import { freeOverflow, PayloadBuffer, writeOverflow } from './overflow.ts';
import {
  checkedCellSize,
  forgetFreeSpace,
  likelyFreeSpace,
  removeCell,
  replaceCell,
  reserveCell,
} from './page-space.ts';
import type { TreeFile } from './tree-file.ts';
import { TreePath } from './tree-path.ts';
import { countEntries } from './tree-walk.ts';

/** Closed, past either end, or after a search that missed. */
export const NOWHERE = 0;
export const ON_ENTRY = 1;
/** Its entry is gone. It is on a leaf, just before `slot`, and remembers the key. */
export const IN_GAP = 2;
/** It has only a key. */
export const SAVED = 3;
/** Its key could not be read when it had to be saved. */
const LOST = 4;

/** After this many changes of leaf in a row, trying the current leaf first is taken to be a waste. */
export const SCATTERED = 3;

/** Where keys are out of order, finding its place again can send a scan back, for ever. Past this, steps are checked. */
const SUSPECT_RESTORES = 2000;
const KEPT_BUFFER_SIZE = 65536;
const ALL_FIELDS = 0x7fffffff;

/** What the cursors on one tree share. */
export class Tree {
  readonly root: number;
  /** Counts writes. */
  version = 0;
  firstOpen: Cursor | undefined = undefined;

  constructor(root: number) {
    this.root = root;
  }

  /** Call this before the tree changes, other than through `except`. */
  saveCursors(except?: Cursor): void {
    for (let cursor = this.firstOpen; cursor !== undefined; cursor = cursor.nextOpen) {
      if (cursor !== except) cursor.save();
    }
  }
}

export abstract class Cursor extends TreePath {
  /** After `load`, the record is the `size` bytes of `bytes` from `start`. They hold until the next move or write. */
  bytes = NO_BYTES;
  start = 0;
  size = 0;
  /** Whether `load` has anything to do. */
  needsLoad = false;
  isOpen = false;
  nextOpen: Cursor | undefined = undefined;

  protected state = NOWHERE;
  /** The cell count while on an entry of a leaf, and otherwise 0: one test then tells if `next` is a simple step. */
  protected stepLimit = 0;
  /** How many searches in a row have ended on another leaf than the one before. */
  protected leafChanges = 0;
  protected maxLocal = 0;
  protected usableSize = 0;
  /** For a payload that overflows: how much of it is in `bytes`, and where it starts on its page. */
  private loadedSize = 0;
  private localStart = 0;
  private readonly payload = new PayloadBuffer();
  private readonly tree: Tree;
  /** Since the last search. */
  private restoreCount = 0;
  private hasLargeBuffers = false;
  private failure: unknown = undefined;
  private seenVersion = -1;
  private seenEpoch = -1;

  constructor(file: TreeFile, tree: Tree, leafType: number) {
    super(file, tree.root, leafType);
    this.tree = tree;
  }

  /** Fills in the public fields from the cell at `slot`. */
  protected abstract readCell(): void;
  /** Remembers the key of the current entry. */
  protected abstract keepKey(): void;
  /** Searches for the remembered key. A miss ends on a leaf, where the key would be. */
  protected abstract findKeptKey(): boolean;
  protected abstract compareWithKeptKey(): number;
  /** Removes the current entry. `next` and `previous` then go to its neighbours. */
  abstract delete(): void;
  abstract next(): boolean;

  /** Needs a transaction on the pager. On an open cursor, it only forgets the position. */
  open(): void {
    const { file, tree } = this;
    file.refresh();
    if (this.seenVersion !== tree.version || this.seenEpoch !== file.epoch) this.catchUp();
    this.leave(NOWHERE);
    if (this.isOpen) return;
    this.isOpen = true;
    file.openCursorCount++;
    this.nextOpen = tree.firstOpen;
    tree.firstOpen = this;
  }

  private catchUp(): void {
    const { format, epoch } = this.file;
    this.isOnLeaf = false;
    this.seenVersion = this.tree.version;
    this.seenEpoch = epoch;
    this.usableSize = format.usableSize;
    this.maxLocal = format.maxLocal(this.leafType);
  }

  /** Harmless on a closed cursor. */
  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.file.openCursorCount--;
    this.leave(NOWHERE);
    let before = this.tree.firstOpen;
    if (before === this) this.tree.firstOpen = this.nextOpen;
    else {
      while (before !== undefined && before.nextOpen !== this) before = before.nextOpen;
      if (before !== undefined) before.nextOpen = this.nextOpen;
    }
    this.nextOpen = undefined;
    if (this.hasLargeBuffers) this.releaseBuffers();
  }

  /** A statement keeps its closed cursors, which must not keep the largest value that they ever met. */
  protected releaseBuffers(): void {
    this.hasLargeBuffers = false;
    this.bytes = NO_BYTES;
    this.payload.release();
  }

  protected noteBufferSize(size: number): void {
    if (size > KEPT_BUFFER_SIZE) this.hasLargeBuffers = true;
  }

  // ---------------------------------------------------------------- moving

  first(): boolean {
    this.leave(NOWHERE);
    this.enterRoot();
    this.descendToStart(0);
    return this.arrive(this.stepForward());
  }

  last(): boolean {
    this.leave(NOWHERE);
    this.enterRoot();
    this.descendToEnd(this.cellCount);
    return this.arrive(this.stepBackward());
  }

  /** Goes to an entry about this far through the tree, from 0 up to but not including 1. */
  seekFraction(fraction: number): boolean {
    this.leave(NOWHERE);
    this.descendByFraction(fraction);
    return this.arrive(this.stepForward());
  }

  /** `next`, where it is more than a step along a leaf. */
  protected advance(): boolean {
    const isChecked = this.beginStep();
    if (this.state === ON_ENTRY) {
      if (this.isOnLeaf) this.slot++;
      else this.descendToStart(this.slot + 1);
    }
    return this.state !== NOWHERE && this.land(this.stepForward()) && (!isChecked || this.checkOrder(1));
  }

  previous(): boolean {
    const isChecked = this.beginStep();
    if (this.state === ON_ENTRY && !this.isOnLeaf) this.descendToEnd(this.slot);
    return this.state !== NOWHERE && this.land(this.stepBackward()) && (!isChecked || this.checkOrder(-1));
  }

  /** Returns whether the step is to be checked. */
  private beginStep(): boolean {
    if (!this.hasEntry() || this.restoreCount < SUSPECT_RESTORES) return false;
    this.keepKey();
    return true;
  }

  private checkOrder(direction: number): true {
    if (direction * this.compareWithKeptKey() > 0) return true;
    throw damagedPage(this.page, 'has keys out of order');
  }

  /** Whether the cursor is on an entry that still exists. */
  hasEntry(): boolean {
    if (this.state >= SAVED) this.restore();
    return this.state === ON_ENTRY;
  }

  /** Ends a search, on the entry at `slot` if there is one. */
  protected arrive(found: boolean): boolean {
    this.restoreCount = 0;
    return this.land(found);
  }

  private land(found: boolean): boolean {
    if (found) {
      this.markOnEntry();
      this.readCell();
    } else {
      this.leave(NOWHERE);
    }
    return found;
  }

  private markOnEntry(): void {
    this.state = ON_ENTRY;
    this.stepLimit = this.isOnLeaf && this.restoreCount < SUSPECT_RESTORES ? this.cellCount : 0;
  }

  protected leave(state: number): void {
    this.state = state;
    this.stepLimit = 0;
    this.needsLoad = true;
  }

  /** Never throws, as a rollback must not. */
  save(): void {
    let state = this.state === NOWHERE || this.state === LOST ? this.state : SAVED;
    try {
      if (this.state === ON_ENTRY) this.keepKey();
    } catch (error) {
      this.failure = error;
      state = LOST;
    }
    this.leave(state);
    this.isOnLeaf = false;
  }

  private restore(): void {
    if (this.state === LOST) throw this.failure;
    if (this.restoreCount < SUSPECT_RESTORES) this.restoreCount++;
    if (this.findKeptKey()) this.land(true);
    else this.leave(IN_GAP);
  }

  // ---------------------------------------------------------------- reading

  /** Sets the public fields for the payload at `start` on the current page. */
  protected setPayload(start: number, size: number): void {
    this.bytes = this.data;
    this.start = start;
    this.size = size;
    this.needsLoad = false;
    if (!(size <= this.maxLocal && start + size <= this.usableSize)) this.noteOverflow();
  }

  private noteOverflow(): void {
    this.localStart = this.start;
    this.loadedSize = this.file.format.localSize(this.size, this.leafType);
    this.needsLoad = true;
    if (this.start + this.loadedSize + PAGE_NUMBER_SIZE <= this.usableSize) return;
    this.leave(NOWHERE);
    throw damagedPage(this.page, 'has a cell out of bounds');
  }

  /**
   * Makes the record's header and its first `fieldCount` fields readable in `bytes`. Where the cursor has no entry,
   * the record has no fields.
   */
  load(fieldCount: number = ALL_FIELDS): void {
    if (this.needsLoad) this.loadSlowly(fieldCount);
  }

  private loadSlowly(fieldCount: number): void {
    if (!this.hasEntry()) {
      this.bytes = this.payload.reserve(1);
      this.bytes[0] = this.size = 1;
      this.start = 0;
    } else if (this.needsLoad) {
      this.loadPrefix(fieldCount === ALL_FIELDS ? this.size : readSizeVarint(this.bytes, this.start));
      if (this.needsLoad) this.loadPrefix(recordPrefixSize(this.bytes, this.start, fieldCount));
    }
  }

  private loadPrefix(size: number): void {
    if (size <= this.loadedSize) return;
    if (size > this.size) throw malformedRecord();
    // Doubling keeps the cost linear when fields are asked for one by one.
    const wanted = Math.min(Math.max(size, 2 * this.loadedSize), this.size);
    this.bytes = this.payload.gather(this.file, this.page, this.localStart, this.size, wanted);
    this.start = 0;
    this.loadedSize = wanted;
    this.noteBufferSize(wanted);
    this.needsLoad = wanted < this.size;
  }

  /** The number of entries in the whole tree. */
  count(): number {
    return countEntries(this.file, this.root);
  }

  /** One field; undefined where the record is too short to have it. */
  field(index: number): Value | undefined {
    this.load(index + 1);
    return decodeField(this.bytes, this.start, this.size, this.file.encoding, index);
  }

  /** Reads up to `limit` leading fields into `values`, and returns how many there were. */
  readFields(values: Value[], limit: number = ALL_FIELDS): number {
    this.load(limit);
    return decodeRecord(this.bytes, this.start, this.size, this.file.encoding, values, limit);
  }

  // ---------------------------------------------------------------- writing

  /** Comes after the search for the place to change, and before the change. */
  protected beginChange(): void {
    const { tree } = this;
    const { pager } = this.file;
    if (!this.isOpen) throw new SqliteError('SQLITE_INTERNAL', 'a closed cursor cannot write');
    if (tree.firstOpen !== this || this.nextOpen !== undefined) tree.saveCursors(this);
    this.seenVersion = ++tree.version;
    pager.spillIfFull();
    pager.makeWritable(this.page);
  }

  /**
   * Writes a record at `slot`, before the cell that is there or, with `replace`, over it. Returns false if pages had
   * to be balanced, which leaves the cursor saved: the caller supplies the key.
   */
  protected put(bytes: Uint8Array, start: number, size: number, rowid: Integer | undefined, replace: boolean): boolean {
    const { file, page } = this;
    const { format } = file;
    const local = size <= this.maxLocal ? size : format.localSize(size, this.leafType);
    const links = (this.isOnLeaf ? 0 : PAGE_NUMBER_SIZE) + (local < size ? PAGE_NUMBER_SIZE : 0);
    const keys = varintLength(size) + (rowid === undefined ? 0 : varintLength(rowid));
    const cellSize = Math.max(links + keys + local, MIN_CELL_SIZE);
    const child = this.isOnLeaf ? 0 : readUint32(page.data, this.cellAt(this.slot));
    this.beginChange();

    const oldSize = replace ? this.dropOverflow() : 0;
    const overflow = local < size ? writeOverflow(file, bytes, start + local, start + size, page.number) : 0;
    const cell = replace
      ? replaceCell(page, this.slot, oldSize, cellSize, format, file.secureDelete !== 'off')
      : reserveCell(page, this.slot, cellSize, format);
    const target = cell === 0 ? holdCell(this.slot, cellSize) : page.data;
    if (!this.isOnLeaf) writeUint32(target, cell, child);
    let at = writeVarint(target, this.isOnLeaf ? cell : cell + PAGE_NUMBER_SIZE, size);
    if (rowid !== undefined) at = writeVarint(target, at, rowid);
    if (bytes === file.encoder.bytes) file.encoder.copyOut(start, local, target, at);
    else copyBytes(bytes, start, local, target, at);
    if (overflow !== 0) writeUint32(target, at + local, overflow);

    if (cell === 0) {
      this.forgetPath();
      splitPage(file, this);
      return false;
    }
    if (!replace) this.cellCount++;
    if (oldSize < cellSize) forgetFreeSpace(page);
    if (oldSize > cellSize && this.isOnLeaf && !this.mergeIfSparse(oldSize - cellSize)) return false;
    this.markOnEntry();
    this.setPayload(at, size);
    return true;
  }

  /**
   * Gives fields outside the key, listed in rising order, the values that the file's encoder has just encoded. Returns
   * false, having done nothing, unless that can be done in place. The cursor must be on an entry, and loaded.
   */
  patchFields(fields: readonly number[]): boolean {
    const { data } = this;
    const { encoder } = this.file;
    if (this.size > this.maxLocal || this.start < this.pointers + POINTER_SIZE * this.cellCount) return false;
    if (!recordPatch.locate(data, this.start, this.size, fields, encoder)) return false;
    this.beginChange();
    recordPatch.apply(data, fields.length, encoder);
    return true;
  }

  /** Frees the overflow pages of the cell at `slot`, and returns the cell's size. */
  private dropOverflow(): number {
    const { file, page } = this;
    const at = this.cellAt(this.slot);
    const size = checkedCellSize(page, at, file.format);
    if (size > file.format.minLocal) freeOverflow(file, page, at);
    return size;
  }

  /** Removes the entry at `slot` of a leaf. Its key has been kept. */
  protected removeFromLeaf(): void {
    this.beginChange();
    const size = this.dropOverflow();
    removeCell(this.page, this.slot, size, this.usableSize, this.file.secureDelete !== 'off');
    this.cellCount--;
    this.leave(IN_GAP);
    this.mergeIfSparse(size + POINTER_SIZE);
  }

  /** Tries a merge once, as the leaf becomes sparse, and again when it is empty. Returns whether the path held. */
  private mergeIfSparse(freed: number): boolean {
    if (this.depth === 0) return true;
    const free = likelyFreeSpace(this.page, this.usableSize, freed);
    if (this.cellCount > 0 && (!isSparse(free, this.usableSize) || isSparse(free - freed, this.usableSize)))
      return true;
    const { state } = this;
    this.forgetPath();
    if (!mergePage(this.file, this)) return false;
    this.state = state;
    this.isOnLeaf = true;
    return true;
  }

  private forgetPath(): void {
    this.leave(SAVED);
    this.isOnLeaf = false;
  }
}
