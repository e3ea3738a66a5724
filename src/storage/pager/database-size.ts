import { corruptError } from '../../error.ts';
import { checkHeader, readPageCount, readPageSize } from '../format/header.ts';

/** Checks the header of a database that is `length` bytes long, and works out its size. */
export function measureDatabase(header: Uint8Array, length: number): { pageSize: number; pageCount: number } {
  checkHeader(header);
  const pageSize = readPageSize(header);
  const pagesPresent = Math.ceil(length / pageSize);
  const pageCount = readPageCount(header) || pagesPresent;
  if (pageCount > pagesPresent)
    throw corruptError(`the file is cut short: it has ${pagesPresent} of ${pageCount} pages`);
  return { pageSize, pageCount };
}
