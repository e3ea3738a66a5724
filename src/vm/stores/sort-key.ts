// The start of a row's key as bytes that order as the key does.
//
//   NULL     | tag |
//   number   | tag | the first 24 bits of its magnitude as a double | the other bits, up to the last that is set |
//            Those come seven to a byte, with a low bit that says whether more follow. A negative's bytes are flipped.
//   text     | tag | its bytes as the collation sees them, with 0 and 1 as 1 1 and 1 2 | 0 |      and a blob likewise
//
// A descending field has every bit flipped. No key is the start of another, so two that differ do so before either ends.
// A key is cut short where it grows too long, and where bytes cannot give the order: at a user's collation, and after
// a number too large for a double to be exact. Rows whose cut keys are equal must be compared by their values.
import { allocateBytes, copyBytes, viewOf } from '../../storage/value/bytes.ts';
import { BINARY, type Collation, type KeyField, NOCASE, RTRIM } from '../../storage/value/collation.ts';
import { writeText } from '../../storage/value/text-codec.ts';
import { TextSpan, type ValueOrSpan } from '../../storage/value/text-span.ts';
import { type TextEncoding, WholeReal } from '../../storage/value/value.ts';
import type { ValueBuffer } from './value-buffer.ts';

const Tag = { Null: 1, Negative: 2, Positive: 3, Text: 4, Blob: 5, LargeNull: 6 } as const;

export const MAX_KEY_SIZE = 248;

export interface SortKey {
  readonly fields: readonly KeyField[];
  /** Where keys are cut: a multiple of four, up to MAX_KEY_SIZE. */
  readonly limit: number;
}

/** The last field may be written some way past the cut. */
const KEY_ROOM = 4 * MAX_KEY_SIZE;

const encoded = allocateBytes(3 * (MAX_KEY_SIZE + 1));
const encodedView = viewOf(encoded);

function encodingOf(collation: Collation): TextEncoding | undefined {
  if (collation === NOCASE || collation === RTRIM || collation === BINARY['UTF-8']) return 'UTF-8';
  return collation === BINARY['UTF-16le'] ? 'UTF-16le' : collation === BINARY['UTF-16be'] ? 'UTF-16be' : undefined;
}

/** Writes the key of the row at `from` in whole 32-bit words, and returns whether it was cut short. */
export function writeSortKey(
  buffer: ValueBuffer,
  row: readonly ValueOrSpan[],
  from: number,
  { fields, limit }: SortKey,
): boolean {
  buffer.reserve(KEY_ROOM);
  const start = buffer.at;
  let isWhole = true;
  for (let i = 0; i < fields.length && isWhole; i++) {
    const value = row[from + i];
    const field = fields[i];
    const flip = field.descending ? -1 : 0;
    if (typeof value === 'number') isWhole = writeNumber(buffer, value, flip);
    else if (value instanceof TextSpan && field.collation === BINARY['UTF-8'])
      writeBytes(buffer, Tag.Text, value.view, value.start, Math.min(value.end, value.start + limit), flip);
    else isWhole = writeOther(buffer, value, field, flip, limit);
    isWhole &&= buffer.at - start < limit;
  }
  buffer.view.setInt32(buffer.at, 0);
  buffer.at = start + Math.min((buffer.at - start + 3) & ~3, limit);
  return !isWhole;
}

// Each writer that returns a boolean says whether the key can go on after it.

function writeNumber(buffer: ValueBuffer, value: number, flip: number): boolean {
  const { view } = buffer;
  const magnitude = Math.abs(value);
  let { at } = buffer;
  view.setFloat64(at, magnitude);
  const high = view.getInt32(at);
  const low = view.getInt32(at + 4);
  const mask = value < 0 ? ~flip : flip;
  view.setInt32(at, (((value < 0 ? Tag.Negative : Tag.Positive) ^ flip) << 24) | (((high >>> 8) ^ mask) & 0xffffff));
  at += 4;
  let rest = (high << 24) | (low >>> 8);
  let last = low << 24;
  do {
    const bits = rest >>> 25;
    rest = (rest << 7) | (last >>> 25);
    last <<= 7;
    view.setInt8(at++, ((bits << 1) | ((rest | last) === 0 ? 0 : 1)) ^ mask);
  } while ((rest | last) !== 0);
  buffer.at = at;
  return magnitude <= Number.MAX_SAFE_INTEGER;
}

function writeOther(
  buffer: ValueBuffer,
  value: Exclude<ValueOrSpan, number>,
  field: KeyField,
  flip: number,
  limit: number,
): boolean {
  if (typeof value === 'string') return writeString(buffer, value, field.collation, flip, limit);
  if (value instanceof WholeReal) return writeNumber(buffer, value.value, flip);
  if (value instanceof TextSpan) return writeString(buffer, value.text(), field.collation, flip, limit);
  if (typeof value === 'bigint') return writeNumber(buffer, Number(value), flip);
  if (value === null) buffer.bytes[buffer.at++] = (field.nullsLarge ? Tag.LargeNull : Tag.Null) ^ flip;
  else writeBlob(buffer, value, flip, limit);
  return true;
}

function writeString(buffer: ValueBuffer, value: string, collation: Collation, flip: number, limit: number): boolean {
  const encoding = encodingOf(collation);
  if (encoding === undefined) {
    buffer.bytes[buffer.at++] = Tag.Text ^ flip;
    return false;
  }
  const text = collation.isBinary ? value : (collation.hashKey?.(value) ?? value);
  // One unit more than can matter, in case that parts a surrogate pair.
  const start = text.length > limit ? text.slice(0, limit + 1) : text;
  writeBytes(buffer, Tag.Text, encodedView, 0, Math.min(writeText(start, encoded, 0, encoding), limit), flip);
  return true;
}

function writeBlob(buffer: ValueBuffer, value: Uint8Array, flip: number, limit: number): void {
  const size = Math.min(value.length, limit);
  copyBytes(value, 0, size, encoded, 0);
  writeBytes(buffer, Tag.Blob, encodedView, 0, size, flip);
}

function writeBytes(
  buffer: ValueBuffer,
  tag: number,
  source: DataView,
  start: number,
  end: number,
  flip: number,
): void {
  const { bytes, view } = buffer;
  let { at } = buffer;
  let i = start;
  bytes[at++] = tag ^ flip;
  for (; i + 4 <= end; i += 4, at += 4) {
    const word = source.getInt32(i, true);
    const hasLowByte = ((word - 0x02020202) & ~word & 0x80808080) !== 0;
    if (hasLowByte) break;
    view.setInt32(at, word ^ flip, true);
  }
  for (; i < end; i++) {
    const byte = source.getUint8(i);
    if (byte <= 1) bytes[at++] = 1 ^ flip;
    bytes[at++] = (byte <= 1 ? byte + 1 : byte) ^ flip;
  }
  bytes[at] = flip;
  buffer.at = at + 1;
}
