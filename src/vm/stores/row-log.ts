// Rows in the order they were added, read by position. They are kept in blocks, which go to a file past the budget.
import type { Value } from '../../storage/value/value.ts';
import type { Vfs } from '../../storage/vfs/vfs.ts';
import { NO_VALUES, nulls } from '../runtime/registers.ts';
import { SpillFile } from './spill-file.ts';
import { appendRow } from './store.ts';
import { ValueBuffer } from './value-buffer.ts';

/** Each reader holds one block in memory. */
const BLOCK_BYTES = 64 * 1024;

interface Extent {
  readonly position: number;
  readonly size: number;
}

interface Block {
  readonly start: number;
  readonly end: number;
  readonly bytes: number;
  readonly content: Value[] | Extent;
}

export class RowLog {
  readonly width: number;
  count = 0;
  /** The rows from `tailStart` on, which are not in a block yet. */
  tail = nulls(0);
  tailStart = 0;

  private readonly vfs: Vfs;
  private readonly budget: number;
  private blocks: Block[] = [];
  private tailBytes = 0;
  private heldBytes = 0;
  private spill: { readonly file: SpillFile; readonly buffer: ValueBuffer } | undefined = undefined;

  constructor(width: number, vfs: Vfs, budget: number) {
    this.width = width;
    this.vfs = vfs;
    this.budget = budget;
  }

  add(source: readonly Value[], at: number): void {
    if (this.tailBytes >= BLOCK_BYTES) this.seal();
    this.tailBytes += appendRow(this.tail, source, at, this.width);
    this.count++;
  }

  /** Its readers must be reset. */
  clear(): void {
    if (this.count === 0) return;
    if (this.blocks.length > 0) this.blocks = [];
    this.tail = nulls(0);
    this.count = this.tailStart = this.tailBytes = this.heldBytes = 0;
    this.spill?.file.close();
    this.spill = undefined;
  }

  /** Frees the blocks that end at or before this position. */
  discardBefore(position: number): void {
    while (this.blocks.length > 0 && this.blocks[0].end <= position) {
      if (Array.isArray(this.blocks[0].content)) this.heldBytes -= this.blocks[0].bytes;
      this.blocks.shift();
    }
  }

  blockAt(position: number): Block {
    let low = 0;
    for (let high = this.blocks.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.blocks[middle].end <= position) low = middle + 1;
      else high = middle;
    }
    return this.blocks[low];
  }

  load({ content }: Block): Value[] {
    if (Array.isArray(content)) return content;
    const { file, buffer } = this.openSpill();
    const values = nulls(0);
    file.read(buffer, content.position, content.size);
    for (buffer.readLength(); buffer.at < content.size; ) values.push(buffer.read());
    return values;
  }

  private seal(): void {
    const fits = this.heldBytes + this.tailBytes <= this.budget;
    const content = fits ? this.tail : this.store(this.tail);
    this.blocks.push({ start: this.tailStart, end: this.count, bytes: this.tailBytes, content });
    if (fits) this.heldBytes += this.tailBytes;
    this.tail = nulls(0);
    this.tailStart = this.count;
    this.tailBytes = 0;
  }

  private store(values: readonly Value[]): Extent {
    const { file, buffer } = this.openSpill();
    buffer.at = 0;
    buffer.writeRow(values, 0, values.length);
    const extent = { position: file.size, size: buffer.at };
    file.append(buffer);
    return extent;
  }

  private openSpill(): { file: SpillFile; buffer: ValueBuffer } {
    this.spill ??= { file: new SpillFile(this.vfs), buffer: new ValueBuffer(BLOCK_BYTES) };
    return this.spill;
  }
}

/** A place in a log. Field `i` of the row there is `values[at + i]`. */
export class LogReader {
  values: readonly Value[] = NO_VALUES;
  at = 0;

  private readonly log: RowLog;
  private start = 0;
  private end = 0;

  constructor(log: RowLog) {
    this.log = log;
  }

  moveTo(position: number): void {
    if (position >= this.end || position < this.start) this.loadBlock(position);
    this.at = (position - this.start) * this.log.width;
  }

  fieldAt(position: number, field: number): Value {
    this.moveTo(position);
    return this.values[this.at + field];
  }

  reset(): void {
    this.values = NO_VALUES;
    this.start = this.end = 0;
  }

  private loadBlock(position: number): void {
    const { log } = this;
    if (position >= log.tailStart) {
      this.values = log.tail;
      this.start = log.tailStart;
      this.end = log.count;
    } else {
      const block = log.blockAt(position);
      this.values = log.load(block);
      this.start = block.start;
      this.end = block.end;
    }
  }
}
