import { SqliteError } from '../../error.ts';
import {
  HeaderField,
  isWalMode,
  lockBytePage,
  readUint32,
  setWalMode,
  stampHeader,
  writeUint32,
} from '../format/header.ts';
import type { Pager } from './pager.ts';

/** The bytes of the database file. The pager must be inside a transaction. */
export function serializeDatabase(pager: Pager): Uint8Array {
  const image = allocateImage(pager.pageCount * pager.pageSize);
  pager.copyBytes(image, 0);
  if (image.length > 0 && readUint32(image, HeaderField.pageCount) !== pager.pageCount) {
    stampHeader(image, readUint32(image, HeaderField.changeCounter), pager.pageCount);
  }
  return image;
}

function allocateImage(length: number): Uint8Array {
  try {
    return new Uint8Array(length);
  } catch (cause) {
    throw new SqliteError('SQLITE_NOMEM', undefined, { cause, hint: 'the database is too large for one array' });
  }
}

/**
 * Replaces all of `target`, which must be writing, with `source`, which must be at least reading. The target's schema
 * cookie moves on, so that its other connections notice. If the page sizes differ, the target takes the new size at its
 * commit, and must not be read before then. `onProgress` counts the source's pages.
 */
export function copyDatabase(source: Pager, target: Pager, onProgress?: (done: number, total: number) => void): void {
  target.setPageSize(source.pageSize);
  const oldHeader = new Uint8Array(target.pageSize);
  target.copyBytes(oldHeader, 0);
  const length = source.pageCount * source.pageSize;
  const pageCount = Math.ceil(length / target.pageSize);
  target.truncate(pageCount);
  for (let number = 1; number <= pageCount; number++) {
    copyPage(source, target, number);
    if (number < pageCount) {
      onProgress?.(Math.floor((number * target.pageSize) / source.pageSize), source.pageCount);
    }
  }
  if (pageCount > 0) carryHeaderOver(oldHeader, target);
  if (pageCount > 0 && source.pageSize !== target.pageSize) target.resizeAtCommit(length);
  target.generation++;
  onProgress?.(source.pageCount, source.pageCount);
}

function copyPage(source: Pager, target: Pager, number: number): void {
  // Where the source's pages are smaller, some of them lie inside the target's lock-byte page.
  const isLockPage = number === lockBytePage(target.pageSize);
  if (isLockPage && source.pageSize >= target.pageSize) return;
  target.spillIfFull();
  if (isLockPage) target.pageCount = Math.max(target.pageCount, number);
  const page = number > target.pageCount ? target.appendPage() : target.getPage(number);
  target.makeWritable(page);
  source.copyBytes(page.data, (number - 1) * target.pageSize);
  page.freeBytes = undefined;
}

function carryHeaderOver(oldHeader: Uint8Array, target: Pager): void {
  const first = target.getPage(1);
  target.makeWritable(first);
  writeUint32(first.data, HeaderField.changeCounter, readUint32(oldHeader, HeaderField.changeCounter));
  writeUint32(first.data, HeaderField.schemaCookie, readUint32(oldHeader, HeaderField.schemaCookie) + 1);
  setWalMode(first.data, isWalMode(oldHeader));
}
