// Restores a tree's shape after a page has become too full or too empty, from that page towards the root.
//
// - A full page shares its cells with a sibling that has real room, and is otherwise split.
// - At the right edge, where keys arrive in order, a split leaves the left page full.
// - A sparse page is merged with a sibling if the two fit in one. It is left alone if they do not, unless it is empty.
// - The root keeps its page number: the tree grows and shrinks just beneath it.
import { PAGE_NUMBER_SIZE, rowidOffset } from '../format/cell.ts';
import { writeUint32 } from '../format/header.ts';
import {
  cellCount,
  cellOffset,
  childAt,
  damagedPage,
  headerOffset,
  headerSize,
  initializePage,
  LEAF,
  POINTER_SIZE,
  pageType,
  setChildAt,
  TABLE_LEAF,
} from '../format/tree-page.ts';
import { skipVarint } from '../format/varint.ts';
import type { Page } from '../pager/page.ts';
import { allocateBytes, copyBytes } from '../value/bytes.ts';
import { cellList } from './cell-list.ts';
import { allocatePage, freePage } from './freelist.ts';
import { checkedCellSize, forgetFreeSpace, freeSpace, removeCell, reserveCell } from './page-space.ts';
import { PageRole } from './pointer-map.ts';
import type { TreeFile } from './tree-file.ts';

/** The way from the root to a page: `slots[i]` is the child of `pages[i]` that leads to `pages[i + 1]`. */
export interface Path {
  readonly pages: Page[];
  readonly slots: number[];
  readonly depth: number;
}

/** Consecutive cells that belong at `slot` of the page being balanced, but are not on it. */
class WaitingCells {
  readonly bytes = allocateBytes(2 * 65536);
  readonly sizes = new Int32Array(8);
  count = 0;
  size = 0;
  slot = 0;

  reset(slot: number): void {
    this.slot = slot;
    this.count = this.size = 0;
  }

  /** Counts in the cell that has been written at `size`. */
  accept(cellSize: number): void {
    this.sizes[this.count++] = cellSize;
    this.size += cellSize;
  }
}

const waiting = new WaitingCells();

/** Where to write, from offset 0, a cell that did not fit at `slot`. `splitPage` then finds it a place. */
export function holdCell(slot: number, size: number): Uint8Array {
  waiting.reset(slot);
  waiting.accept(size);
  return waiting.bytes;
}

export function isSparse(free: number, usableSize: number): boolean {
  return 3 * free > 2 * usableSize;
}

/** Makes room for the held cell on the last page of the path. The path is of no use afterwards. */
export function splitPage(file: TreeFile, path: Path): void {
  splitUpwards(file, path, path.depth);
}

function splitUpwards(file: TreeFile, path: Path, from: number): void {
  const { pages, slots } = path;
  for (let level = from; ; level--) {
    if (level === 0) {
      // Not counted as a borrower: an allocated page is never recycled.
      pages[1] = deepenRoot(file, pages[0]);
      slots[0] = 0;
      level = 1;
    }
    const page = pages[level];
    const parent = pages[level - 1];
    file.pager.makeWritable(parent);
    const isAppend = waiting.slot === cellCount(page) && isOnRightEdge(path, level);
    if (isAppend && pageType(page) === TABLE_LEAF && waiting.slot > 0) startNewLeaf(file, page, parent);
    else redistribute(file, path, level, isAppend ? 0 : roomySibling(file, path, level), isAppend);
    if (placeWaitingCells(file, parent)) return;
  }
}

/** Merges the sparse last page of the path if it can. Returns whether the path is still good. */
export function mergePage(file: TreeFile, path: Path): boolean {
  const { pages, depth } = path;
  const { usableSize } = file.format;
  for (let level = depth; level > 0; level--) {
    const parent = pages[level - 1];
    if (level === 1 && cellCount(parent) === 0) return !collapseRoot(file, parent, pages[1]) && level === depth;
    const side = mergeableSibling(file, path, level);
    if (side === 0) return level === depth;
    file.pager.makeWritable(parent);
    waiting.reset(0);
    const merged = redistribute(file, path, level, side, false);
    if (!placeWaitingCells(file, parent)) splitUpwards(file, path, level - 1);
    else if (level === 1 && cellCount(parent) === 0) collapseRoot(file, parent, merged);
    else if (isSparse(freeSpace(parent, usableSize), usableSize)) continue;
    break;
  }
  return depth === 0;
}

export function isOnRightEdge({ pages, slots }: Path, level: number): boolean {
  for (let i = 0; i < level; i++) if (slots[i] !== cellCount(pages[i])) return false;
  return true;
}

/** Moves the root's cells to a new page, which becomes its only child. */
function deepenRoot(file: TreeFile, root: Page): Page {
  const child = allocatePage(file);
  cellList.load(root, file.format);
  writeCells(file, child, 0, cellList.count);
  initializePage(root, cellList.type & ~LEAF, file.format.usableSize);
  setChildAt(root, 0, child.number);
  file.pointerMap?.set(child.number, PageRole.child, root.number);
  return child;
}

/** Moves the cells of the root's only child into the root. Page 1, with its file header, may be too small. */
function collapseRoot(file: TreeFile, root: Page, child: Page): boolean {
  if (freeSpace(child, file.format.usableSize) < headerOffset(root)) return false;
  file.pager.makeWritable(root);
  cellList.load(child, file.format);
  writeCells(file, root, 0, cellList.count);
  freePage(file, child.number);
  return true;
}

/** The common case of a growing table: the new row starts a page, and the full one is not touched. */
function startNewLeaf(file: TreeFile, full: Page, parent: Page): void {
  const leaf = allocatePage(file);
  initializePage(leaf, TABLE_LEAF, file.format.usableSize);
  forgetFreeSpace(leaf);
  const last = cellOffset(full, waiting.slot - 1);
  waiting.slot = 0;
  placeWaitingCells(file, leaf);
  waiting.reset(cellCount(parent));
  setChildAt(parent, waiting.slot, leaf.number);
  addRowidDivider(full.number, full.data, last);
}

/** The sibling on the left (-1) or the right (1), if there is one. */
function siblingOf(file: TreeFile, { pages, slots }: Path, level: number, side: number): Page | undefined {
  const slot = slots[level - 1] + side;
  if (slot < 0 || slot > cellCount(pages[level - 1])) return undefined;
  const sibling = file.treePage(childAt(pages[level - 1], slot));
  let isSound = sibling.number !== 1 && pageType(sibling) === pageType(pages[level]);
  for (let i = 0; i <= level; i++) isSound &&= sibling.number !== pages[i].number;
  if (!isSound) throw damagedPage(sibling, 'does not match its sibling');
  return sibling;
}

function siblingRoom(file: TreeFile, path: Path, level: number, side: number): number {
  const sibling = siblingOf(file, path, level, side);
  return sibling === undefined ? -1 : freeSpace(sibling, file.format.usableSize);
}

/** The side with enough room that sharing will not have to be done again at once, or 0. */
function roomySibling(file: TreeFile, path: Path, level: number): number {
  const wanted = Math.max(file.format.usableSize >> 2, waiting.size + POINTER_SIZE);
  if (siblingRoom(file, path, level, -1) >= wanted) return -1;
  return siblingRoom(file, path, level, 1) >= wanted ? 1 : 0;
}

/** The side whose sibling can take all of the page's cells, or 0. An empty page has to go in any case. */
function mergeableSibling(file: TreeFile, path: Path, level: number): number {
  const { format } = file;
  const page = path.pages[level];
  const parent = path.pages[level - 1];
  const slot = path.slots[level - 1];
  if (cellCount(page) === 0) return slot > 0 ? -1 : 1;
  const used = format.usableSize - freeSpace(page, format.usableSize);
  for (let side = -1; side <= 1; side += 2) {
    const room = siblingRoom(file, path, level, side);
    if (room < used) continue;
    const divider = checkedCellSize(parent, cellOffset(parent, side < 0 ? slot - 1 : slot), format);
    if (room >= used + divider) return side;
  }
  return 0;
}

/**
 * Deals the cells of a page, of its sibling on `side` (0 for none) and the waiting cells over as few pages as hold them.
 * The dividers between those pages are left waiting for the parent. Returns the last page.
 */
function redistribute(file: TreeFile, path: Path, level: number, side: number, fillLeft: boolean): Page {
  const page = path.pages[level];
  const parent = path.pages[level - 1];
  const sibling = side === 0 ? undefined : siblingOf(file, path, level, side);
  const pages = sibling === undefined ? [page] : side < 0 ? [sibling, page] : [page, sibling];
  const firstSlot = path.slots[level - 1] + Math.min(side, 0);
  checkedChildSlot(file, parent, firstSlot + pages.length - 1);
  gatherCells(file, pages, page, parent, firstSlot);

  const ends = choosePageEnds(file.format.usableSize - headerSize(cellList.type), fillLeft);
  while (pages.length < ends.length) pages.push(allocatePage(file));
  // Keys in page order let a scan read the file forwards.
  if (pages.length > 1) pages.sort((a, b) => a.number - b.number);
  const dividerCount = cellList.type === TABLE_LEAF ? 0 : 1;
  waiting.reset(firstSlot);
  for (let i = 0; i < ends.length; i++) {
    writeCells(file, pages[i], i === 0 ? 0 : ends[i - 1] + dividerCount, ends[i]);
    if (i < ends.length - 1) addDivider(file, pages[i].number, ends[i]);
  }
  for (let i = ends.length; i < pages.length; i++) freePage(file, pages[i].number);
  setChildAt(parent, firstSlot, pages[ends.length - 1].number);
  return pages[ends.length - 1];
}

function checkedChildSlot(file: TreeFile, parent: Page, slot: number): void {
  if (slot < cellCount(parent)) checkedCellSize(parent, cellOffset(parent, slot), file.format);
}

/** Fills the cell list in key order, and takes the divider between two siblings off their parent. */
function gatherCells(file: TreeFile, pages: readonly Page[], current: Page, parent: Page, firstSlot: number): void {
  const { format } = file;
  cellList.reset(pageType(current), format);
  for (const page of pages) {
    file.pager.makeWritable(page);
    if (page !== pages[0]) {
      const at = cellOffset(parent, firstSlot);
      const size = checkedCellSize(parent, at, format);
      cellList.addDivider(parent, at, size);
      removeCell(parent, firstSlot, size, format.usableSize, file.secureDelete !== 'off');
    }
    const index = cellList.count + waiting.slot;
    cellList.addPage(page);
    if (page !== current) continue;
    for (let i = 0, at = 0; i < waiting.count; at += waiting.sizes[i++]) {
      cellList.insert(index + i, waiting.bytes, at, waiting.sizes[i]);
    }
  }
}

/**
 * The index after the last cell of each page. Except between table leaves, the cell at that index goes up to the parent.
 * Pages are filled from the left; cells then move right until the pages are even or, with `fillLeft`, none is empty.
 */
function choosePageEnds(capacity: number, fillLeft: boolean): number[] {
  const { sizes, count } = cellList;
  const dividerCount = cellList.type === TABLE_LEAF ? 0 : 1;
  const ends: number[] = [];
  const used: number[] = [];
  let total = 0;
  for (let i = 0; i < count; i++) {
    const size = sizes[i] + POINTER_SIZE;
    if (total + size > capacity) {
      ends.push(i);
      used.push(total);
      total = dividerCount === 0 ? size : 0;
    } else {
      total += size;
    }
  }
  ends.push(count);
  used.push(total);
  for (let left = ends.length - 2; left >= 0; left--) {
    for (;;) {
      const lost = sizes[ends[left] - 1] + POINTER_SIZE;
      const gained = sizes[ends[left] - 1 + dividerCount] + POINTER_SIZE;
      if (used[left + 1] > 0 && (fillLeft || used[left + 1] + gained > used[left] - lost)) break;
      used[left] -= lost;
      used[left + 1] += gained;
      ends[left]--;
    }
  }
  return ends;
}

function writeCells(file: TreeFile, page: Page, from: number, to: number): void {
  cellList.writePage(page, from, to);
  forgetFreeSpace(page);
  file.pointerMap?.adoptChildren(page, file.format);
}

/** Makes the parent's cell for the page `child`, whose cells end before index `end` of the cell list. */
function addDivider(file: TreeFile, child: number, end: number): void {
  const { bytes, offsets, sizes, type } = cellList;
  if (type === TABLE_LEAF) {
    addRowidDivider(child, bytes, offsets[end - 1]);
    return;
  }
  copyBytes(bytes, offsets[end], sizes[end], waiting.bytes, waiting.size + (type & LEAF ? PAGE_NUMBER_SIZE : 0));
  writeUint32(waiting.bytes, waiting.size, child);
  waiting.accept(file.format.cellSize(waiting.bytes, waiting.size, type & ~LEAF));
}

function addRowidDivider(child: number, bytes: Uint8Array, lastCell: number): void {
  const rowid = rowidOffset(bytes, lastCell, TABLE_LEAF);
  const length = skipVarint(bytes, rowid) - rowid;
  writeUint32(waiting.bytes, waiting.size, child);
  copyBytes(bytes, rowid, length, waiting.bytes, waiting.size + PAGE_NUMBER_SIZE);
  waiting.accept(PAGE_NUMBER_SIZE + length);
}

/** Puts all the waiting cells on the page, or none if they do not fit. */
function placeWaitingCells(file: TreeFile, page: Page): boolean {
  const { format } = file;
  if (freeSpace(page, format.usableSize) < waiting.size + POINTER_SIZE * waiting.count) return false;
  for (let i = 0, from = 0; i < waiting.count; from += waiting.sizes[i++]) {
    const at = reserveCell(page, waiting.slot + i, waiting.sizes[i], format);
    if (at === 0) throw damagedPage(page, 'has less room than it claims');
    copyBytes(waiting.bytes, from, waiting.sizes[i], page.data, at);
  }
  file.pointerMap?.adoptChildren(page, format);
  return true;
}
