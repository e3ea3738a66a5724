// Values as the bytes of a temporary file. Records will not do, as they lose subtypes and unpaired surrogates. Each value
// is a tag byte and then its bytes, which for text and blobs follow a four-byte length.
import { allocateBytes, cloneBytes } from '../../storage/value/bytes.ts';
import { decodeText, writeText } from '../../storage/value/text-codec.ts';
import { type Value, WholeReal } from '../../storage/value/value.ts';
import { type Argument, Subtyped } from '../functions/definition.ts';

const Tag = { Null: 0, Int32: 1, Double: 2, WholeReal: 3, BigInt: 4, Utf8: 5, Utf16: 6, Blob: 7, Subtype: 8 } as const;
const LONGEST_FIXED = 9;
/** Up to this length, copying characters beats asking the host whether they are well formed. */
const SHORT_TEXT = 48;

/** Reads and writes at `at`, which it moves on. */
export class ValueBuffer {
  bytes: Uint8Array;
  at = 0;
  private view: DataView;

  constructor(capacity: number) {
    this.bytes = allocateBytes(capacity);
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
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

  private write(value: Argument): void {
    this.reserve(LONGEST_FIXED);
    const { view } = this;
    if (typeof value === 'string') this.writeString(value);
    else if (typeof value !== 'number') this.writeRare(value);
    else if ((value | 0) === value) view.setInt32(this.startValue(Tag.Int32, 4), value, true);
    else view.setFloat64(this.startValue(Tag.Double, 8), value, true);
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
    const start = this.at + 5;
    let bits = 0;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      bytes[start + i] = unit;
      bits |= unit;
    }
    if (bits < 0x80) this.view.setInt32(this.startValue(Tag.Utf8, 4 + text.length), text.length, true);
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

  private take(size: number): number {
    this.at += size;
    return this.at - size;
  }

  reserve(size: number): void {
    if (this.at + size <= this.bytes.length) return;
    const larger = allocateBytes(2 * this.at + size);
    larger.set(this.bytes.subarray(0, this.at));
    this.bytes = larger;
    this.view = new DataView(larger.buffer, larger.byteOffset);
  }

  read(): Value {
    const { view, bytes } = this;
    const tag = bytes[this.at++];
    if (tag === Tag.Null) return null;
    if (tag === Tag.Double) return view.getFloat64(this.take(8), true);
    if (tag === Tag.WholeReal) return new WholeReal(view.getFloat64(this.take(8), true));
    if (tag === Tag.BigInt) return view.getBigInt64(this.take(8), true);
    const word = view.getInt32(this.take(4), true);
    if (tag === Tag.Int32) return word;
    if (tag === Tag.Subtype) return new Subtyped(this.read(), word) as Argument as Value;
    const start = this.take(word);
    if (tag === Tag.Blob) return cloneBytes(bytes, start, this.at);
    return decodeText(bytes, start, this.at, tag === Tag.Utf8 ? 'UTF-8' : 'UTF-16le');
  }
}
