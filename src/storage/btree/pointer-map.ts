// An auto-vacuum file records what points to each page, so that any page can be moved. Page 2 is the first map page;
// each describes the pages that follow it, in entries of five bytes: the page's role, then its parent.
import { corruptError } from '../../error.ts';
import type { CellFormat } from '../format/cell.ts';
import { lockBytePage, readUint32, writeUint32 } from '../format/header.ts';
import { cellCount, cellOffset, childAt, LEAF, pageType, type TreePage } from '../format/tree-page.ts';
import type { Pager } from '../pager/pager.ts';

export const PageRole = { root: 1, free: 2, firstOverflow: 3, laterOverflow: 4, child: 5 } as const;

const ENTRY_SIZE = 5;

export class PointerMap {
  private readonly pager: Pager;
  /** A map page and the pages that it describes. */
  private readonly groupSize: number;
  private readonly lockPage: number;

  constructor(pager: Pager, usableSize: number) {
    this.pager = pager;
    this.groupSize = Math.floor(usableSize / ENTRY_SIZE) + 1;
    this.lockPage = lockBytePage(pager.pageSize);
  }

  isMapPage(number: number): boolean {
    return number >= 2 && this.mapPageOf(number) === number;
  }

  /** Whether the page can never hold content. */
  isReserved(number: number): boolean {
    return number === this.lockPage || this.isMapPage(number);
  }

  get(number: number): { role: number; parent: number } {
    const at = this.entryOffset(number);
    const { data } = this.pager.getPage(this.mapPageOf(number));
    return { role: data[at], parent: readUint32(data, at + 1) };
  }

  set(number: number, role: number, parent: number): void {
    const at = this.entryOffset(number);
    const page = this.pager.getPage(this.mapPageOf(number));
    if (page.data[at] === role && readUint32(page.data, at + 1) === parent) return;
    this.pager.makeWritable(page);
    page.data[at] = role;
    writeUint32(page.data, at + 1, parent);
  }

  /** Records `page` as the parent of every page that it points to. */
  adoptChildren(page: TreePage, format: CellFormat): void {
    const type = pageType(page);
    const count = cellCount(page);
    for (let slot = 0; slot < count; slot++) {
      const link = format.overflowLinkOffset(page.data, cellOffset(page, slot), type);
      if (link !== 0) this.set(readUint32(page.data, link), PageRole.firstOverflow, page.number);
    }
    if (type & LEAF) return;
    for (let slot = 0; slot <= count; slot++) this.set(childAt(page, slot), PageRole.child, page.number);
  }

  private mapPageOf(number: number): number {
    const map = number - ((number - 2) % this.groupSize);
    return map === this.lockPage ? map + 1 : map;
  }

  private entryOffset(number: number): number {
    const index = number - this.mapPageOf(number) - 1;
    if (number < 3 || index < 0 || number > this.pager.pageCount) {
      throw corruptError(`page ${number} has no place in the pointer map`);
    }
    return index * ENTRY_SIZE;
  }
}
