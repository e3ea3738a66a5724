import type { KeyField } from '../../storage/value/collation.ts';
import { spanOf, TextSpan, type ValueOrSpan } from '../../storage/value/text-span.ts';
import type { Value } from '../../storage/value/value.ts';
import { NO_VALUES, nulls } from '../runtime/registers.ts';
import { sortKeyFor } from './key-limit.ts';
import { valuesEnd, valuesStart } from './packed-row.ts';
import { PackedSorter } from './packed-sorter.ts';
import { RowArray } from './row-array.ts';
import { type RowFormat, TaggedFormat } from './row-format.ts';
import { compareRows, sortRows } from './sort-rows.ts';
import type { RowStore, StoreContext } from './store.ts';

/** How many rows beyond those to keep may gather before they are sorted and cut back. */
const MIN_SURPLUS = 64;
const NO_ORDER = new Int32Array(0);
/** The share of the budget that rows may fill as values, unless they are being cut back. */
const UNPACKED_SHARE = 1 / 512;

export interface SorterOptions {
  /** Fields that are never read back. */
  readonly unread?: readonly number[] | undefined;
  /** The form to pack rows in. With one, they can be read only through `pack`. */
  readonly format?: RowFormat | undefined;
}

/** Rows in key order, ties in the order they were added. It holds a few as values, and packs more into bytes. */
export class Sorter implements RowStore {
  values = NO_VALUES;
  at = 0;

  private readonly key: readonly KeyField[];
  private readonly context: StoreContext;
  private readonly options: SorterOptions;
  private rows: RowArray;
  private order: Int32Array = NO_ORDER;
  private position = 0;
  /** How many of the first rows are wanted, or -1 for all. */
  private keep = -1;
  /** A key that enough rows are known to be at or before. */
  private cutoff: Value[] | undefined = undefined;
  /** The first field of that key, where spans can be compared with it. */
  private cutoffText: TextSpan | undefined = undefined;
  private packed: PackedSorter | undefined = undefined;
  private lazyFormat: TaggedFormat | undefined = undefined;
  private unpacked = nulls(0);
  private isUnread: readonly boolean[] = [];

  constructor(key: readonly KeyField[], width: number, context: StoreContext, options: SorterOptions = {}) {
    this.options = options;
    this.key = key;
    this.context = context;
    this.rows = new RowArray(width);
  }

  private get tagged(): TaggedFormat {
    this.lazyFormat ??= new TaggedFormat(this.rows.width);
    return this.lazyFormat;
  }

  open(keep: Value = null): void {
    this.close();
    this.keep = typeof keep === 'number' && keep >= 0 && keep < 2 ** 30 ? Math.max(keep, 1) : -1;
  }

  rejects(key: readonly Value[]): boolean {
    return this.cutoff !== undefined && compareRows(key, 0, this.cutoff, 0, this.key) >= 0;
  }

  /** As `rejects`, but it may overwrite the array. */
  rejectsWithSpans(key: ValueOrSpan[]): boolean {
    if (this.cutoff === undefined) return false;
    const first = key[0];
    const order = first instanceof TextSpan && this.cutoffText !== undefined ? first.compareSpan(this.cutoffText) : 0;
    return order === 0 ? this.rejects(this.tagged.settle(key)) : order > 0 !== this.key[0].descending;
  }

  add(row: readonly Value[]): void {
    if (this.rejects(row)) return;
    if (this.packed !== undefined) this.packed.add(row, 0);
    else this.addValues(row);
  }

  /** As `add`, but it may overwrite the array. */
  addWithSpans(row: ValueOrSpan[]): void {
    if (this.packed !== undefined && this.cutoff === undefined) this.packed.add(row, 0);
    else this.add(this.tagged.settle(row));
  }

  first(): boolean {
    if (this.packed !== undefined) return this.packed.first() && this.unpack(this.packed);
    this.order = this.sort();
    this.position = -1;
    return this.next();
  }

  next(): boolean {
    if (this.packed !== undefined) return this.packed.next() && this.unpack(this.packed);
    if (++this.position >= this.order.length) return false;
    const row = this.order[this.position];
    this.values = this.rows.chunkOf(row);
    this.at = this.rows.offsetOf(row);
    return true;
  }

  /** Hands all its rows, and those to come, to a sorter of bytes. */
  pack(): PackedSorter {
    if (this.packed !== undefined) return this.packed;
    const { rows, options } = this;
    this.packed = new PackedSorter(sortKeyFor(rows, this.key), options.format ?? this.tagged, this.context);
    this.unpacked = nulls(rows.width);
    this.isUnread = this.unpacked.map((_, field) => options.unread?.includes(field) ?? false);
    for (let row = 0; row < rows.count; row++) this.packed.add(rows.chunkOf(row), rows.offsetOf(row));
    rows.clear();
    return this.packed;
  }

  close(): void {
    this.rows.clear();
    this.order = NO_ORDER;
    this.values = NO_VALUES;
    this.cutoff = this.cutoffText = undefined;
    if (this.packed === undefined) return;
    this.packed.close();
    this.packed = this.lazyFormat = undefined;
    this.unpacked.fill(null);
  }

  private addValues(row: readonly Value[]): void {
    const { rows, keep } = this;
    const count = rows.add(row, 0) + 1;
    if (keep >= 0 && count >= 2 * keep + MIN_SURPLUS) this.cutBack();
    else if (rows.bytes > this.context.storeBudget * (keep >= 0 ? 1 / 2 : UNPACKED_SHARE)) this.pack();
  }

  private sort(): Int32Array {
    this.context.watchdog.charge(this.rows.count);
    return sortRows(this.rows, this.key);
  }

  private cutBack(): void {
    const { rows, keep } = this;
    const order = this.sort();
    this.rows = new RowArray(rows.width);
    for (let i = 0; i < keep; i++) this.rows.add(rows.chunkOf(order[i]), rows.offsetOf(order[i]));
    this.cutoff = this.rows.chunkOf(keep - 1).slice(this.rows.offsetOf(keep - 1));
    const [first] = this.cutoff;
    this.cutoffText = typeof first === 'string' && this.key[0]?.collation.isBinary ? spanOf(first) : undefined;
  }

  private unpack({ buffer, row }: PackedSorter): true {
    this.tagged.read(buffer, valuesStart(buffer.view, row), valuesEnd(buffer.view, row), this.unpacked, this.isUnread);
    this.values = this.unpacked;
    this.at = 0;
    return true;
  }
}
