// The cells of one or two sibling pages, copied out so that the pages can be laid out afresh.
import { CellFormat, PAGE_NUMBER_SIZE } from '../format/cell.ts';
import { readUint32, writeUint32 } from '../format/header.ts';
import {
  CELL_COUNT,
  CONTENT_START,
  cellCount,
  childAt,
  damagedPage,
  headerOffset,
  headerSize,
  LEAF,
  POINTER_SIZE,
  pageType,
  pointerOffset,
  RIGHT_CHILD,
  readUint16,
  TABLE_LEAF,
  type TreePage,
  writeUint16,
} from '../format/tree-page.ts';
import { allocateBytes, copyBytes } from '../value/bytes.ts';

const MAX_PAGE_SIZE = 65536;
/** Two pages of the smallest cells, and the few cells that join them. */
const MAX_CELLS = 22_000;
/** Past this size, one call to `copyWithin` beats copying by words. */
const LONG_RUN = 96;

class CellList {
  /** A page is assembled at the start; the copied cells follow. One array, so that copies need no views. */
  readonly bytes = allocateBytes(6 * MAX_PAGE_SIZE);
  readonly offsets = new Int32Array(MAX_CELLS);
  readonly sizes = new Int32Array(MAX_CELLS);
  count = 0;
  /** The type of the pages that the cells come from and go to. */
  type = 0;
  /** For interior pages, the child after the last cell so far. */
  private rightChild = 0;
  private used = 0;
  private format = new CellFormat(MAX_PAGE_SIZE);
  private readonly words = new DataView(this.bytes.buffer, this.bytes.byteOffset);
  private assembled = this.bytes.subarray(0, 0);

  reset(type: number, format: CellFormat): void {
    this.type = type;
    this.format = format;
    this.count = 0;
    this.used = format.usableSize + PAGE_NUMBER_SIZE;
    if (this.assembled.length !== format.usableSize) this.assembled = this.bytes.subarray(0, format.usableSize);
  }

  /** Starts again with the cells of one page. */
  load(page: TreePage, format: CellFormat): void {
    this.reset(pageType(page), format);
    this.addPage(page);
  }

  addPage(page: TreePage): void {
    const { bytes, offsets, sizes, format, type, used: base } = this;
    const count = cellCount(page);
    const pointers = pointerOffset(page, 0);
    const firstCell = pointers + POINTER_SIZE * count;
    bytes.set(page.data, base);
    this.used += page.data.length;
    let total = firstCell;
    for (let slot = 0, i = this.count; slot < count; slot++, i++) {
      const at = readUint16(bytes, base + pointers + POINTER_SIZE * slot);
      const size = format.cellSize(bytes, base + at, type);
      if (at < firstCell || at + size > format.usableSize) throw damagedPage(page, 'has a cell out of bounds');
      offsets[i] = base + at;
      sizes[i] = size;
      total += size;
    }
    if (total > format.usableSize) throw damagedPage(page, 'has cells that overlap');
    this.count += count;
    if ((type & LEAF) === 0) this.rightChild = childAt(page, count);
  }

  /** Copies in a cell that is already in the form for this type of page. */
  insert(index: number, source: Uint8Array, at: number, size: number): void {
    this.offsets.copyWithin(index + 1, index, this.count);
    this.sizes.copyWithin(index + 1, index, this.count++);
    copyBytes(source, at, size, this.bytes, this.used);
    this.offsets[index] = this.used;
    this.sizes[index] = this.format.cellSize(this.bytes, this.used, this.type);
    this.used += this.sizes[index];
  }

  /** Brings down the parent's cell that parts two siblings. Between table leaves it is only a copy of a rowid. */
  addDivider(parent: TreePage, at: number, size: number): void {
    if (this.type === TABLE_LEAF) return;
    if (this.type & LEAF) {
      this.insert(this.count, parent.data, at + PAGE_NUMBER_SIZE, size - PAGE_NUMBER_SIZE);
    } else {
      this.insert(this.count, parent.data, at, size);
      writeUint32(this.bytes, this.offsets[this.count - 1], this.rightChild);
    }
  }

  /** Makes the cells from `from` up to `to` the whole content of `page`, with no holes. They must fit. */
  writePage(page: TreePage, from: number, to: number): void {
    const { bytes, offsets, sizes, type, words } = this;
    const header = headerOffset(page);
    const pointers = header + headerSize(type);
    let top = this.format.usableSize;
    for (let i = from; i < to; i++) top -= sizes[i];
    if (top < pointers + POINTER_SIZE * (to - from)) throw damagedPage(page, 'cannot hold its cells');
    bytes.fill(0, header, top);
    copyBytes(page.data, 0, header, bytes, 0);
    bytes[header] = type;
    writeUint16(bytes, header + CELL_COUNT, to - from);
    writeUint16(bytes, header + CONTENT_START, top);
    if ((type & LEAF) === 0) {
      writeUint32(bytes, header + RIGHT_CHILD, to < this.count ? readUint32(bytes, offsets[to]) : this.rightChild);
    }
    // Cells that lay side by side move as one run.
    let runAt = top;
    let runSource = 0;
    let at = top;
    for (let i = to - 1; i >= from; at += sizes[i--]) {
      words.setUint16(pointers + POINTER_SIZE * (i - from), at);
      if (offsets[i] === runSource + at - runAt) continue;
      this.copyRun(runSource, runAt, at - runAt);
      runSource = offsets[i];
      runAt = at;
    }
    this.copyRun(runSource, runAt, at - runAt);
    page.data.set(this.assembled);
  }

  /** May overshoot by three bytes, so runs are written from low addresses to high. */
  private copyRun(source: number, at: number, size: number): void {
    const { words } = this;
    if (size > LONG_RUN) this.bytes.copyWithin(at, source, source + size);
    else for (let i = 0; i < size; i += 4) words.setInt32(at + i, words.getInt32(source + i, true), true);
  }
}

/** Shared by every tree: no user code runs between filling it and writing it out. */
export const cellList = new CellList();
