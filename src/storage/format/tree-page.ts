// A B-tree page. Its header starts at byte 0, or at byte 100 on page 1.
//
//   | header | cell pointers, in key order -> |   gap   | <- cells and freeblocks | reserved |
//                                                       ^ content start           ^ usable size
//   Header   0  page type            3  cell count      7  fragmented bytes
//            1  first freeblock      5  content start   8  right-most child (interior pages only)
//
// A freeblock starts with the offset of the next one and its own size. They are chained in ascending order, at least
// four bytes apart. A hole too small to be a freeblock is only counted, as fragmented bytes.
import { corruptError } from '../../error.ts';
import { HEADER_SIZE, readUint32, writeUint32 } from './header.ts';

// Page types. An index's interior pages are type 2, which is INDEX_LEAF without the LEAF bit.
export const TABLE_INTERIOR = 5;
export const INDEX_LEAF = 10;
export const TABLE_LEAF = 13;
/** The bit that turns an interior type into its leaf type. */
export const LEAF = 8;

export const FIRST_FREEBLOCK = 1;
export const CELL_COUNT = 3;
export const CONTENT_START = 5;
export const FRAGMENTED_BYTES = 7;
export const RIGHT_CHILD = 8;

export const POINTER_SIZE = 2;
/** A cell takes at least this much, so that it can become a freeblock. */
export const MIN_CELL_SIZE = 4;
/** No sound tree is deeper, so a deeper one has a cycle. */
export const MAX_DEPTH = 20;

export interface TreePage {
  readonly number: number;
  readonly data: Uint8Array;
}

export function readUint16(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 8) | bytes[at + 1];
}

export function writeUint16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >> 8;
  bytes[at + 1] = value;
}

export function damagedPage(page: TreePage, what: string): Error {
  return corruptError(`page ${page.number} ${what}`);
}

export function headerOffset(page: TreePage): number {
  return page.number === 1 ? HEADER_SIZE : 0;
}

export function headerSize(type: number): number {
  return type & LEAF ? 8 : 12;
}

export function pageType(page: TreePage): number {
  return page.data[headerOffset(page)];
}

export function cellCount(page: TreePage): number {
  return readUint16(page.data, headerOffset(page) + CELL_COUNT);
}

/** Stored as 0 where it is 65536. */
export function contentStart(page: TreePage): number {
  return readUint16(page.data, headerOffset(page) + CONTENT_START) || 65536;
}

/** Where the pointer to the cell in `slot` is. */
export function pointerOffset(page: TreePage, slot: number): number {
  const header = headerOffset(page);
  return header + headerSize(page.data[header]) + POINTER_SIZE * slot;
}

export function cellOffset(page: TreePage, slot: number): number {
  return readUint16(page.data, pointerOffset(page, slot));
}

/** Whether the type and the cell count are ones that a page can have. */
export function hasSoundHeader(page: TreePage, usableSize: number): boolean {
  const kind = pageType(page) | LEAF;
  return (kind === TABLE_LEAF || kind === INDEX_LEAF) && cellCount(page) * 6 + 8 <= usableSize;
}

/** The slot after the last cell stands for the right-most child. */
function childOffset(page: TreePage, slot: number): number {
  return slot < cellCount(page) ? cellOffset(page, slot) : headerOffset(page) + RIGHT_CHILD;
}

export function childAt(page: TreePage, slot: number): number {
  return readUint32(page.data, childOffset(page, slot));
}

export function setChildAt(page: TreePage, slot: number, child: number): void {
  writeUint32(page.data, childOffset(page, slot), child);
}

/** Makes a page with no cells. */
export function initializePage(page: TreePage, type: number, usableSize: number): void {
  const header = headerOffset(page);
  page.data.fill(0, header, usableSize);
  page.data[header] = type;
  writeUint16(page.data, header + CONTENT_START, usableSize);
}
