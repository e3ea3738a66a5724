import type { VfsFile } from '../vfs/vfs.ts';
import type { Page } from './page.ts';

const BATCH_BYTES = 256 * 1024;
let batch: Uint8Array | undefined;

/** A scratch buffer for gathering small writes into one. Whoever fills it writes it out before calling anything else. */
export function batchBuffer(): Uint8Array {
  batch ??= new Uint8Array(BATCH_BYTES);
  return batch;
}

/** What lies past the end of the file reads as zeros. */
export function readPages(file: VfsFile, target: Uint8Array, firstPage: number, pageSize: number): void {
  const length = file.read(target, (firstPage - 1) * pageSize);
  if (length < target.length) target.fill(0, length);
}

/** Writes the pages in the order given, each run of neighbours in one call. */
export function writePages(file: VfsFile, pages: readonly Page[], pageSize: number): void {
  const longestRun = BATCH_BYTES / pageSize;
  for (let first = 0, run = 1; first < pages.length; first += run) {
    const { number, data } = pages[first];
    run = 1;
    while (run < longestRun && first + run < pages.length && pages[first + run].number === number + run) run++;
    file.write(run === 1 ? data : gather(pages, first, run, pageSize), (number - 1) * pageSize);
  }
}

function gather(pages: readonly Page[], first: number, count: number, pageSize: number): Uint8Array {
  const buffer = batchBuffer();
  for (let i = 0; i < count; i++) buffer.set(pages[first + i].data, i * pageSize);
  return buffer.subarray(0, count * pageSize);
}
