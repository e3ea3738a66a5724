// Packed rows in one buffer, where the garbage collector has nothing to trace, and their sort by radix.
import type { ValueOrSpan } from '../../storage/value/text-span.ts';
import { nulls } from '../runtime/registers.ts';
import { compareSortKeys, isKeyCut, keySize, keyWord, packRow, rowSize, unpackRow } from './packed-row.ts';
import { RowArray } from './row-array.ts';
import type { RowFormat } from './row-format.ts';
import type { SortKey } from './sort-key.ts';
import { sortRows } from './sort-rows.ts';
import { ValueBuffer } from './value-buffer.ts';
import { WordSort } from './word-sort.ts';

/** The four 32-bit words that sorting takes for each row. */
const SORT_BYTES_PER_ROW = 16;
const INITIAL_CAPACITY = 1 << 16;
const MAX_SPARE_CAPACITY = 8 << 20;

/** The memory of the last sort. Fresh memory costs more than sorting the rows in it, as each page of it is a fault. */
let spare: { buffer: ValueBuffer; sorter: WordSort } | undefined;

export class PackedRun {
  readonly buffer: ValueBuffer;
  count = 0;

  private readonly key: SortKey;
  private readonly format: RowFormat;
  private sorter: WordSort;

  constructor(key: SortKey, format: RowFormat) {
    this.buffer = spare?.buffer ?? new ValueBuffer(INITIAL_CAPACITY);
    this.sorter = spare?.sorter ?? new WordSort(new Int32Array(0));
    spare = undefined;
    this.key = key;
    this.format = format;
  }

  get bytes(): number {
    return this.buffer.at + SORT_BYTES_PER_ROW * this.count;
  }

  add(row: readonly ValueOrSpan[], from: number): void {
    packRow(this.buffer, row, from, this.key, this.format);
    this.count++;
  }

  /** Keeps its memory for the next rows. */
  clear(): void {
    this.buffer.at = this.count = 0;
  }

  /** It must not be used afterwards. */
  release(): void {
    this.clear();
    if (this.buffer.bytes.length <= MAX_SPARE_CAPACITY) spare = { buffer: this.buffer, sorter: this.sorter };
  }

  /** Where each row starts in the buffer, in key order. */
  sort(): Int32Array {
    const { count } = this;
    if (this.sorter.items.length < count) this.sorter = new WordSort(new Int32Array(count + (count >> 4)));
    if (!this.listRows()) this.sortFrom(0, count, 0);
    return this.sorter.items.subarray(0, count);
  }

  /** Returns whether they are known to be in order already. */
  private listRows(): boolean {
    const { view } = this.buffer;
    const { items, words } = this.sorter;
    let isSorted = true;
    for (let i = 0, row = 0; i < this.count; i++, row += rowSize(view, row)) {
      items[i] = row;
      words[i] = this.key.fields.length > 0 ? keyWord(view, row, 0) : 0;
      if (isSorted && i > 0) isSorted = compareSortKeys(view, items[i - 1], view, row) < (isKeyCut(view, row) ? 0 : 1);
    }
    return isSorted;
  }

  /** Sorts rows whose keys are equal before `offset`. */
  private sortFrom(low: number, high: number, offset: number): void {
    const { view } = this.buffer;
    const { sorter } = this;
    const { items, words } = sorter;
    if (offset === keySize(view, items[low])) {
      if (isKeyCut(view, items[low])) this.sortByValues(low, high);
      return;
    }
    if (offset > 0) for (let i = low; i < high; i++) words[i] = keyWord(view, items[i], offset);
    sorter.sort(low, high);
    for (let start = low, end = low; start < high; start = end) {
      end = sorter.endOfTie(start, high);
      if (end - start > 1) this.sortFrom(start, end, this.firstDifference(start, end, offset + 4));
    }
  }

  /** The first word from `offset` on in which the rows' keys are not all alike. */
  private firstDifference(low: number, high: number, offset: number): number {
    const { view } = this.buffer;
    const { items } = this.sorter;
    const first = items[low];
    let end = keySize(view, first);
    for (let i = low + 1; i < high && end > offset; i++) {
      let at = offset;
      while (at < end && keyWord(view, items[i], at) === keyWord(view, first, at)) at += 4;
      end = at;
    }
    return end;
  }

  private sortByValues(low: number, high: number): void {
    const { items, spareItems } = this.sorter;
    const keys = new RowArray(this.key.fields.length);
    const values = nulls(this.key.fields.length);
    for (let i = low; i < high; i++) {
      keys.add(unpackRow(this.buffer, items[i], this.format, values), 0);
      spareItems[i] = items[i];
    }
    const order = sortRows(keys, this.key.fields);
    for (let i = low; i < high; i++) items[i] = spareItems[low + order[i - low]];
  }
}
