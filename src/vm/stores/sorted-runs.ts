// The external half of a sort. Runs lie end to end in one file, each row after its length in four bytes. The merge
// decodes one row of each run at a time, so that its values die young and the heap does not grow.
import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Vfs } from '../../storage/vfs/vfs.ts';
import { nulls } from '../runtime/registers.ts';
import { Heap } from './heap.ts';
import type { RowArray } from './row-array.ts';
import { compareRows } from './sort-rows.ts';
import { SpillFile } from './spill-file.ts';
import { ValueBuffer } from './value-buffer.ts';

const LENGTH_SIZE = 4;
const MAX_IO_SIZE = 64 * 1024;
const MIN_IO_SIZE = 2 * 1024;
/** What the runs share for their buffers. */
const MERGE_BYTES = 8 * 1024 * 1024;
const BATCH_ROWS = 32;

/** Sorted rows lie all over memory. This loop is tight enough for the processor to fetch a batch of them at once. */
function textLength(rows: RowArray, order: Int32Array, start: number, end: number): number {
  let length = 0;
  for (let field = 0; field < rows.width; field++) {
    for (let i = start; i < end; i++) {
      const value = rows.field(order[i], field);
      if (typeof value === 'string') length += value.length;
    }
  }
  return length;
}

class RunReader {
  readonly row: Value[];
  /** Also tells which of two runs came first. */
  readonly end: number;

  private readonly file: SpillFile;
  private readonly buffer: ValueBuffer;
  private readonly readSize: number;
  /** Where the buffer's bytes lie in the file, and how many it has. */
  private position: number;
  private filled = 0;

  constructor(file: SpillFile, start: number, end: number, width: number, readSize: number) {
    this.file = file;
    this.position = start;
    this.end = end;
    this.row = nulls(width);
    this.readSize = readSize;
    this.buffer = new ValueBuffer(readSize);
  }

  next(): boolean {
    const { buffer, row } = this;
    if (this.position + buffer.at === this.end) return false;
    this.require(LENGTH_SIZE);
    this.require(buffer.readLength());
    for (let i = 0; i < row.length; i++) row[i] = buffer.read();
    return true;
  }

  private require(size: number): void {
    if (this.buffer.at + size <= this.filled) return;
    this.position += this.buffer.at;
    this.filled = Math.min(Math.max(size, this.readSize), this.end - this.position);
    this.file.read(this.buffer, this.position, this.filled);
  }
}

export class SortedRuns {
  private readonly width: number;
  private readonly file: SpillFile;
  private readonly buffer = new ValueBuffer(2 * MAX_IO_SIZE);
  private readonly ends: number[] = [];
  private readonly merge: Heap<RunReader>;

  constructor(key: readonly KeyField[], width: number, vfs: Vfs) {
    this.width = width;
    this.file = new SpillFile(vfs);
    this.merge = new Heap((a, b) => (compareRows(a.row, 0, b.row, 0, key) || a.end - b.end) < 0);
  }

  add(rows: RowArray, order: Int32Array): void {
    const { buffer, file } = this;
    for (let start = 0; start < order.length; start += BATCH_ROWS) {
      const end = Math.min(start + BATCH_ROWS, order.length);
      buffer.reserve(Math.min(textLength(rows, order, start, end), MAX_IO_SIZE));
      for (let i = start; i < end; i++) {
        buffer.writeRow(rows.chunkOf(order[i]), rows.offsetOf(order[i]), this.width);
        if (buffer.at >= MAX_IO_SIZE) file.append(buffer);
      }
    }
    file.append(buffer);
    this.ends.push(file.size);
  }

  /** Gives the least row, which holds until the next call. */
  first(): readonly Value[] | undefined {
    const { ends, merge } = this;
    const readSize = Math.max(MIN_IO_SIZE, Math.min(Math.floor(MERGE_BYTES / ends.length), MAX_IO_SIZE));
    merge.items.length = 0;
    for (const [i, end] of ends.entries()) {
      const reader = new RunReader(this.file, i === 0 ? 0 : ends[i - 1], end, this.width, readSize);
      if (reader.next()) merge.push(reader);
    }
    return merge.top?.row;
  }

  next(): readonly Value[] | undefined {
    const { merge } = this;
    const reader = merge.top;
    if (reader?.next()) merge.replaceTop(reader);
    else merge.removeTop();
    return merge.top?.row;
  }

  close(): void {
    this.file.close();
  }
}
