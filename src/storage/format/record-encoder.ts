// Builds records (see record.ts for the layout) in reusable space, in one pass over the values.
import { SqliteError } from '../../error.ts';
import { DEFAULT_LIMITS } from '../../limits.ts';
import { allocateBytes, copyBytes, copyViewed, viewOf } from '../value/bytes.ts';
import { textByteLength, writeText } from '../value/text-codec.ts';
import { TextSpan, type ValueOrSpan } from '../value/text-span.ts';
import { type TextEncoding, WholeReal } from '../value/value.ts';
import { recordHeaderSize, serialTypeSize } from './record.ts';
import { varintLength, writeVarint } from './varint.ts';

const USUAL_CAPACITY = 4096;
const KEPT_CAPACITY = 1 << 20;
/** A serial type is below 2^32, so its varint has at most five bytes. */
const MAX_TYPE_LENGTH = 5;

/** Records of these sizes are copied through a view that is kept, as that is several times faster than a loop. */
const MIN_VIEWED_SIZE = 16;
const MAX_VIEWED_SIZE = 512;

/** After `encode`, the record is the `size` bytes of `bytes` from `start`, until the next call. */
export class RecordEncoder {
  bytes = allocateBytes(USUAL_CAPACITY);
  view = viewOf(this.bytes);
  start = 0;
  size = 0;
  encoding: TextEncoding = 'UTF-8';
  /** Whether 0 and 1 may be stored in no bytes, which needs schema format 4. */
  hasConstantTypes = true;
  /** A longer record is SQLITE_TOOBIG. */
  maxSize: number = DEFAULT_LIMITS.length;
  private types = new Int32Array(64);
  /** By size: a view of `bytes`, and where it starts. */
  private readonly views: (Uint8Array | undefined)[] = new Array(MAX_VIEWED_SIZE).fill(undefined);
  private readonly viewStarts = new Int32Array(MAX_VIEWED_SIZE);

  /** The values go after a gap that fits any header; the header then goes at the end of that gap. */
  encode(values: readonly ValueOrSpan[], count: number = values.length): void {
    const bodyStart = (count + 1) * MAX_TYPE_LENGTH;
    if (count > this.types.length) this.types = new Int32Array(count);
    const types = this.types;
    let at = bodyStart;
    let typesSize = count;
    for (let i = 0; i < count; i++) {
      const value = values[i];
      if (at + 8 > this.bytes.length) this.grow(at, 8);
      let type: number;
      if (typeof value === 'number') type = this.writeNumber(value, at);
      else if (typeof value === 'string') type = this.writeString(value, at);
      else if (value instanceof TextSpan) type = this.writeSpan(value, at);
      else type = value === null ? 0 : this.writeRare(value, at);
      types[i] = type;
      if (type >= 0x80) typesSize += varintLength(type) - 1;
      at += serialTypeSize(type);
    }
    const headerSize = recordHeaderSize(typesSize);
    const bytes = this.bytes;
    this.start = bodyStart - headerSize;
    this.size = at - this.start;
    if (this.size > this.maxSize) throw new SqliteError('SQLITE_TOOBIG');
    let typeAt = writeVarint(bytes, this.start, headerSize);
    if (typesSize === count) for (let i = 0; i < count; i++) bytes[typeAt + i] = types[i];
    else for (let i = 0; i < count; i++) typeAt = writeVarint(bytes, typeAt, types[i]);
  }

  /** Copies a stretch of `bytes` to another array. */
  copyOut(start: number, size: number, target: Uint8Array, at: number): void {
    if (size < MIN_VIEWED_SIZE || size >= MAX_VIEWED_SIZE) {
      copyBytes(this.bytes, start, size, target, at);
      return;
    }
    let view = this.views[size];
    if (view === undefined || this.viewStarts[size] !== start) {
      view = new Uint8Array(this.bytes.buffer, this.bytes.byteOffset + start, size);
      this.views[size] = view;
      this.viewStarts[size] = start;
    }
    target.set(view, at);
  }

  /** Gives back the space that a huge record needed. */
  trim(): void {
    if (this.bytes.length > KEPT_CAPACITY) this.moveTo(allocateBytes(USUAL_CAPACITY));
  }

  private moveTo(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.view = viewOf(bytes);
    this.views.fill(undefined);
  }

  // Each writer below returns the serial type of what it wrote. One for numbers may use all of the eight bytes at `at`.

  private writeNumber(value: number, at: number): number {
    const small = value | 0;
    if (small !== value) return this.writeWideNumber(value, at);
    if (small >>> 1 === 0 && this.hasConstantTypes) return 8 + small;
    const magnitude = small < 0 ? ~small : small;
    const size = magnitude < 0x8000 ? (magnitude < 0x80 ? 1 : 2) : magnitude < 0x800000 ? 3 : 4;
    this.view.setInt32(at, small << (32 - 8 * size));
    return size;
  }

  private writeWideNumber(value: number, at: number): number {
    if (!Number.isSafeInteger(value)) return this.writeDouble(value, at);
    const { view } = this;
    const high = Math.floor(value / 0x100000000);
    const fitsSixBytes = value >= -(2 ** 47) && value < 2 ** 47;
    view.setInt32(at, fitsSixBytes ? high << 16 : high);
    view.setInt32(at + (fitsSixBytes ? 2 : 4), value | 0);
    return fitsSixBytes ? 5 : 6;
  }

  private writeDouble(value: number, at: number): number {
    this.view.setFloat64(at, value);
    return 7;
  }

  private writeString(text: string, at: number): number {
    if (at + 3 * text.length > this.bytes.length) this.grow(at, textByteLength(text, this.encoding));
    return 13 + 2 * (writeText(text, this.bytes, at, this.encoding) - at);
  }

  private writeSpan(span: TextSpan, at: number): number {
    if (this.encoding !== 'UTF-8') return this.writeString(span.text(), at);
    const length = span.end - span.start;
    if (at + length > this.bytes.length) this.grow(at, length);
    copyViewed(span, span.start, length, this, at);
    return 13 + 2 * length;
  }

  private writeRare(value: bigint | Uint8Array | WholeReal, at: number): number {
    if (value instanceof WholeReal) return this.writeDouble(value.value, at);
    if (typeof value === 'bigint') {
      this.view.setBigInt64(at, value);
      return 6;
    }
    this.grow(at, value.length);
    this.bytes.set(value, at);
    return 12 + 2 * value.length;
  }

  /** Makes room for `more` bytes after the first `used`. */
  private grow(used: number, more: number): void {
    if (used + more <= this.bytes.length) return;
    if (more > this.maxSize || used > DEFAULT_LIMITS.length) throw new SqliteError('SQLITE_TOOBIG');
    const larger = allocateBytes(2 * used + more + USUAL_CAPACITY);
    copyBytes(this.bytes, 0, Math.min(used, this.bytes.length), larger, 0);
    this.moveTo(larger);
  }
}
