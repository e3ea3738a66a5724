// Checks that every page of a file has exactly one use and is sound within itself. The messages, and the order in
// which they come, are those of SQLite's `PRAGMA integrity_check`.
import { PAGE_NUMBER_SIZE, payloadSize, rowidOffset } from '../format/cell.ts';
import { HeaderField, lockBytePage, readUint32 } from '../format/header.ts';
import {
  cellCount,
  cellOffset,
  childAt,
  contentStart,
  FIRST_FREEBLOCK,
  FRAGMENTED_BYTES,
  hasSoundHeader,
  headerOffset,
  LEAF,
  MAX_DEPTH,
  MIN_CELL_SIZE,
  pageType,
  readUint16,
  TABLE_INTERIOR,
  TABLE_LEAF,
} from '../format/tree-page.ts';
import { readVarint } from '../format/varint.ts';
import type { Page } from '../pager/page.ts';
import { PageSet } from '../pager/page-set.ts';
import { type Integer, MAX_INT64 } from '../value/value.ts';
import { LEAF_COUNT, leafOffset, trunkCapacity } from './freelist.ts';
import { measureFreeSpace } from './page-space.ts';
import { PageRole } from './pointer-map.ts';
import type { TreeFile } from './tree-file.ts';

export interface StructureReport {
  /** One line each. SQLite joins them under `*** in database NAME ***`. */
  readonly errors: string[];
  /** The number of entries in each tree, in the order of the roots. */
  readonly entryCounts: number[];
}

export function checkStructure(
  file: TreeFile,
  roots: readonly number[],
  maxErrors: number,
  isWholeFile: boolean,
): StructureReport {
  if (file.pager.pageCount === 0) return { errors: [], entryCounts: roots.map(() => 0) };
  const check = new StructureCheck(file, maxErrors);
  if (isWholeFile) {
    check.checkFreelist();
    check.checkLargestRoot(roots);
  }
  const entryCounts = roots.map((root) => check.checkTree(root, isWholeFile));
  if (isWholeFile) check.checkUnusedPages();
  return { errors: check.errors, entryCounts };
}

/** Where in a tree a fault is: a cell's slot, or one of these. */
const WHOLE_PAGE = -1;
const RIGHT_CHILD_SLOT = -2;

class StructureCheck {
  readonly errors: string[] = [];
  private readonly file: TreeFile;
  private readonly maxErrors: number;
  private readonly used = new PageSet();
  private root = 0;
  private entries = 0;
  /** Trees are walked from right to left, so each rowid must be below the one before. */
  private rowidLimit: Integer = MAX_INT64;
  /** Describes the place being checked, for the start of a message. */
  private place: () => string = () => '';

  constructor(file: TreeFile, maxErrors: number) {
    this.file = file;
    this.maxErrors = maxErrors;
    this.used.add(lockBytePage(file.pager.pageSize));
  }

  private get isDone(): boolean {
    return this.errors.length >= this.maxErrors;
  }

  private report(message: string, place: string = this.place()): void {
    if (!this.isDone) this.errors.push(place + message);
  }

  /** Returns whether this is the first use of a page that exists. */
  private claim(number: number): boolean {
    if (number === 0 || number > this.file.pager.pageCount) this.report(`invalid page number ${number}`);
    else if (this.used.has(number)) this.report(`2nd reference to page ${number}`);
    else {
      this.used.add(number);
      return true;
    }
    return false;
  }

  private checkMapEntry(number: number, role: number, parent: number): void {
    const { pointerMap, pager } = this.file;
    if (pointerMap === undefined) return;
    const entry =
      number < 3 || number > pager.pageCount || pointerMap.isReserved(number) ? null : pointerMap.get(number);
    if (entry === null || entry.role < PageRole.root || entry.role > PageRole.child) {
      this.report(`Failed to read ptrmap key=${number}`);
    } else if (entry.role !== role || entry.parent !== parent) {
      this.report(`Bad ptr map entry key=${number} expected=(${role},${parent}) got=(${entry.role},${entry.parent})`);
    }
  }

  checkFreelist(): void {
    const { file } = this;
    const expected = file.getField(HeaderField.freelistCount);
    const errorCount = this.errors.length;
    let found = 0;
    this.place = () => 'Freelist: ';
    for (let trunk = file.getField(HeaderField.freelistTrunk); trunk !== 0 && !this.isDone && this.claim(trunk); ) {
      const { data } = file.pager.getPage(trunk);
      const leaves = readUint32(data, LEAF_COUNT);
      this.checkMapEntry(trunk, PageRole.free, 0);
      if (leaves > trunkCapacity(file)) this.report(`freelist leaf count too big on page ${trunk}`);
      else {
        for (let i = 0; i < leaves; i++) {
          this.checkMapEntry(readUint32(data, leafOffset(i)), PageRole.free, 0);
          this.claim(readUint32(data, leafOffset(i)));
        }
      }
      found += 1 + leaves;
      trunk = readUint32(data, 0);
    }
    if (found !== expected && this.errors.length === errorCount) {
      this.report(`size is ${found} but should be ${expected}`);
    }
  }

  checkLargestRoot(roots: readonly number[]): void {
    const recorded = this.file.getField(HeaderField.largestRootPage);
    const largest = roots.reduce((a, b) => Math.max(a, b), 0);
    if (recorded !== 0 && recorded !== largest) {
      this.report(`max rootpage (${largest}) disagrees with header (${recorded})`, '');
    } else if (recorded === 0 && this.file.getField(HeaderField.incrementalVacuum) !== 0) {
      this.report('incremental_vacuum enabled with a max rootpage of zero', '');
    }
  }

  checkUnusedPages(): void {
    const { pager, pointerMap } = this.file;
    for (let number = 1; number <= pager.pageCount && !this.isDone; number++) {
      const isMap = pointerMap?.isMapPage(number) ?? false;
      if (this.used.has(number) !== isMap) continue;
      this.report(`Page ${number}: ${isMap ? 'pointer map referenced' : 'never used'}`, '');
    }
  }

  /** Returns the number of entries. */
  checkTree(root: number, isWholeFile: boolean): number {
    this.root = root;
    this.entries = 0;
    this.rowidLimit = MAX_INT64;
    this.place = () => '';
    if (root === 0 || this.isDone) return 0;
    if (root > 1 && isWholeFile) this.checkMapEntry(root, PageRole.root, 0);
    this.checkPage(root, 0);
    return this.entries;
  }

  private describe(page: number, slot: number): string {
    const part = slot === WHOLE_PAGE ? '' : slot === RIGHT_CHILD_SLOT ? ' right child' : ` cell ${slot}`;
    return `Tree ${this.root} page ${page}${part}: `;
  }

  /** Returns the number of levels below the page; 0 if it cannot be read. */
  private checkPage(number: number, depth: number): number {
    if (!this.claim(number)) return 0;
    const { usableSize } = this.file.format;
    const page = this.file.pager.getPage(number);
    if (!hasSoundHeader(page, usableSize) || depth > MAX_DEPTH) {
      this.report('btreeInitPage() returns error code 11', this.describe(number, WHOLE_PAGE));
    } else if (measureFreeSpace(page, usableSize) < 0) {
      this.report('free space corruption', this.describe(number, WHOLE_PAGE));
    } else {
      return this.checkCells(page, depth);
    }
    return 0;
  }

  private checkCells(page: Page, depth: number): number {
    const type = pageType(page);
    const count = cellCount(page);
    const outerPlace = this.place;
    /** The first and last byte of each cell, as one number. */
    const extents: number[] = [];
    let slot = RIGHT_CHILD_SLOT;
    this.place = () => this.describe(page.number, slot);
    if (type !== TABLE_INTERIOR) this.entries += count;
    let height = type & LEAF ? 0 : this.checkChild(page, count, depth);
    for (slot = count - 1; slot >= 0 && !this.isDone; slot--) {
      const at = cellOffset(page, slot);
      const size = this.checkCell(page, at, type === TABLE_LEAF && slot === count - 1);
      if (size === 0) continue;
      extents.push(at * 65536 + at + size - 1);
      if (type & LEAF) continue;
      const childHeight = this.checkChild(page, slot, depth);
      if (childHeight !== height) this.report('Child page depth differs');
      height = childHeight;
    }
    if (extents.length === count) this.checkCoverage(page, extents);
    this.place = outerPlace;
    return type & LEAF ? 0 : height + 1;
  }

  private checkChild(page: Page, slot: number, depth: number): number {
    const child = childAt(page, slot);
    this.checkMapEntry(child, PageRole.child, page.number);
    return this.checkPage(child, depth + 1);
  }

  /** Returns the cell's size, or 0 if it is not within the page. */
  private checkCell(page: Page, at: number, mayEqualLimit: boolean): number {
    const { format } = this.file;
    const { data } = page;
    const type = pageType(page);
    const lastOffset = format.usableSize - MIN_CELL_SIZE;
    if (at < contentStart(page) || at > lastOffset) {
      this.report(`Offset ${at} out of range ${contentStart(page)}..${lastOffset}`);
      return 0;
    }
    const size = format.cellSize(data, at, type);
    if (at + size > format.usableSize) {
      this.report('Extends off end of page');
      return 0;
    }
    if ((type | LEAF) === TABLE_LEAF) {
      const rowid = readVarint(data, rowidOffset(data, at, type));
      if (mayEqualLimit ? rowid > this.rowidLimit : rowid >= this.rowidLimit)
        this.report(`Rowid ${rowid} out of order`);
      this.rowidLimit = rowid;
    }
    const length = format.overflowPageCount(payloadSize(data, at, type), type);
    if (length > 0) this.checkOverflow(readUint32(data, at + size - PAGE_NUMBER_SIZE), length, page.number);
    return size;
  }

  private checkOverflow(first: number, expected: number, owner: number): void {
    this.checkMapEntry(first, PageRole.firstOverflow, owner);
    const errorCount = this.errors.length;
    let found = 0;
    for (let number = first; number !== 0 && !this.isDone && this.claim(number); ) {
      const next = readUint32(this.file.pager.getPage(number).data, 0);
      if (++found !== expected) this.checkMapEntry(next, PageRole.laterOverflow, number);
      number = next;
    }
    if (found !== expected && this.errors.length === errorCount) {
      this.report(`overflow list length is ${found} but should be ${expected}`);
    }
  }

  /** Each byte of the content area belongs to one cell or freeblock, or is counted as fragmented. */
  private checkCoverage(page: Page, extents: number[]): void {
    const { data } = page;
    const header = headerOffset(page);
    for (let block = readUint16(data, header + FIRST_FREEBLOCK); block !== 0; block = readUint16(data, block)) {
      extents.push(block * 65536 + block + readUint16(data, block + 2) - 1);
    }
    let fragmented = 0;
    let covered = contentStart(page);
    for (const extent of Uint32Array.from(extents).sort()) {
      const start = extent >>> 16;
      if (start < covered) {
        this.report(`Multiple uses for byte ${start} of page ${page.number}`, '');
        return;
      }
      fragmented += start - covered;
      covered = (extent & 0xffff) + 1;
    }
    fragmented += this.file.format.usableSize - covered;
    const recorded = data[header + FRAGMENTED_BYTES];
    if (fragmented !== recorded) {
      this.report(`Fragmentation of ${fragmented} bytes reported as ${recorded} on page ${page.number}`, '');
    }
  }
}
