// Values as the bytes of a store. Records will not do, as they lose subtypes and unpaired surrogates. Each value
// is a tag byte and then its bytes, which for text and blobs follow a four-byte length. A short text's length is in its tag.
import { allocateBytes, cloneBytes, copyViewed, type ViewedBytes, viewOf } from '../../storage/value/bytes.ts';
import { decodeText, writeText } from '../../storage/value/text-codec.ts';
import { TextSpan } from '../../storage/value/text-span.ts';
import { type Value, WholeReal } from '../../storage/value/value.ts';
import { type Argument, Subtyped } from '../functions/definition.ts';

const Tag = { Null: 0, Int32: 1, Double: 2, WholeReal: 3, BigInt: 4, Utf8: 5, Utf16: 6, Blob: 7, Subtype: 8 } as const;
/** This tag plus n is UTF-8 text of n bytes. */
const SHORT_UTF8 = 16;
const LONGEST_FIXED = 9;
/** Up to this length, copying characters beats asking the host whether they are well formed. */
const SHORT_TEXT = 48;

/** Reads and writes at `at`, which it moves on. */
export class ValueBuffer {
  bytes: Uint8Array;
  at = 0;
  view: DataView;

  constructor(capacity: number) {
    this.bytes = allocateBytes(capacity);
    this.view = viewOf(this.bytes);
  }

  /** Writes the values after their length in bytes. */
  writeRow(values: readonly Value[], at: number, count: number): void {
    this.reserve(4);
    const lengthAt = this.take(4);
    for (let i = 0; i < count; i++) this.write(values[at + i]);
    this.view.setInt32(lengthAt, this.at - lengthAt - 4, true);
  }

  readLength(): number {
    return this.view.getInt32(this.take(4), true);
  }

  write(value: Argument | TextSpan): void {
    this.reserve(LONGEST_FIXED);
    if (typeof value === 'number') {
      if ((value | 0) === value) this.view.setInt32(this.startValue(Tag.Int32, 4), value, true);
      else this.view.setFloat64(this.startValue(Tag.Double, 8), value, true);
    } else if (typeof value === 'string') this.writeString(value);
    else if (value instanceof TextSpan) this.writeSpan(value);
    else this.writeRare(value);
  }

  /** There must be room. */
  copy(source: ViewedBytes, start: number, size: number): void {
    copyViewed(source, start, size, this, this.take(size));
  }

  private writeSpan(span: TextSpan): void {
    const length = span.end - span.start;
    this.reserve(5 + length);
    if (length <= 0xff - SHORT_UTF8) this.startValue(SHORT_UTF8 + length, 0);
    else this.view.setInt32(this.startValue(Tag.Utf8, 4), length, true);
    this.copy(span, span.start, length);
  }

  private writeString(text: string): void {
    this.reserve(5 + 3 * text.length);
    if (text.length <= SHORT_TEXT && this.writeAscii(text)) return;
    const isUtf8 = text.isWellFormed();
    const lengthAt = this.startValue(isUtf8 ? Tag.Utf8 : Tag.Utf16, 4);
    const start = this.at;
    this.at = writeText(text, this.bytes, start, isUtf8 ? 'UTF-8' : 'UTF-16le');
    this.view.setInt32(lengthAt, this.at - start, true);
  }

  /** Returns false, having kept nothing, for any other text. */
  private writeAscii(text: string): boolean {
    const { bytes } = this;
    const start = this.at + 1;
    let bits = 0;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      bytes[start + i] = unit;
      bits |= unit;
    }
    if (bits < 0x80) this.startValue(SHORT_UTF8 + text.length, text.length);
    return bits < 0x80;
  }

  private writeRare(value: Exclude<Argument, number | string>): void {
    if (value === null) this.startValue(Tag.Null, 0);
    else if (value instanceof WholeReal) this.view.setFloat64(this.startValue(Tag.WholeReal, 8), value.value, true);
    else if (typeof value === 'bigint') this.view.setBigInt64(this.startValue(Tag.BigInt, 8), value, true);
    else if (value instanceof Subtyped) {
      this.view.setInt32(this.startValue(Tag.Subtype, 4), value.subtype, true);
      this.write(value.value);
    } else {
      this.reserve(5 + value.length);
      const lengthAt = this.startValue(Tag.Blob, 4 + value.length);
      this.view.setInt32(lengthAt, value.length, true);
      this.bytes.set(value, lengthAt + 4);
    }
  }

  /** Writes a tag, and returns where the `size` bytes after it go. */
  private startValue(tag: number, size: number): number {
    this.bytes[this.at++] = tag;
    return this.take(size);
  }

  /** Moves past so many bytes, and returns where they start. */
  take(size: number): number {
    this.at += size;
    return this.at - size;
  }

  reserve(size: number): void {
    if (this.at + size > this.bytes.length) this.grow(size);
  }

  private grow(size: number): void {
    const larger = allocateBytes(2 * this.at + size);
    larger.set(this.bytes.subarray(0, this.at));
    this.bytes = larger;
    this.view = viewOf(larger);
  }

  /** If the next value is UTF-8 text, moves to its first byte. Otherwise it stays, and returns -1. */
  readTextLength(): number {
    const tag = this.bytes[this.at];
    if (tag < SHORT_UTF8 && tag !== Tag.Utf8) return -1;
    this.at++;
    return tag === Tag.Utf8 ? this.readLength() : tag - SHORT_UTF8;
  }

  read(): Value {
    const tag = this.bytes[this.at++];
    if (tag === Tag.Int32) return this.view.getInt32(this.take(4), true);
    return tag === Tag.Double ? this.view.getFloat64(this.take(8), true) : this.readOther(tag);
  }

  private readOther(tag: number): Value {
    const { view, bytes } = this;
    if (tag >= SHORT_UTF8) return decodeText(bytes, this.take(tag - SHORT_UTF8), this.at, 'UTF-8');
    if (tag === Tag.Null) return null;
    if (tag === Tag.WholeReal) return new WholeReal(view.getFloat64(this.take(8), true));
    if (tag === Tag.BigInt) return view.getBigInt64(this.take(8), true);
    const word = view.getInt32(this.take(4), true);
    if (tag === Tag.Subtype) return new Subtyped(this.read(), word) as Argument as Value;
    const start = this.take(word);
    if (tag === Tag.Blob) return cloneBytes(bytes, start, this.at);
    return decodeText(bytes, start, this.at, tag === Tag.Utf8 ? 'UTF-8' : 'UTF-16le');
  }
}
