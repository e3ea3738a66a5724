// Moves pages in an auto-vacuum file, which keeps its root pages together at the start and gives back its free pages.
import { corruptError } from '../../error.ts';
import { HeaderField, readUint32, writeUint32 } from '../format/header.ts';
import { cellCount, cellOffset, childAt, LEAF, pageType, setChildAt } from '../format/tree-page.ts';
import type { Page } from '../pager/page.ts';
import { copyBytes } from '../value/bytes.ts';
import { allocatePage, appendPage, freePage, readFreelist, writeFreelist } from './freelist.ts';
import { PageRole, type PointerMap } from './pointer-map.ts';
import type { TreeFile } from './tree-file.ts';

/** Clears the page after the largest root, and makes it a root. */
export function allocateRoot(file: TreeFile, map: PointerMap): Page {
  let root = file.getField(HeaderField.largestRootPage);
  if (root > file.pager.pageCount) throw corruptError('the largest root page is past the end of the file');
  do root++;
  while (map.isReserved(root));
  if (root > file.pager.pageCount) appendPage(file);
  else if (map.get(root).role === PageRole.free) takeFromFreelist(file, root);
  else movePage(file, map, root, allocatePage(file));
  map.set(root, PageRole.root, 0);
  file.setField(HeaderField.largestRootPage, root);
  return file.writablePage(root);
}

function takeFromFreelist(file: TreeFile, number: number): void {
  const free = readFreelist(file);
  if (!free.includes(number)) throw corruptError(`free page ${number} is not on the freelist`);
  writeFreelist(
    file,
    free.filter((other) => other !== number),
  );
}

/** Frees the root of an emptied tree. If the largest root moves into its place, returns that one's old number. */
export function freeRoot(file: TreeFile, map: PointerMap, root: number): number | undefined {
  const largest = file.getField(HeaderField.largestRootPage);
  if (root > largest) throw corruptError(`root page ${root} is past the largest root page`);
  if (root !== largest) {
    const target = file.writablePage(root);
    copyBytes(file.treePage(largest).data, 0, file.format.usableSize, target.data, 0);
    map.adoptChildren(target, file.format);
  }
  freePage(file, largest);
  file.setField(HeaderField.largestRootPage, previousContentPage(map, largest));
  return root === largest ? undefined : largest;
}

/** Cuts up to `limit` free pages from the file, by moving its last pages into them. Returns how many. */
export function shrinkFile(file: TreeFile, map: PointerMap, limit: number): number {
  const { pager } = file;
  const free = readFreelist(file);
  const count = Math.min(limit, free.length);
  if (count === 0) return 0;
  let last = previousContentPage(map, pager.pageCount + 1);
  let filled = 0;
  for (let i = 0; i < count; i++, last = previousContentPage(map, last)) {
    pager.spillIfFull();
    if (free.at(-1) === last) free.pop();
    else movePage(file, map, last, file.writablePage(free[filled++]));
  }
  writeFreelist(file, free.slice(filled));
  pager.truncate(last);
  return count;
}

function previousContentPage(map: PointerMap, number: number): number {
  let previous = number - 1;
  while (map.isReserved(previous)) previous--;
  return previous;
}

/** Copies a page that is not a root, and turns everything that knew of it to the copy. */
function movePage(file: TreeFile, map: PointerMap, from: number, target: Page): void {
  const { role, parent } = map.get(from);
  if (role < PageRole.firstOverflow || role > PageRole.child) throw corruptError(`page ${from} cannot be moved`);
  const source = role === PageRole.child ? file.treePage(from) : file.pager.getPage(from);
  copyBytes(source.data, 0, file.format.usableSize, target.data, 0);
  if (role === PageRole.child) map.adoptChildren(target, file.format);
  else if (readUint32(target.data, 0) !== 0) map.set(readUint32(target.data, 0), PageRole.laterOverflow, target.number);
  const page = role === PageRole.laterOverflow ? file.pager.getPage(parent) : file.treePage(parent);
  file.pager.makeWritable(page);
  const relinked =
    role === PageRole.child ? relinkChild(page, from, target.number) : relinkOverflow(file, page, role, from, target);
  if (!relinked) throw corruptError(`page ${parent} does not point to page ${from}, as the pointer map says`);
  map.set(target.number, role, parent);
}

function relinkChild(parent: Page, from: number, to: number): boolean {
  if (pageType(parent) & LEAF) return false;
  for (let slot = cellCount(parent); slot >= 0; slot--) {
    if (childAt(parent, slot) !== from) continue;
    setChildAt(parent, slot, to);
    return true;
  }
  return false;
}

function relinkOverflow(file: TreeFile, parent: Page, role: number, from: number, target: Page): boolean {
  const links = role === PageRole.laterOverflow ? [0] : overflowLinks(file, parent);
  const link = links.find((at) => readUint32(parent.data, at) === from);
  if (link !== undefined) writeUint32(parent.data, link, target.number);
  return link !== undefined;
}

function overflowLinks(file: TreeFile, page: Page): number[] {
  const linkOf = (slot: number): number =>
    file.format.overflowLinkOffset(page.data, cellOffset(page, slot), pageType(page));
  return Array.from({ length: cellCount(page) }, (_, slot) => linkOf(slot)).filter((link) => link !== 0);
}
