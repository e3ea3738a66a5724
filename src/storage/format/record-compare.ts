// Compares a stored record with a key. Integers and BINARY text, the usual keys, are compared where they lie.
import { allocateBytes } from '../value/bytes.ts';
import type { KeyField } from '../value/collation.ts';
import { compareBytes, compareValues } from '../value/compare.ts';
import { encodeText, writeText } from '../value/text-codec.ts';
import type { TextEncoding, Value } from '../value/value.ts';
import { malformedRecord, readDouble, readInteger, readValue, serialTypeSize } from './record.ts';
import { readSizeVarint, skipVarint } from './varint.ts';

/**
 * Negative, zero or positive as the record sorts before, with or after the first `count` values of `key`.
 * Fields that only one of them has are not compared.
 */
export function compareRecord(
  bytes: Uint8Array,
  start: number,
  size: number,
  key: readonly Value[],
  count: number,
  fields: readonly KeyField[],
  encoding: TextEncoding,
): number {
  let headerEnd = start + bytes[start];
  let typeAt = start + 1;
  if (bytes[start] >= 0x80) {
    headerEnd = start + readSizeVarint(bytes, start);
    typeAt = skipVarint(bytes, start);
  }
  for (let i = 0, at = headerEnd; i < count && typeAt < headerEnd; i++) {
    let type = bytes[typeAt++];
    if (type >= 0x80) {
      type = readSizeVarint(bytes, typeAt - 1);
      typeAt = skipVarint(bytes, typeAt - 1);
    }
    const length = serialTypeSize(type);
    if (!(at + length <= start + size)) throw malformedRecord();
    const value = key[i];
    const field = fields[i];
    let order: number;
    if (typeof value === 'number' && type >= 1 && type <= 4) {
      const stored = readInteger(bytes, at, type);
      order = stored < value ? -1 : stored > value ? 1 : 0;
    } else if (typeof value === 'string' && type >= 13 && type & 1 && field.collation.isBinary) {
      order = compareText(bytes, at, length, value, encoding);
    } else {
      order = compareOther(bytes, at, type, value, field, encoding);
    }
    if (order !== 0) return field.descending ? -order : order;
    at += length;
  }
  return 0;
}

function compareText(bytes: Uint8Array, at: number, length: number, text: string, encoding: TextEncoding): number {
  if (encoding !== 'UTF-8') return compareEncoded(bytes, at, length, text, encoding);
  const shared = Math.min(length, text.length);
  for (let i = 0; i < shared; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) return compareEncoded(bytes, at, length, text, encoding);
    if (bytes[at + i] !== unit) return bytes[at + i] - unit;
  }
  return length - text.length;
}

/** A search compares one text many times, so the last one is kept in its encoded form. */
const lastEncoded = { text: '', encoding: 'UTF-8' as TextEncoding, bytes: allocateBytes(3072), size: 0 };

function compareEncoded(bytes: Uint8Array, at: number, length: number, text: string, encoding: TextEncoding): number {
  if (3 * text.length > lastEncoded.bytes.length) {
    const encoded = encodeText(text, encoding);
    return compareBytes(bytes, at, length, encoded, 0, encoded.length);
  }
  if (text !== lastEncoded.text || encoding !== lastEncoded.encoding) {
    lastEncoded.size = writeText(text, lastEncoded.bytes, 0, encoding);
    lastEncoded.text = text;
    lastEncoded.encoding = encoding;
  }
  return compareBytes(bytes, at, length, lastEncoded.bytes, 0, lastEncoded.size);
}

function compareOther(
  bytes: Uint8Array,
  at: number,
  type: number,
  value: Value,
  field: KeyField,
  encoding: TextEncoding,
): number {
  if (type === 7 && typeof value === 'number') {
    const stored = readDouble(bytes, at);
    return stored > value ? 1 : stored === value ? 0 : -1;
  }
  if (type >= 12 && (type & 1) === 0 && value instanceof Uint8Array) {
    return compareBytes(bytes, at, serialTypeSize(type), value, 0, value.length);
  }
  const stored = readValue(bytes, at, type, encoding);
  const order = compareValues(stored, value, field.collation);
  return field.nullsLarge === true && (stored === null || value === null) ? -order : order;
}
