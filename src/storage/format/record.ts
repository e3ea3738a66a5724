// A record holds one row or one index entry:
//
//   | header size | serial type | serial type | ... | value | value | ... |
//   '------------------ varints ------------------'
//
//   Serial type   Value                                      Bytes
//   0             NULL                                       0
//   1 to 6        big-endian two's-complement integer        1, 2, 3, 4, 6, 8
//   7             big-endian IEEE 754 double                 8
//   8, 9          the integers 0 and 1 (schema format 4)     0
//   10, 11        reserved; read as NULL                     0
//   12 + 2n       blob                                       n
//   13 + 2n       text, in the file's encoding               n
import { corruptError } from '../../error.ts';
import { cloneBytes } from '../value/bytes.ts';
import { decodeText } from '../value/text-codec.ts';
import { type Integer, makeReal, type TextEncoding, type Value } from '../value/value.ts';
import { readSizeVarint, skipVarint, varintLength } from './varint.ts';

const FIXED_SIZES = Uint8Array.of(0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0);
const eightBytes = new DataView(new ArrayBuffer(8));

export function serialTypeSize(type: number): number {
  return type >= 12 ? (type - 12) >> 1 : FIXED_SIZES[type];
}

export function malformedRecord(): Error {
  return corruptError('a record is longer than the cell that holds it');
}

function readInt32(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
}

/** Reads a value whose serial type is 1 to 6, 8 or 9. */
export function readInteger(bytes: Uint8Array, at: number, type: number): Integer {
  const high = (bytes[at] << 24) >> 24;
  if (type === 1) return high;
  if (type === 2) return (high << 8) | bytes[at + 1];
  if (type === 3) return (high << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
  return readWideInteger(bytes, at, type);
}

function readWideInteger(bytes: Uint8Array, at: number, type: number): Integer {
  if (type >= 8) return type - 8;
  const high = readInt32(bytes, at);
  if (type === 4) return high;
  if (type === 5) return high * 0x10000 + ((bytes[at + 4] << 8) | bytes[at + 5]);
  const low = readInt32(bytes, at + 4) >>> 0;
  const value = high * 0x100000000 + low;
  return Number.isSafeInteger(value) ? value : (BigInt(high) << 32n) | BigInt(low);
}

/** Reads a value whose serial type is 7, as a bare double: `makeReal` turns it into a Value. */
export function readDouble(bytes: Uint8Array, at: number): number {
  eightBytes.setInt32(0, readInt32(bytes, at));
  eightBytes.setInt32(4, readInt32(bytes, at + 4));
  return eightBytes.getFloat64(0);
}

/** Reads a value of any serial type. The caller has checked that it lies inside the record. */
export function readValue(bytes: Uint8Array, at: number, type: number, encoding: TextEncoding): Value {
  if (type >= 12) {
    const end = at + ((type - 12) >> 1);
    return type & 1 ? decodeText(bytes, at, end, encoding) : cloneBytes(bytes, at, end);
  }
  if (type === 7) return makeReal(readDouble(bytes, at));
  if (type >= 8) return type < 10 ? type - 8 : null;
  return type === 0 ? null : readInteger(bytes, at, type);
}

/** Reads up to `limit` leading fields into `values`, and returns how many there were. */
export function decodeRecord(
  bytes: Uint8Array,
  start: number,
  size: number,
  encoding: TextEncoding,
  values: Value[],
  limit = 0x7fffffff,
): number {
  const end = start + size;
  const headerEnd = start + readSizeVarint(bytes, start);
  if (headerEnd > end) throw malformedRecord();
  let count = 0;
  for (let typeAt = skipVarint(bytes, start), at = headerEnd; typeAt < headerEnd && count < limit; count++) {
    let type = bytes[typeAt++];
    if (type >= 0x80) {
      type = readSizeVarint(bytes, typeAt - 1);
      typeAt = skipVarint(bytes, typeAt - 1);
    }
    const next = at + serialTypeSize(type);
    if (next > end) throw malformedRecord();
    values[count] = readValue(bytes, at, type, encoding);
    at = next;
  }
  return count;
}

/** Reads one field. A record written before ADD COLUMN may be too short to have it, which gives undefined. */
export function decodeField(
  bytes: Uint8Array,
  start: number,
  size: number,
  encoding: TextEncoding,
  field: number,
): Value | undefined {
  const end = start + size;
  const headerEnd = start + readSizeVarint(bytes, start);
  if (headerEnd > end) throw malformedRecord();
  for (let typeAt = skipVarint(bytes, start), at = headerEnd, i = 0; typeAt < headerEnd; i++) {
    let type = bytes[typeAt++];
    if (type >= 0x80) {
      type = readSizeVarint(bytes, typeAt - 1);
      typeAt = skipVarint(bytes, typeAt - 1);
    }
    const next = at + serialTypeSize(type);
    if (next > end) throw malformedRecord();
    if (i === field) return readValue(bytes, at, type, encoding);
    at = next;
  }
  return undefined;
}

/** How many bytes of a record hold its first `fieldCount` fields. Its whole header must be in `bytes`. */
export function recordPrefixSize(bytes: Uint8Array, start: number, fieldCount: number): number {
  const headerSize = readSizeVarint(bytes, start);
  let size = headerSize;
  for (let typeAt = skipVarint(bytes, start), i = 0; typeAt < start + headerSize && i < fieldCount; i++) {
    size += serialTypeSize(readSizeVarint(bytes, typeAt));
    typeAt = skipVarint(bytes, typeAt);
  }
  return size;
}

/** The last field of an entry in an index on a rowid table. */
export function decodeTrailingRowid(bytes: Uint8Array, start: number, size: number): Integer {
  const headerSize = readSizeVarint(bytes, start);
  const type = headerSize > 2 && headerSize <= size ? bytes[start + headerSize - 1] : 0;
  if (type < 1 || type > 9 || type === 7 || headerSize + FIXED_SIZES[type] > size) {
    throw corruptError('an index entry does not end in a rowid');
  }
  return type >= 8 ? type - 8 : readInteger(bytes, start + size - FIXED_SIZES[type], type);
}

/** A header's size counts the varint that states it. */
export function recordHeaderSize(typesSize: number): number {
  return typesSize < 0x7f ? typesSize + 1 : typesSize + varintLength(typesSize + varintLength(typesSize));
}
