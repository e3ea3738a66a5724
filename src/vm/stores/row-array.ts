import type { Value } from '../../storage/value/value.ts';
import { nulls } from '../runtime/registers.ts';
import { footprint } from './store.ts';

/** V8 gives a longer array pages of its own, and growing one costs ten times as much for each value. */
const MAX_CHUNK_VALUES = 4096;

/** Rows of one width in memory, numbered from 0. Field `i` of a row is `chunkOf(row)[offsetOf(row) + i]`. */
export class RowArray {
  readonly width: number;
  count = 0;
  /** Roughly the heap that the rows take. */
  bytes = 0;

  private chunks: Value[][] = [nulls(0)];
  private readonly shift: number;
  private readonly mask: number;

  constructor(width: number) {
    this.width = width;
    this.shift = 31 - Math.clz32(Math.max(1, MAX_CHUNK_VALUES / Math.max(1, width)));
    this.mask = (1 << this.shift) - 1;
  }

  chunkOf(row: number): Value[] {
    return this.chunks[row >> this.shift];
  }

  offsetOf(row: number): number {
    return (row & this.mask) * this.width;
  }

  field(row: number, field: number): Value {
    return this.chunks[row >> this.shift][(row & this.mask) * this.width + field];
  }

  /** Returns the number of the new row. */
  add(source: readonly Value[], at: number): number {
    const { width, count } = this;
    if (count >> this.shift === this.chunks.length) this.chunks.push(nulls(width << this.shift));
    const chunk = this.chunkOf(count);
    const offset = this.offsetOf(count);
    let bytes = 0;
    for (let i = 0; i < width; i++) {
      const value = source[at + i];
      chunk[offset + i] = value;
      bytes += footprint(value);
    }
    this.bytes += bytes;
    return this.count++;
  }

  clear(): void {
    if (this.count === 0) return;
    this.chunks = [nulls(0)];
    this.count = this.bytes = 0;
  }
}
