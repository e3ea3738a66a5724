import { NO_BYTES, viewOf } from './bytes.ts';
import { BINARY } from './collation.ts';
import { decodeUtf8 } from './text-codec.ts';
import type { Value } from './value.ts';

export type ValueOrSpan = Value | TextSpan;

const NO_VIEW = viewOf(NO_BYTES);

/**
 * A column's UTF-8 text where it lies on its page. Compiled code holds one in place of a string that it would only
 * compare, search or copy, since making the string costs more than that. It is reused for the next row.
 */
export class TextSpan {
  bytes = NO_BYTES;
  start = 0;
  end = 0;
  private viewed = NO_BYTES;
  private lastView = NO_VIEW;

  moveTo(bytes: Uint8Array, start: number, length: number): this {
    this.bytes = bytes;
    this.start = start;
    this.end = start + length;
    return this;
  }

  /** A view of `bytes`, for reading words. Rows come a page at a time, so it is seldom made anew. */
  get view(): DataView {
    if (this.viewed !== this.bytes) {
      this.viewed = this.bytes;
      this.lastView = viewOf(this.bytes);
    }
    return this.lastView;
  }

  text(): string {
    return decodeUtf8(this.bytes, this.start, this.end);
  }

  /** Negative, zero or positive, by the BINARY collation. */
  compare(other: string): number {
    const { bytes, start } = this;
    const length = this.end - start;
    const shared = Math.min(length, other.length);
    for (let i = 0; i < shared; i++) {
      const byte = bytes[start + i];
      const unit = other.charCodeAt(i);
      if (byte >= 0x80 && unit >= 0x80) return BINARY['UTF-8'].compare(this.text(), other);
      if (byte !== unit) return byte - unit;
    }
    return length - other.length;
  }

  compareSpan(other: TextSpan): number {
    const { bytes, start } = this;
    const length = this.end - start;
    const otherLength = other.end - other.start;
    for (let i = 0, shared = Math.min(length, otherLength); i < shared; i++) {
      const byte = bytes[start + i];
      const otherByte = other.bytes[other.start + i];
      if (byte >= 0x80 && otherByte >= 0x80) return this.compare(other.text());
      if (byte !== otherByte) return byte - otherByte;
    }
    return length - otherLength;
  }
}
