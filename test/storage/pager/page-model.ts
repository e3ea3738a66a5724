// Random work on a pager's raw pages, beside a plain array that says what they should hold.
import { HEADER_SIZE, initializeHeader } from '../../../src/storage/format/header.ts';
import type { Pager } from '../../../src/storage/pager/pager.ts';
import type { Random } from '../crash/random.ts';

/** Every page is filled with one byte, after the space for the header. */
export function fillPage(pager: Pager, number: number, byte: number) {
  const page = number > pager.pageCount ? pager.appendPage() : pager.getPage(number);
  pager.makeWritable(page);
  if (number === 1 && page.data[0] === 0) initializeHeader(page.data, pager.pageSize, 0);
  page.data.fill(byte, HEADER_SIZE);
}

export function readFills(pager: Pager): number[] {
  return Array.from({ length: pager.pageCount }, (_, i) => {
    const { data } = pager.getPage(i + 1);
    for (let at = HEADER_SIZE; at < data.length; at++)
      if (data[at] !== data[HEADER_SIZE]) throw new Error(`page ${i + 1} is torn`);
    return data[HEADER_SIZE];
  });
}

export function commitFills(pager: Pager, fills: number[]) {
  pager.beginWrite();
  for (const [i, byte] of fills.entries()) fillPage(pager, i + 1, byte);
  pager.commit();
  pager.endRead();
}

export function committedFills(pager: Pager): number[] {
  pager.beginRead();
  try {
    return readFills(pager);
  } finally {
    pager.endRead();
  }
}

/** Changes a pager that is writing and holds `before`. Returns what it should hold afterwards. */
export function changeAtRandom(pager: Pager, before: number[], operations: number, random: Random): number[] {
  let fills = [...before];
  const savepoints = [];
  for (let i = 0; i < operations; i++) {
    const roll = random.below(100);
    pager.spillIfFull();
    if (roll < 80 || fills.length === 0) {
      const index = roll < 25 ? fills.length : random.below(fills.length);
      fills[index] = random.below(256);
      fillPage(pager, index + 1, fills[index]);
    } else if (roll < 83) {
      fills.length = Math.max(1, fills.length - random.below(8));
      pager.truncate(fills.length);
    } else if (roll < 92) {
      savepoints[pager.openSavepoint()] = [...fills];
    } else if (savepoints.length > 0) {
      const index = random.below(savepoints.length);
      if (roll < 97) {
        pager.releaseSavepoint(index);
        savepoints.length = index;
      } else {
        pager.rollbackToSavepoint(index);
        savepoints.length = index + 1;
        fills = [...savepoints[index]];
      }
    }
  }
  return fills;
}
