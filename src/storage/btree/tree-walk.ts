// Work on a whole tree that goes by pages rather than by entries.
import { corruptError } from '../../error.ts';
import {
  cellCount,
  cellOffset,
  childAt,
  initializePage,
  LEAF,
  MAX_DEPTH,
  pageType,
  TABLE_INTERIOR,
} from '../format/tree-page.ts';
import type { Page } from '../pager/page.ts';
import { PageSet } from '../pager/page-set.ts';
import { freePage } from './freelist.ts';
import { freeOverflow } from './overflow.ts';
import type { TreeFile } from './tree-file.ts';

/** Calls `visit` on each page after its children, from right to left. Returns the number of entries. */
function walkTree(file: TreeFile, root: number, visit: (page: Page) => void): number {
  const leafType = pageType(file.treePage(root)) | LEAF;
  const seen = new PageSet();
  const walk = (number: number, depth: number): number => {
    const page = file.treePage(number, leafType);
    if (seen.has(number) || depth > MAX_DEPTH || (number === 1 && depth > 0)) {
      throw corruptError(`page ${number} is in use twice`);
    }
    seen.add(number);
    let entries = pageType(page) === TABLE_INTERIOR ? 0 : cellCount(page);
    if (pageType(page) !== leafType) {
      for (let slot = cellCount(page); slot >= 0; slot--) entries += walk(childAt(page, slot), depth + 1);
    }
    visit(page);
    return entries;
  };
  return walk(root, 0);
}

export function countEntries(file: TreeFile, root: number): number {
  return file.pager.pageCount === 0 ? 0 : walkTree(file, root, () => {});
}

/** Frees every page but the root, and returns the number of entries that there were. */
export function clearTree(file: TreeFile, root: number): number {
  const entries = walkTree(file, root, (page) => {
    file.pager.spillIfFull();
    for (let slot = cellCount(page) - 1; slot >= 0; slot--) freeOverflow(file, page, cellOffset(page, slot));
    if (page.number !== root) freePage(file, page.number);
  });
  const page = file.writablePage(root);
  initializePage(page, pageType(page) | LEAF, file.format.usableSize);
  return entries;
}
