import { allocateBytes, NO_BYTES, viewOf } from './bytes.ts';
import { BINARY } from './collation.ts';
import { decodeUtf8, textByteLength, writeText } from './text-codec.ts';
import type { Value } from './value.ts';

export type ValueOrSpan = Value | TextSpan;

const LONG_TEXT = 24;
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
    const shared = Math.min(length, otherLength);
    for (let i = shared > LONG_TEXT ? this.equalWords(other, shared) : 0; i < shared; i++) {
      const difference = bytes[start + i] - other.bytes[other.start + i];
      if (difference !== 0) return difference;
    }
    return length - otherLength;
  }

  /** The bytes that the two start alike with, counted in whole words. */
  private equalWords(other: TextSpan, most: number): number {
    const [view, otherView] = [this.view, other.view];
    let at = 0;
    while (at + 4 <= most && view.getInt32(this.start + at, true) === otherView.getInt32(other.start + at, true))
      at += 4;
    return at;
  }
}

export function spanOf(text: string): TextSpan {
  const bytes = allocateBytes(textByteLength(text, 'UTF-8'));
  return new TextSpan().moveTo(bytes, 0, writeText(text, bytes, 0, 'UTF-8'));
}
