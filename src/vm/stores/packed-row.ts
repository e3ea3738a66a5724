// A row of a large sort, as it lies in memory and in the sort's temporary file.
//
//   | size of the whole row | size of the key, plus 1 if that was cut short | sort key | values |
//   '------ 4 bytes --------'------------------- 1 byte --------------------'
import type { ValueOrSpan } from '../../storage/value/text-span.ts';
import type { Value } from '../../storage/value/value.ts';
import type { RowFormat } from './row-format.ts';
import { MAX_KEY_SIZE, type SortKey, writeSortKey } from './sort-key.ts';
import type { ValueBuffer } from './value-buffer.ts';

export const ROW_HEADER_SIZE = 5;
const KEY_SIZE = 4;

export function packRow(
  buffer: ValueBuffer,
  row: readonly ValueOrSpan[],
  from: number,
  key: SortKey,
  format: RowFormat,
): void {
  buffer.reserve(ROW_HEADER_SIZE);
  const start = buffer.take(ROW_HEADER_SIZE);
  const isCut = writeSortKey(buffer, row, from, key);
  buffer.view.setUint8(start + KEY_SIZE, buffer.at - start - ROW_HEADER_SIZE + (isCut ? 1 : 0));
  format.write(buffer, row, from);
  buffer.view.setInt32(start, buffer.at - start, true);
}

/** Fills `values` with the row's first fields. */
export function unpackRow(buffer: ValueBuffer, row: number, format: RowFormat, values: Value[]): Value[] {
  format.read(buffer, valuesStart(buffer.view, row), valuesEnd(buffer.view, row), values);
  return values;
}

export function rowSize(view: DataView, row: number): number {
  return view.getInt32(row, true);
}

export function valuesStart(view: DataView, row: number): number {
  return row + ROW_HEADER_SIZE + keySize(view, row);
}

export function valuesEnd(view: DataView, row: number): number {
  return row + rowSize(view, row);
}

export function keySize(view: DataView, row: number): number {
  return view.getUint8(row + KEY_SIZE) & ~1;
}

export function isKeyCut(view: DataView, row: number): boolean {
  return (view.getUint8(row + KEY_SIZE) & 1) === 1;
}

/** The word at a byte offset within the row's key, to be compared as unsigned. */
export function keyWord(view: DataView, row: number, offset: number): number {
  return view.getInt32(row + ROW_HEADER_SIZE + offset);
}

/** Negative, zero or positive, by the bytes of the keys alone. */
export function compareSortKeys(aView: DataView, a: number, bView: DataView, b: number): number {
  for (let offset = 0, size = keySize(aView, a); offset < size; offset += 4) {
    const x = keyWord(aView, a, offset);
    const y = keyWord(bView, b, offset);
    if (x !== y) return x >>> 0 < y >>> 0 ? -1 : 1;
  }
  return 0;
}

/** Remembers the key of one row after another. */
export class LastKey {
  private readonly words = new Int32Array(MAX_KEY_SIZE / 4);

  /** False only where the row's key differs from the last. */
  repeats(view: DataView, row: number): boolean {
    const { words } = this;
    let difference = 0;
    for (let i = 0, count = keySize(view, row) >> 2; i < count; i++) {
      const word = keyWord(view, row, 4 * i);
      difference |= word ^ words[i];
      words[i] = word;
    }
    return difference === 0;
  }
}
