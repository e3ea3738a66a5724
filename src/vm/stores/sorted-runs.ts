// The external half of a sort: runs of packed rows, end to end in one file, and their merge.
import type { KeyField } from '../../storage/value/collation.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Vfs } from '../../storage/vfs/vfs.ts';
import { nulls } from '../runtime/registers.ts';
import { compareSortKeys, isKeyCut, keySize, keyWord, ROW_HEADER_SIZE, rowSize, unpackRow } from './packed-row.ts';
import type { RowFormat } from './row-format.ts';
import { compareRows } from './sort-rows.ts';
import { SpillFile } from './spill-file.ts';
import { ValueBuffer } from './value-buffer.ts';

const MAX_IO_SIZE = 128 * 1024;
const MIN_IO_SIZE = 2 * 1024;
/** What the runs share for their buffers. */
const MERGE_BYTES = 8 * 1024 * 1024;
const BATCH_ROWS = 32;

/** Sorted rows lie all over memory. This loop is tight enough for the processor to fetch a batch of them at once. */
function totalSize(view: DataView, order: Int32Array, start: number, end: number): number {
  let size = 0;
  for (let i = start; i < end; i++) size += rowSize(view, order[i]);
  return size;
}

export class RunReader {
  readonly buffer: ValueBuffer;
  /** Where the current row starts in the buffer. */
  row = 0;
  /** The first 53 bits of its key, or Infinity after the last row. */
  head = 0;

  private readonly file: SpillFile;
  private readonly end: number;
  private readonly readSize: number;
  /** Where the buffer's bytes lie in the file, and how many it has. */
  private position: number;
  private filled = 0;
  private size = 0;
  private key: readonly Value[] | undefined = undefined;

  constructor(file: SpillFile, start: number, end: number, readSize: number) {
    this.file = file;
    this.position = start;
    this.end = end;
    this.readSize = readSize;
    this.buffer = new ValueBuffer(readSize);
  }

  next(): void {
    this.row += this.size;
    this.key = undefined;
    if (this.position + this.row === this.end) {
      this.head = Infinity;
      this.size = 0;
      return;
    }
    this.require(ROW_HEADER_SIZE);
    this.size = rowSize(this.buffer.view, this.row);
    this.require(this.size);
    const { view } = this.buffer;
    const size = keySize(view, this.row);
    const low = size > 4 ? keyWord(view, this.row, 4) >>> 11 : 0;
    this.head = size > 0 ? (keyWord(view, this.row, 0) >>> 0) * 2 ** 21 + low : 0;
  }

  keyValues(format: RowFormat, count: number): readonly Value[] {
    this.key ??= unpackRow(this.buffer, this.row, format, nulls(count));
    return this.key;
  }

  private require(size: number): void {
    if (this.row + size <= this.filled) return;
    this.position += this.row;
    this.row = 0;
    this.filled = Math.min(Math.max(size, this.readSize), this.end - this.position);
    this.file.read(this.buffer, this.position, this.filled);
  }
}

export class SortedRuns {
  private readonly key: readonly KeyField[];
  private readonly format: RowFormat;
  private readonly file: SpillFile;
  private readonly buffer = new ValueBuffer(2 * MAX_IO_SIZE);
  private readonly ends: number[] = [];
  private readers: RunReader[] = [];
  /** A tournament between the runs. Node `i` has the run that lost there, and node 0 the winner. */
  private tree = new Int32Array(0);

  constructor(key: readonly KeyField[], format: RowFormat, vfs: Vfs) {
    this.key = key;
    this.format = format;
    this.file = new SpillFile(vfs);
  }

  /** `order` has the start of each row in `rows`. */
  add(rows: ValueBuffer, order: Int32Array): void {
    const { buffer, file } = this;
    for (let start = 0; start < order.length; start += BATCH_ROWS) {
      const end = Math.min(start + BATCH_ROWS, order.length);
      buffer.reserve(totalSize(rows.view, order, start, end));
      for (let i = start; i < end; i++) buffer.copy(rows, order[i], rowSize(rows.view, order[i]));
      if (buffer.at >= MAX_IO_SIZE) file.append(buffer);
    }
    file.append(buffer);
    this.ends.push(file.size);
  }

  /** Gives the run that is on the least row. */
  first(): RunReader | undefined {
    const { ends } = this;
    const readSize = Math.max(MIN_IO_SIZE, Math.min(Math.floor(MERGE_BYTES / ends.length), MAX_IO_SIZE));
    this.readers = ends.map((end, i) => new RunReader(this.file, i === 0 ? 0 : ends[i - 1], end, readSize));
    for (const reader of this.readers) reader.next();
    this.tree = new Int32Array(ends.length);
    return this.crown(this.play(1));
  }

  next(): RunReader | undefined {
    const { tree } = this;
    let winner = tree[0];
    this.readers[winner].next();
    for (let node = (winner + tree.length) >> 1; node > 0; node >>= 1) {
      const rival = tree[node];
      // All ones if the rival wins. The outcome is a coin toss, so a branch on it would be mispredicted.
      const swap = (winner ^ rival) & -this.rivalWins(rival, winner);
      tree[node] = rival ^ swap;
      winner ^= swap;
    }
    return this.crown(winner);
  }

  close(): void {
    this.file.close();
  }

  /** Plays every match beneath a node, and returns the winner. */
  private play(node: number): number {
    const { tree } = this;
    if (node >= tree.length) return node - tree.length;
    const [left, right] = [this.play(2 * node), this.play(2 * node + 1)];
    const winner = this.rivalWins(right, left) ? right : left;
    tree[node] = left + right - winner;
    return winner;
  }

  private crown(winner: number): RunReader | undefined {
    this.tree[0] = winner;
    const reader = this.readers[winner];
    return reader.head === Infinity ? undefined : reader;
  }

  /** 1 or 0. A tie goes to the earlier run. */
  private rivalWins(rival: number, winner: number): number {
    const a = this.readers[rival];
    const b = this.readers[winner];
    return a.head !== b.head ? +(a.head < b.head) : +((this.compareRows(a, b) || rival - winner) < 0);
  }

  private compareRows(a: RunReader, b: RunReader): number {
    if (a.head === Infinity) return 0;
    const order = compareSortKeys(a.buffer.view, a.row, b.buffer.view, b.row);
    if (order !== 0 || !isKeyCut(a.buffer.view, a.row)) return order;
    const { format, key } = this;
    return compareRows(a.keyValues(format, key.length), 0, b.keyValues(format, key.length), 0, key);
  }
}
