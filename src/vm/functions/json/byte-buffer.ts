import { SqliteError } from '../../../error.ts';
import { DEFAULT_LIMITS } from '../../../limits.ts';
import { allocateBytes, copyBytes } from '../../../storage/value/bytes.ts';
import { decodeUtf8, writeText } from '../../../storage/value/text-codec.ts';

const INITIAL_SIZE = 1024;
/** Past this size, the room is given back at the next use. */
const RETAINED_SIZE = 1 << 20;

const SLAB_SIZE = 1 << 16;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/** Zeroed bytes that share a buffer with others, which costs a tenth as much. They must be copied to become a BLOB. */
export function borrowBytes(size: number): Uint8Array {
  if (size > SLAB_SIZE / 4) return new Uint8Array(size);
  if (slabUsed + size > slab.byteLength) {
    slab = new ArrayBuffer(SLAB_SIZE);
    slabUsed = 0;
  }
  slabUsed += size;
  return new Uint8Array(slab, slabUsed - size, size);
}

/** Bytes that grow. Each module keeps one for all its calls, as no JSON function calls back into SQL. */
export class ByteBuffer {
  bytes = allocateBytes(INITIAL_SIZE);
  length = 0;

  clear(): void {
    this.length = 0;
    if (this.bytes.length > RETAINED_SIZE) this.bytes = allocateBytes(INITIAL_SIZE);
  }

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    if (this.length > DEFAULT_LIMITS.length) throw new SqliteError('SQLITE_TOOBIG');
    const larger = allocateBytes(Math.max(this.length + count, this.bytes.length * 2));
    copyBytes(this.bytes, 0, this.length, larger, 0);
    this.bytes = larger;
  }

  push(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  append(source: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    copyBytes(source, start, end - start, this.bytes, this.length);
    this.length += end - start;
  }

  appendText(text: string): void {
    this.reserve(text.length * 3);
    this.length = writeText(text, this.bytes, this.length, 'UTF-8');
  }

  toBytes(): Uint8Array {
    const bytes = borrowBytes(this.length);
    copyBytes(this.bytes, 0, this.length, bytes, 0);
    return bytes;
  }

  toText(): string {
    return decodeUtf8(this.bytes, 0, this.length);
  }
}
