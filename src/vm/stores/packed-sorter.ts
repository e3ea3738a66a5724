import type { ValueOrSpan } from '../../storage/value/text-span.ts';
import type { Value } from '../../storage/value/value.ts';
import { unpackRow } from './packed-row.ts';
import { PackedRun } from './packed-run.ts';
import type { RowFormat } from './row-format.ts';
import type { SortKey } from './sort-key.ts';
import { type RunReader, SortedRuns } from './sorted-runs.ts';
import type { StoreContext } from './store.ts';
import type { ValueBuffer } from './value-buffer.ts';

/** A run gets this share of the budget. A longer one sorts more slowly, as it outgrows the processor's cache. */
const RUN_SHARE = 1 / 8;

/** Sorts many rows as bytes. It writes sorted runs to a file, and merges them, unless all fit in one. */
export class PackedSorter {
  /** The current row starts at `row` in `buffer`. */
  buffer: ValueBuffer;
  row = 0;

  private readonly key: SortKey;
  private readonly format: RowFormat;
  private readonly context: StoreContext;
  private readonly run: PackedRun;
  private spilled: SortedRuns | undefined = undefined;
  private order: Int32Array = new Int32Array(0);
  private position = 0;
  private runBytes: number;

  constructor(key: SortKey, format: RowFormat, context: StoreContext) {
    this.key = key;
    this.format = format;
    this.context = context;
    this.runBytes = RUN_SHARE * context.storeBudget;
    this.run = new PackedRun(key, format);
    this.buffer = this.run.buffer;
  }

  add(row: readonly ValueOrSpan[], from: number): void {
    this.run.add(row, from);
    if (this.run.bytes > this.runBytes) this.endRun();
  }

  first(): boolean {
    if (this.spilled !== undefined) {
      this.spill(this.spilled);
      return this.show(this.spilled.first());
    }
    this.order = this.sort();
    this.position = 0;
    return this.next();
  }

  next(): boolean {
    if (this.spilled !== undefined) return this.show(this.spilled.next());
    if (this.position === this.order.length) return false;
    this.row = this.order[this.position++];
    return true;
  }

  /** Fills `values` with the current row's first fields. */
  read(values: Value[]): void {
    unpackRow(this.buffer, this.row, this.format, values);
  }

  close(): void {
    this.run.release();
    this.spilled?.close();
  }

  private sort(): Int32Array {
    this.context.watchdog.charge(this.run.count);
    return this.run.sort();
  }

  /** Where there can be no temporary file, a sort within the budget still succeeds. */
  private endRun(): void {
    const { storeBudget, vfs } = this.context;
    try {
      this.spilled ??= new SortedRuns(this.key.fields, this.format, vfs);
    } catch (error) {
      if (this.runBytes === storeBudget) throw error;
      this.runBytes = storeBudget;
      return;
    }
    this.spill(this.spilled);
  }

  private spill(runs: SortedRuns): void {
    runs.add(this.run.buffer, this.sort());
    this.run.clear();
  }

  private show(reader: RunReader | undefined): boolean {
    if (reader === undefined) return false;
    this.buffer = reader.buffer;
    this.row = reader.row;
    return true;
  }
}
