import { SqliteError } from '../../../error.ts';
import { DEFAULT_LIMITS } from '../../../limits.ts';
import { decodeUtf8, writeText } from '../../../storage/value/text-codec.ts';

const INITIAL_SIZE = 1024;
/** Past this size, the room is given back at the next use. */
const RETAINED_SIZE = 1 << 20;

/** Bytes that grow. Each module keeps one for all its calls, as no JSON function calls back into SQL. */
export class ByteBuffer {
  bytes = new Uint8Array(INITIAL_SIZE);
  length = 0;

  clear(): void {
    this.length = 0;
    if (this.bytes.length > RETAINED_SIZE) this.bytes = new Uint8Array(INITIAL_SIZE);
  }

  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    if (this.length > DEFAULT_LIMITS.length) throw new SqliteError('SQLITE_TOOBIG');
    const larger = new Uint8Array(Math.max(this.length + count, this.bytes.length * 2));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
  }

  push(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  append(source: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    const { bytes, length } = this;
    if (end - start > 64) bytes.set(source.subarray(start, end), length);
    else for (let i = start; i < end; i++) bytes[length + i - start] = source[i];
    this.length += end - start;
  }

  appendText(text: string): void {
    this.reserve(text.length * 3);
    this.length = writeText(text, this.bytes, this.length, 'UTF-8');
  }

  toBytes(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }

  toText(): string {
    return decodeUtf8(this.bytes, 0, this.length);
  }
}
