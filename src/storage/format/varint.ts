// A varint is one to nine bytes, most significant first. Each of the first eight gives seven bits, and its high bit
// says that another follows; the ninth gives all eight. The result is a 64-bit two's-complement integer.
import { type Integer, makeInteger } from '../value/value.ts';

const MAX_VARINT_LENGTH = 9;

/** The offset after the varint that starts at `at`. */
export function skipVarint(bytes: Uint8Array, at: number): number {
  let last = at;
  while (bytes[last] >= 0x80 && last < at + 8) last++;
  return last + 1;
}

/** Reads a signed 64-bit integer, such as a rowid. */
export function readVarint(bytes: Uint8Array, at: number): Integer {
  let value = 0;
  for (let i = 0; i < 4; i++) {
    const byte = bytes[at + i];
    value = (value << 7) | (byte & 0x7f);
    if (byte < 0x80) return value;
  }
  return readLongVarint(bytes, at, value);
}

function readLongVarint(bytes: Uint8Array, at: number, firstFour: number): Integer {
  let value = firstFour;
  for (let i = 4; i < 7; i++) {
    const byte = bytes[at + i];
    value = value * 128 + (byte & 0x7f);
    if (byte < 0x80) return value;
  }
  const eighth = bytes[at + 7] | 0;
  const firstEight = (BigInt(value) << 7n) | BigInt(eighth & 0x7f);
  if (eighth < 0x80) return makeInteger(firstEight);
  return makeInteger(BigInt.asIntN(64, (firstEight << 8n) | BigInt(bytes[at + 8] | 0)));
}

/** Reads a size or a serial type. Only a damaged file holds one past 2^31 - 1, which reads as that. */
export function readSizeVarint(bytes: Uint8Array, at: number): number {
  let value = 0;
  for (let i = 0; i < MAX_VARINT_LENGTH && value < 0x1000000; i++) {
    const byte = bytes[at + i];
    value = (value << 7) | (byte & 0x7f);
    if (byte < 0x80) return value;
  }
  return 0x7fffffff;
}

export function varintLength(value: Integer): number {
  if (typeof value !== 'number' || value < 0) return value < 0 || value >= 2n ** 56n ? 9 : 8;
  if (value < 0x4000) return value < 0x80 ? 1 : 2;
  if (value < 0x10000000) return value < 0x200000 ? 3 : 4;
  return value < 2 ** 35 ? 5 : value < 2 ** 42 ? 6 : value < 2 ** 49 ? 7 : 8;
}

/** Returns the offset after the varint. */
export function writeVarint(bytes: Uint8Array, at: number, value: Integer): number {
  if (typeof value !== 'number' || value < 0 || value >= 0x10000000) return writeLongVarint(bytes, at, value);
  let next = at;
  if (value >= 0x80) {
    if (value >= 0x200000) bytes[next++] = 0x80 | (value >> 21);
    if (value >= 0x4000) bytes[next++] = 0x80 | (value >> 14);
    bytes[next++] = 0x80 | (value >> 7);
  }
  bytes[next] = value & 0x7f;
  return next + 1;
}

function writeLongVarint(bytes: Uint8Array, at: number, value: Integer): number {
  const length = varintLength(value);
  if (typeof value === 'number' && value >= 0) {
    for (let i = length - 1, rest = value; i >= 0; i--, rest = Math.floor(rest / 128)) bytes[at + i] = 0x80 | rest;
  } else {
    let rest = BigInt.asUintN(64, BigInt(value));
    if (length === 9) {
      bytes[at + 8] = Number(rest & 0xffn);
      rest >>= 8n;
    }
    for (let i = 7; i >= 0; i--, rest >>= 7n) bytes[at + i] = 0x80 | Number(rest & 0x7fn);
  }
  if (length < 9) bytes[at + length - 1] &= 0x7f;
  return at + length;
}
