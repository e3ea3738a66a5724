// A place in a tree, held as the pages that lead to it from the root.
import { corruptError } from '../../error.ts';
import { readUint32 } from '../format/header.ts';
import {
  CELL_COUNT,
  cellCount,
  childAt,
  damagedPage,
  headerOffset,
  headerSize,
  initializePage,
  LEAF,
  MAX_DEPTH,
  POINTER_SIZE,
  readUint16,
  TABLE_LEAF,
} from '../format/tree-page.ts';
import { Page } from '../pager/page.ts';
import { allocateBytes } from '../value/bytes.ts';
import type { TreeFile } from './tree-file.ts';

/** Stands in for the schema table of a file that has no pages yet. */
const EMPTY_SCHEMA = new Page(1, allocateBytes(128));
initializePage(EMPTY_SCHEMA, TABLE_LEAF, 128);

export class TreePath {
  readonly pages: Page[] = [EMPTY_SCHEMA];
  readonly slots: number[] = [0];
  depth = 0;

  readonly file: TreeFile;
  protected readonly root: number;
  protected readonly leafType: number;
  // The last page of the path, unpacked.
  protected page = EMPTY_SCHEMA;
  protected data = EMPTY_SCHEMA.data;
  protected pointers = 0;
  protected cellCount = 0;
  protected slot = 0;
  /** Also false where the path is out of date, so that true means that a search can start on this page. */
  protected isOnLeaf = false;

  constructor(file: TreeFile, root: number, leafType: number) {
    this.file = file;
    this.root = root;
    this.leafType = leafType;
  }

  protected cellAt(slot: number): number {
    return readUint16(this.data, this.pointers + POINTER_SIZE * slot);
  }

  protected enterRoot(): void {
    const { pager } = this.file;
    this.isOnLeaf = false;
    this.depth = 0;
    this.enter(pager.pageCount === 0 && this.root === 1 ? EMPTY_SCHEMA : pager.borrowPage(this.root));
    if (this.cellCount === 0 && !this.isOnLeaf && this.root !== 1) throw damagedPage(this.page, 'is empty');
  }

  protected enterChild(slot: number): void {
    const link = slot < this.cellCount ? this.cellAt(slot) : this.pointers - 4;
    const child = readUint32(this.data, link);
    if (this.depth >= MAX_DEPTH || child === 1) throw corruptError(`the tree at page ${this.root} has a cycle`);
    this.slots[this.depth++] = slot;
    this.enter(this.file.pager.borrowPage(child));
    if (this.cellCount > 0) return;
    this.isOnLeaf = false;
    throw damagedPage(this.page, 'is empty');
  }

  private enter(page: Page): void {
    const { data } = page;
    const header = headerOffset(page);
    const type = data[header];
    const count = readUint16(data, header + CELL_COUNT);
    if ((type | LEAF) !== this.leafType || count * 6 + 8 > this.file.format.usableSize) {
      throw damagedPage(page, 'is not of its tree');
    }
    this.hold(page);
    this.page = page;
    this.data = data;
    this.cellCount = count;
    this.pointers = header + headerSize(type);
    this.isOnLeaf = type === this.leafType;
  }

  /** The pager may reuse a page that no path holds. */
  private hold(page: Page): void {
    const { pages, depth } = this;
    if (depth < pages.length) pages[depth].borrowers--;
    page.borrowers++;
    pages[depth] = page;
  }

  /** Goes down through the child at `slot` to the place before the first entry beneath it. */
  protected descendToStart(slot: number): void {
    for (let child = slot; !this.isOnLeaf; child = 0) this.enterChild(child);
    this.slot = 0;
  }

  /** Goes down through the child at `slot` to the place after the last entry beneath it. */
  protected descendToEnd(slot: number): void {
    for (let child = slot; !this.isOnLeaf; child = this.cellCount) this.enterChild(child);
    this.slot = this.cellCount;
  }

  /** Goes from the root to about this far through the tree. A page's last child may be far from full, and counts less. */
  protected descendByFraction(fraction: number): void {
    let rest = fraction;
    for (this.enterRoot(); !this.isOnLeaf; ) {
      const sizeOf = (slot: number): number => cellCount(this.file.treePage(childAt(this.page, slot))) + 1;
      const lastShare = Math.min(sizeOf(this.cellCount) / sizeOf(0), 1);
      const position = rest * (this.cellCount + lastShare);
      const slot = Math.min(Math.floor(position), this.cellCount);
      rest = (position - slot) / (slot < this.cellCount ? 1 : lastShare);
      this.enterChild(slot);
    }
    this.slot = Math.min(Math.floor(rest * this.cellCount), this.cellCount);
  }

  /** From the place before `slot` on a leaf, to the entry after it. At the end of the tree, stays where it is. */
  protected stepForward(): boolean {
    if (this.slot < this.cellCount) return true;
    let level = this.depth - 1;
    while (level >= 0 && this.slots[level] >= cellCount(this.pages[level])) level--;
    if (level < 0) return false;
    this.climbTo(level);
    if (this.leafType === TABLE_LEAF) this.descendToStart(this.slot + 1);
    return true;
  }

  /** From the place before `slot` on a leaf, to the entry before it. At the start of the tree, stays where it is. */
  protected stepBackward(): boolean {
    if (this.slot === 0) {
      let level = this.depth - 1;
      while (level >= 0 && this.slots[level] === 0) level--;
      if (level < 0) return false;
      this.climbTo(level);
      if (this.leafType === TABLE_LEAF) this.descendToEnd(this.slot - 1);
    }
    this.slot--;
    return true;
  }

  private climbTo(level: number): void {
    this.depth = level;
    this.enter(this.pages[level]);
    this.slot = this.slots[level];
  }
}
