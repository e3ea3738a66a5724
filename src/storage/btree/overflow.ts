// The chains of pages that hold the part of a payload that its cell cannot.
import { corruptError } from '../../error.ts';
import { PAGE_NUMBER_SIZE, payloadSize } from '../format/cell.ts';
import { readUint32, writeUint32 } from '../format/header.ts';
import { pageType, type TreePage } from '../format/tree-page.ts';
import { allocateBytes, copyBytes, NO_BYTES } from '../value/bytes.ts';
import { allocatePage, freePage } from './freelist.ts';
import { PageRole } from './pointer-map.ts';
import type { TreeFile } from './tree-file.ts';

/** Reusable space for a whole payload. */
export class PayloadBuffer {
  bytes = NO_BYTES;

  /** The content is lost. */
  reserve(size: number): Uint8Array {
    if (size > this.bytes.length) this.bytes = allocateBytes(size + (size >> 2) + 32);
    return this.bytes;
  }

  release(): void {
    this.bytes = NO_BYTES;
  }

  /** Reads the first `wanted` bytes of the payload of `size` bytes that starts at `start` on `page`. */
  gather(file: TreeFile, page: TreePage, start: number, size: number, wanted: number): Uint8Array {
    const { format, pager } = file;
    const local = format.localSize(size, pageType(page));
    if (start + local + PAGE_NUMBER_SIZE > format.usableSize || size - local > pager.pageCount * format.overflowSize) {
      throw corruptError(`page ${page.number} has a cell that is larger than the file`);
    }
    const bytes = this.reserve(wanted);
    copyBytes(page.data, start, Math.min(local, wanted), bytes, 0);
    let next = readUint32(page.data, start + local);
    for (let at = local; at < wanted; at += format.overflowSize) {
      const { data } = pager.borrowPage(next);
      copyBytes(data, PAGE_NUMBER_SIZE, Math.min(format.overflowSize, wanted - at), bytes, at);
      next = readUint32(data, 0);
    }
    return bytes;
  }
}

/** Writes the bytes from `start` up to `end` as a chain for a cell on page `owner`, and returns its first page. */
export function writeOverflow(file: TreeFile, bytes: Uint8Array, start: number, end: number, owner: number): number {
  const { overflowSize, usableSize } = file.format;
  const first = allocatePage(file);
  file.pointerMap?.set(first.number, PageRole.firstOverflow, owner);
  let page = first;
  let at = start;
  for (; end - at > overflowSize; at += overflowSize) {
    const next = allocatePage(file);
    file.pointerMap?.set(next.number, PageRole.laterOverflow, page.number);
    writeUint32(page.data, 0, next.number);
    copyBytes(bytes, at, overflowSize, page.data, PAGE_NUMBER_SIZE);
    page = next;
  }
  writeUint32(page.data, 0, 0);
  copyBytes(bytes, at, end - at, page.data, PAGE_NUMBER_SIZE);
  page.data.fill(0, PAGE_NUMBER_SIZE + end - at, usableSize);
  return first.number;
}

/** Frees the chain of the cell at `at`, if it has one. The whole chain is checked before any of it is freed. */
export function freeOverflow(file: TreeFile, page: TreePage, at: number): void {
  const { format, pager } = file;
  const type = pageType(page);
  const link = format.overflowLinkOffset(page.data, at, type);
  if (link === 0) return;
  const length = format.overflowPageCount(payloadSize(page.data, at, type), type);
  const chain = new Set<number>();
  let next = link + PAGE_NUMBER_SIZE <= format.usableSize ? readUint32(page.data, link) : 0;
  while (chain.size < length) {
    if (next === page.number || chain.has(next)) throw corruptError(`overflow page ${next} is in use twice`);
    chain.add(next);
    next = readUint32(pager.borrowPage(next).data, 0);
  }
  // Last page first, so that the next chain gets them back in the same order.
  for (const number of [...chain].reverse()) freePage(file, number);
}
