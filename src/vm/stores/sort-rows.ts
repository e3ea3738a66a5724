// A stable sort of rows in memory.
//
// Comparing values is slow, so it turns the part of the key that matters next into a 32-bit word for each row, sorts
// the words by radix, and goes on to the next part within each run of equal words. Keys with no such form (a user's
// collation, blobs, text past Latin-1) are merge sorted.
import { type KeyField, NOCASE } from '../../storage/value/collation.ts';
import { compareField } from '../../storage/value/compare.ts';
import { type Value, WholeReal } from '../../storage/value/value.ts';
import type { RowArray } from './row-array.ts';
import { WordSort } from './word-sort.ts';

/** Up to this many rows, comparing them costs less than making words. */
const FEW_ROWS = 6;
/** Bounds the recursion on texts with long shared beginnings. */
const MAX_TEXT_OFFSET = 64;
const MAX_RADIX_FIELDS = 16;

const Kind = { Null: 1, Int32: 2, Double: 4, BigInt: 8, Text: 16, Blob: 32 } as const;
const NUMBERS = Kind.Int32 | Kind.Double | Kind.BigInt;

const doubleBits = new DataView(new ArrayBuffer(8));

/** Compares the keys of two rows, from field `from` on. */
export function compareRows(
  a: readonly Value[],
  aAt: number,
  b: readonly Value[],
  bAt: number,
  key: readonly KeyField[],
  from = 0,
): number {
  for (let i = from; i < key.length; i++) {
    const x = a[aAt + i];
    const y = b[bAt + i];
    if (typeof x === 'number' && typeof y === 'number') {
      if (x !== y) return x < y === key[i].descending ? 1 : -1;
    } else if (typeof x === 'string' && typeof y === 'string') {
      const order = key[i].collation.compare(x, y);
      if (order !== 0) return key[i].descending ? -order : order;
    } else {
      const order = compareField(x, y, key[i]);
      if (order !== 0) return order;
    }
  }
  return 0;
}

/** Gives the numbers of the rows in key order. */
export function sortRows(rows: RowArray, key: readonly KeyField[]): Int32Array {
  const { count } = rows;
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[i] = i;
  if (count <= FEW_ROWS) {
    insertRows(rows, key, order, 0, count, 0);
    return order;
  }
  let isSorted = true;
  for (let i = 1; i < count && isSorted; i++) isSorted = !isAfter(rows, i - 1, i, key, 0);
  if (!isSorted) new RowSort(rows, key, order).byField(0, count, 0);
  return order;
}

function isAfter(rows: RowArray, a: number, b: number, key: readonly KeyField[], from: number): boolean {
  return compareRows(rows.chunkOf(a), rows.offsetOf(a), rows.chunkOf(b), rows.offsetOf(b), key, from) > 0;
}

function insertRows(
  rows: RowArray,
  key: readonly KeyField[],
  order: Int32Array,
  low: number,
  high: number,
  field: number,
): void {
  for (let i = low + 1; i < high; i++) {
    const row = order[i];
    let j = i;
    for (; j > low && isAfter(rows, order[j - 1], row, key, field); j--) order[j] = order[j - 1];
    order[j] = row;
  }
}

function kindOf(value: Value): number {
  if (typeof value === 'number') return (value | 0) === value ? Kind.Int32 : Kind.Double;
  if (typeof value === 'string') return Kind.Text;
  if (value === null) return Kind.Null;
  if (typeof value === 'bigint') return Kind.BigInt;
  return value instanceof WholeReal ? Kind.Double : Kind.Blob;
}

/** Each method sorts `items` from `low` up to `high`, where the rows are equal on the fields before `field`. */
class RowSort extends WordSort {
  private readonly rows: RowArray;
  private readonly key: readonly KeyField[];

  constructor(rows: RowArray, key: readonly KeyField[], order: Int32Array) {
    super(order);
    this.rows = rows;
    this.key = key;
  }

  byField(low: number, high: number, field: number): void {
    if (field === this.key.length) return;
    const kinds = high - low <= FEW_ROWS || field >= MAX_RADIX_FIELDS ? Kind.Blob : this.kindsIn(low, high, field);
    if (kinds === Kind.Null) this.byField(low, high, field + 1);
    else if (kinds === Kind.Int32) this.byInt32(low, high, field);
    else if (kinds === Kind.Text) this.byText(low, high, field, 0);
    else if ((kinds & ~(Kind.Int32 | Kind.Double)) === 0) this.byDouble(low, high, field, 0);
    else if (kinds === Kind.Blob || (kinds & ~NUMBERS) === 0) this.byComparison(low, high, field);
    else this.byStorageClass(low, high, field);
  }

  private kindsIn(low: number, high: number, field: number): number {
    const { rows, items } = this;
    let kinds = 0;
    for (let i = low; i < high; i++) kinds |= kindOf(rows.field(items[i], field));
    return kinds;
  }

  private byStorageClass(low: number, high: number, field: number): void {
    const { rows, items, words } = this;
    const nullWord = this.key[field].nullsLarge ? 2 * Kind.Blob : 0;
    for (let i = low; i < high; i++) {
      const kind = kindOf(rows.field(items[i], field));
      words[i] = kind === Kind.Null ? nullWord : kind & NUMBERS ? Kind.Int32 : kind;
    }
    this.sortWords(low, high, field);
    for (let start = low, end = low; start < high; start = end) {
      end = this.endOfTie(start, high);
      this.byField(start, end, field);
    }
  }

  private byInt32(low: number, high: number, field: number): void {
    const { rows, items, words } = this;
    for (let i = low; i < high; i++) words[i] = (rows.field(items[i], field) as number) ^ 0x80000000;
    this.sortWords(low, high, field);
    if (field + 1 === this.key.length) return;
    for (let start = low, end = low; start < high; start = end) {
      end = this.endOfTie(start, high);
      if (end - start > 1) this.byField(start, end, field + 1);
    }
  }

  /** Doubles order as their bits do, once a negative's are all flipped and a positive's sign is. */
  private byDouble(low: number, high: number, field: number, offset: 0 | 4): void {
    const { rows, items, words } = this;
    for (let i = low; i < high; i++) {
      const value = rows.field(items[i], field) as number | WholeReal;
      const number = typeof value === 'number' ? value : value.value + 0; // adding 0 turns -0 into 0
      doubleBits.setFloat64(0, number);
      words[i] = doubleBits.getInt32(offset) ^ (number < 0 ? -1 : offset === 0 ? 1 << 31 : 0);
    }
    this.sortWords(low, high, field);
    for (let start = low, end = low; start < high; start = end) {
      end = this.endOfTie(start, high);
      if (end - start === 1) continue;
      if (offset === 0) this.byDouble(start, end, field, 4);
      else this.byField(start, end, field + 1);
    }
  }

  private byText(low: number, high: number, field: number, offset: number): void {
    if (high - low <= FEW_ROWS || offset >= MAX_TEXT_OFFSET || !this.makeTextWords(low, high, field, offset)) {
      this.byComparison(low, high, field);
      return;
    }
    this.sortWords(low, high, field);
    for (let start = low, end = low; start < high; start = end) {
      end = this.endOfTie(start, high);
      if (end - start === 1) continue;
      const hasEnded = (this.words[start] & 0xff) === (this.key[field].descending ? 0xff : 0);
      if (hasEnded) this.byField(start, end, field + 1);
      else this.byText(start, end, field, offset + 4);
    }
  }

  /** A word is four characters, with 0 past the end. Returns false where they do not fit that. */
  private makeTextWords(low: number, high: number, field: number, offset: number): boolean {
    const { rows, items, words } = this;
    const foldsCase = this.key[field].collation === NOCASE;
    if (!foldsCase && !this.key[field].collation.isBinary) return false;
    for (let i = low; i < high; i++) {
      const text = rows.field(items[i], field) as string;
      let word = 0;
      for (let at = offset, end = Math.min(offset + 4, text.length); at < end; at++) {
        let unit = text.charCodeAt(at);
        if (unit === 0 || unit > 0xff) return false;
        if (foldsCase && unit >= 0x41 && unit <= 0x5a) unit += 0x20;
        word |= unit << (24 - 8 * (at - offset));
      }
      words[i] = word;
    }
    return true;
  }

  private sortWords(low: number, high: number, field: number): void {
    const { words } = this;
    if (this.key[field].descending) for (let i = low; i < high; i++) words[i] = ~words[i];
    this.sort(low, high);
  }

  private byComparison(low: number, high: number, field: number): void {
    if (high - low <= FEW_ROWS) {
      insertRows(this.rows, this.key, this.items, low, high, field);
      return;
    }
    const { items, spareItems } = this;
    const middle = (low + high) >>> 1;
    this.byComparison(low, middle, field);
    this.byComparison(middle, high, field);
    if (!this.isAfter(items[middle - 1], items[middle], field)) return;
    for (let i = low; i < middle; i++) spareItems[i] = items[i];
    for (let left = low, right = middle, to = low; left < middle; to++) {
      const takesRight = right < high && this.isAfter(spareItems[left], items[right], field);
      items[to] = takesRight ? items[right++] : spareItems[left++];
    }
  }

  private isAfter(a: number, b: number, field: number): boolean {
    return isAfter(this.rows, a, b, this.key, field);
  }
}
