// Unused pages. The header points to a chain of trunk pages, each of which lists leaf pages:
//
//   | next trunk | leaf count | leaf | leaf | ...        four bytes each
import { corruptError } from '../../error.ts';
import { HeaderField, lockBytePage, readUint32, writeUint32 } from '../format/header.ts';
import type { Page } from '../pager/page.ts';
import { PageRole } from './pointer-map.ts';
import type { TreeFile } from './tree-file.ts';

export const LEAF_COUNT = 4;
/** SQLite before 3.6 takes a trunk for damaged if its last six places are used. */
const UNUSED_PLACES = 6;

export function leafOffset(index: number): number {
  return 8 + 4 * index;
}

export function trunkCapacity(file: TreeFile): number {
  return (file.format.usableSize >> 2) - 2;
}

/** Refuses a number that neither a free page nor a page about to be freed can have. */
function checkedNumber(file: TreeFile, number: number): number {
  const { pager, pointerMap } = file;
  const isReserved = number === lockBytePage(pager.pageSize) || pointerMap?.isMapPage(number);
  if (number < 2 || number > pager.pageCount || isReserved) throw corruptError(`page ${number} cannot be a free page`);
  return number;
}

function leafCount(file: TreeFile, trunk: Page): number {
  const count = readUint32(trunk.data, LEAF_COUNT);
  if (count > trunkCapacity(file)) throw corruptError(`freelist page ${trunk.number} lists too many pages`);
  return count;
}

/** A writable page with any content. The caller gives it its entry in the pointer map. */
export function allocatePage(file: TreeFile): Page {
  const freeCount = file.getField(HeaderField.freelistCount);
  if (freeCount === 0) return appendPage(file);
  if (freeCount >= file.pager.pageCount) throw corruptError('the freelist is longer than the file');
  const trunk = file.writablePage(checkedNumber(file, file.getField(HeaderField.freelistTrunk)));
  const leaves = leafCount(file, trunk);
  file.setField(HeaderField.freelistCount, freeCount - 1);
  if (leaves === 0) {
    file.setField(HeaderField.freelistTrunk, readUint32(trunk.data, 0));
    return trunk;
  }
  const number = checkedNumber(file, readUint32(trunk.data, leafOffset(leaves - 1)));
  if (number === trunk.number) throw corruptError(`freelist page ${number} lists itself`);
  writeUint32(trunk.data, LEAF_COUNT, leaves - 1);
  // A rollback must wipe what was written, or bring back a page that auto-vacuum has since cut off.
  const needsOriginal = file.secureDelete !== 'off' || file.pointerMap !== undefined;
  return needsOriginal ? file.writablePage(number) : file.pager.reusePage(number);
}

export function appendPage(file: TreeFile): Page {
  const page = file.pager.appendPage();
  return file.pointerMap?.isMapPage(page.number) ? file.pager.appendPage() : page;
}

export function freePage(file: TreeFile, number: number): void {
  checkedNumber(file, number);
  if (file.secureDelete === 'on') file.writablePage(number).data.fill(0, 0, file.format.usableSize);
  file.pointerMap?.set(number, PageRole.free, 0);
  addToFreelist(file, number);
}

function addToFreelist(file: TreeFile, number: number): void {
  const freeCount = file.getField(HeaderField.freelistCount);
  const firstTrunk = freeCount === 0 ? 0 : checkedNumber(file, file.getField(HeaderField.freelistTrunk));
  if (number === firstTrunk) throw corruptError(`page ${number} is both free and in use`);
  file.setField(HeaderField.freelistCount, freeCount + 1);
  file.pager.noteFreed(number);
  if (firstTrunk !== 0) {
    const trunk = file.pager.getPage(firstTrunk);
    const leaves = leafCount(file, trunk);
    if (leaves < trunkCapacity(file) - UNUSED_PLACES) {
      file.pager.makeWritable(trunk);
      writeUint32(trunk.data, leafOffset(leaves), number);
      writeUint32(trunk.data, LEAF_COUNT, leaves + 1);
      return;
    }
  }
  const { data } = file.writablePage(number);
  writeUint32(data, 0, firstTrunk);
  writeUint32(data, LEAF_COUNT, 0);
  file.setField(HeaderField.freelistTrunk, number);
}

/** Every free page, in ascending order. */
export function readFreelist(file: TreeFile): number[] {
  const expected = Math.min(file.getField(HeaderField.freelistCount), file.pager.pageCount);
  const pages: number[] = [];
  for (let next = file.getField(HeaderField.freelistTrunk); next !== 0 && pages.length < expected; ) {
    const trunk = file.pager.getPage(checkedNumber(file, next));
    pages.push(next);
    for (let i = leafCount(file, trunk) - 1; i >= 0; i--) {
      pages.push(checkedNumber(file, readUint32(trunk.data, leafOffset(i))));
    }
    next = readUint32(trunk.data, 0);
  }
  pages.sort((a, b) => a - b);
  if (pages.length !== expected || pages.some((number, i) => i > 0 && number === pages[i - 1])) {
    throw corruptError('the freelist does not match its count');
  }
  return pages;
}

/** Replaces the freelist with these pages, given in ascending order. The lowest will be the first to be reused. */
export function writeFreelist(file: TreeFile, pages: readonly number[]): void {
  file.setField(HeaderField.freelistTrunk, 0);
  file.setField(HeaderField.freelistCount, 0);
  for (let i = pages.length - 1; i >= 0; i--) addToFreelist(file, pages[i]);
}
