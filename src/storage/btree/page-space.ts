// Finds and gives back room for cells within one writable page. Every offset read from the page is checked before
// anything is written through it.
import type { CellFormat } from '../format/cell.ts';
import {
  CELL_COUNT,
  CONTENT_START,
  cellCount,
  cellOffset,
  contentStart,
  damagedPage,
  FIRST_FREEBLOCK,
  FRAGMENTED_BYTES,
  headerOffset,
  headerSize,
  MIN_CELL_SIZE,
  POINTER_SIZE,
  pageType,
  pointerOffset,
  readUint16,
  type TreePage,
  writeUint16,
} from '../format/tree-page.ts';
import type { Page } from '../pager/page.ts';
import { cellList } from './cell-list.ts';

/** The format's limit. */
const MAX_FRAGMENTED_BYTES = 60;
const FREEBLOCK_SIZE = 2;

function badFreeSpace(page: TreePage): Error {
  return damagedPage(page, 'gives a wrong account of its free space');
}

/** The gap, the freeblocks and the fragments together; negative if they break the format's rules. */
export function measureFreeSpace(page: TreePage, usableSize: number): number {
  const { data } = page;
  const header = headerOffset(page);
  const top = contentStart(page);
  const gap = top - pointerOffset(page, cellCount(page));
  if (top > usableSize) return -1;
  let free = gap + data[header + FRAGMENTED_BYTES];
  let earliest = top;
  for (let block = readUint16(data, header + FIRST_FREEBLOCK); block !== 0; block = readUint16(data, block)) {
    const size = readUint16(data, block + FREEBLOCK_SIZE);
    if (block < earliest || size < MIN_CELL_SIZE || block + size > usableSize) return -1;
    free += size;
    earliest = block + size + MIN_CELL_SIZE;
  }
  return pointerOffset(page, cellCount(page)) + free > usableSize ? -1 : free;
}

export function freeSpace(page: TreePage, usableSize: number): number {
  const free = measureFreeSpace(page, usableSize);
  if (free < 0 || contentStart(page) < pointerOffset(page, cellCount(page))) throw badFreeSpace(page);
  return free;
}

/** The free space after `freed` more bytes were given up. It is kept on the page, to save a walk at each delete. */
export function likelyFreeSpace(page: Page, usableSize: number, freed: number): number {
  const free = page.freeBytes !== undefined ? page.freeBytes + freed : freeSpace(page, usableSize);
  page.freeBytes = free;
  return free;
}

export function forgetFreeSpace(page: Page): void {
  page.freeBytes = undefined;
}

/** The size of the cell at `at`, which is checked to lie in the page's content area. */
export function checkedCellSize(page: TreePage, at: number, format: CellFormat): number {
  const size = format.cellSize(page.data, at, pageType(page));
  if (at < contentStart(page) || at + size > format.usableSize) throw damagedPage(page, 'has a cell out of bounds');
  return size;
}

/** Opens `slot` for a cell of `size` bytes and returns where to write it, or returns 0 if the page is too full. */
export function reserveCell(page: TreePage, slot: number, size: number, format: CellFormat): number {
  const { data } = page;
  const header = headerOffset(page);
  const count = readUint16(data, header + CELL_COUNT);
  const pointers = header + headerSize(data[header]);
  const pointersEnd = pointers + POINTER_SIZE * count;
  let at = contentStart(page) - size;
  if (at >= pointersEnd + POINTER_SIZE && at + size <= format.usableSize) writeUint16(data, header + CONTENT_START, at);
  else at = reclaimSpace(page, size, pointersEnd + POINTER_SIZE, format);
  if (at === 0) return 0;
  const pointer = pointers + POINTER_SIZE * slot;
  if (slot < count) data.copyWithin(pointer + POINTER_SIZE, pointer, pointersEnd);
  writeUint16(data, pointer, at);
  writeUint16(data, header + CELL_COUNT, count + 1);
  return at;
}

function reclaimSpace(page: TreePage, size: number, pointersEnd: number, format: CellFormat): number {
  if (freeSpace(page, format.usableSize) < size + POINTER_SIZE) return 0;
  const reused = pointersEnd <= contentStart(page) ? takeFromFreeblock(page, size) : 0;
  if (reused !== 0) return reused;
  cellList.load(page, format);
  cellList.writePage(page, 0, cellList.count);
  const at = contentStart(page) - size;
  if (at < pointersEnd) throw badFreeSpace(page);
  writeUint16(page.data, headerOffset(page) + CONTENT_START, at);
  return at;
}

/** Takes the end of the first freeblock that is large enough. The chain has been checked. */
function takeFromFreeblock(page: TreePage, size: number): number {
  const { data } = page;
  const header = headerOffset(page);
  let link = header + FIRST_FREEBLOCK;
  for (let block = readUint16(data, link); block !== 0; link = block, block = readUint16(data, link)) {
    const spare = readUint16(data, block + FREEBLOCK_SIZE) - size;
    if (spare >= MIN_CELL_SIZE) {
      writeUint16(data, block + FREEBLOCK_SIZE, spare);
      return block + spare;
    }
    if (spare >= 0 && data[header + FRAGMENTED_BYTES] + spare <= MAX_FRAGMENTED_BYTES) {
      data[header + FRAGMENTED_BYTES] += spare;
      writeUint16(data, link, readUint16(data, block));
      return block + spare;
    }
  }
  return 0;
}

/** Changes the size of the cell in `slot`, as `reserveCell` would after `removeCell`. Its content is lost. */
export function replaceCell(
  page: TreePage,
  slot: number,
  oldSize: number,
  size: number,
  format: CellFormat,
  erase: boolean,
): number {
  const { data } = page;
  const at = cellOffset(page, slot);
  if (size === oldSize) return at;
  const header = headerOffset(page);
  const top = contentStart(page);
  const growth = size - oldSize;
  const pointersEnd = pointerOffset(page, cellCount(page));
  if (erase || readUint16(data, header + FIRST_FREEBLOCK) !== 0 || top - Math.max(growth, 0) < pointersEnd) {
    removeCell(page, slot, oldSize, format.usableSize, erase);
    return reserveCell(page, slot, size, format);
  }
  // Sliding the cells below it keeps the page free of holes, and is far cheaper than closing them later.
  data.copyWithin(top - growth, top, at);
  writeUint16(data, header + CONTENT_START, top - growth);
  for (let pointer = pointerOffset(page, 0); pointer < pointersEnd; pointer += POINTER_SIZE) {
    const offset = readUint16(data, pointer);
    if (offset <= at) writeUint16(data, pointer, offset - growth);
  }
  return at - growth;
}

/** Takes a cell, whose size is from `checkedCellSize`, off the page. Its overflow pages are the caller's concern. */
export function removeCell(page: TreePage, slot: number, size: number, usableSize: number, erase: boolean): void {
  const { data } = page;
  const header = headerOffset(page);
  const at = cellOffset(page, slot);
  const count = cellCount(page) - 1;
  if (erase) data.fill(0, at, at + size);
  if (count === 0) {
    data.fill(0, header + FIRST_FREEBLOCK, header + FRAGMENTED_BYTES + 1);
    writeUint16(data, header + CONTENT_START, usableSize);
    return;
  }
  releaseSpace(page, at, at + size, usableSize);
  const pointer = pointerOffset(page, slot);
  if (slot < count) data.copyWithin(pointer, pointer + POINTER_SIZE, pointer + POINTER_SIZE * (count + 1 - slot));
  writeUint16(data, header + CELL_COUNT, count);
}

/** Makes a freeblock, joined with its neighbours and the fragments between them, or widens the gap. */
function releaseSpace(page: TreePage, from: number, to: number, usableSize: number): void {
  const { data } = page;
  const header = headerOffset(page);
  const head = header + FIRST_FREEBLOCK;
  let previous = head;
  let next = readUint16(data, head);
  while (next !== 0 && next < from) {
    if (next <= previous) throw badFreeSpace(page);
    previous = next;
    next = readUint16(data, next);
  }
  const previousEnd = previous === head ? 0 : previous + readUint16(data, previous + FREEBLOCK_SIZE);
  if (previousEnd > from || (next !== 0 && next < to)) throw badFreeSpace(page);

  const joinsPrevious = previous !== head && from - previousEnd < MIN_CELL_SIZE;
  const joinsNext = next !== 0 && next - to < MIN_CELL_SIZE;
  const start = joinsPrevious ? previous : from;
  const end = joinsNext ? next + readUint16(data, next + FREEBLOCK_SIZE) : to;
  const absorbed = (joinsPrevious ? from - previousEnd : 0) + (joinsNext ? next - to : 0);
  if (end > usableSize || absorbed > data[header + FRAGMENTED_BYTES]) throw badFreeSpace(page);
  data[header + FRAGMENTED_BYTES] -= absorbed;
  if (joinsNext) next = readUint16(data, next);

  if (previous === head && start === contentStart(page)) {
    writeUint16(data, head, next);
    writeUint16(data, header + CONTENT_START, end);
    return;
  }
  if (!joinsPrevious) writeUint16(data, previous, start);
  writeUint16(data, start, next);
  writeUint16(data, start + FREEBLOCK_SIZE, end - start);
}
