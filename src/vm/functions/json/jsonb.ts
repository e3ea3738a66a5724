// JSONB, the binary form of JSON (https://sqlite.org/jsonb.html). Every JSON function works on it.
//
// An element is a header and a payload. The low four bits of the first byte give its kind. The high four give the
// payload's size up to 11; 12, 13, 14 and 15 mean that the size follows in 1, 2, 4 or 8 big-endian bytes.
// The payload of a number or a string is its text as written, without quotes. That of an array is its elements,
// and that of an object is its labels and values in turn. Here an element is named by the offset of its header.
import { type SqliteError, sqlError } from '../../../error.ts';
import { borrowBytes } from './byte-buffer.ts';

export const NULL = 0;
export const TRUE = 1;
export const FALSE = 2;
export const INT = 3;
/** Hexadecimal. */
export const INT5 = 4;
export const FLOAT = 5;
/** With no digit on one side of its point. */
export const FLOAT5 = 6;
/** With no escapes, and nothing that needs one. */
export const TEXT = 7;
/** With JSON's escapes. */
export const TEXTJ = 8;
/** With JSON5's escapes. */
export const TEXT5 = 9;
/** SQL text as it is, which may need escapes when written as JSON. */
export const TEXTRAW = 10;
export const ARRAY = 11;
export const OBJECT = 12;

export const MAX_DEPTH = 1000;

export function malformedJson(): SqliteError {
  return sqlError('malformed JSON');
}

export function kindAt(json: Uint8Array, at: number): number {
  return json[at] & 15;
}

export function isTextKind(kind: number): boolean {
  return kind >= TEXT && kind <= TEXTRAW;
}

export function payloadStart(json: Uint8Array, at: number): number {
  const sizeCode = json[at] >> 4;
  return sizeCode < 12 ? at + 1 : at + 1 + (1 << (sizeCode - 12));
}

/** The end that an element's header claims, which may be past the end of the bytes, or NaN. */
export function claimedEnd(json: Uint8Array, at: number): number {
  const sizeCode = json[at] >> 4;
  if (sizeCode < 12) return at + 1 + sizeCode;
  const start = payloadStart(json, at);
  let size = 0;
  for (let i = at + 1; i < start; i++) size = size * 256 + json[i];
  return start + size;
}

/** Throws where the element runs past `limit`. */
export function elementEnd(json: Uint8Array, at: number, limit: number = json.length): number {
  const end = claimedEnd(json, at);
  if (!(end <= limit)) throw malformedJson();
  return end;
}

/** The number of elements directly inside a container. */
export function countElements(json: Uint8Array, container: number): number {
  const end = elementEnd(json, container);
  let count = 0;
  for (let at = payloadStart(json, container); at < end; count++) {
    const next = claimedEnd(json, at);
    at = next <= json.length ? next : end;
  }
  return count;
}

/** The shortest header for a payload. */
export function headerSizeFor(payloadSize: number): number {
  if (payloadSize < 12) return 1;
  return payloadSize < 0x100 ? 2 : payloadSize < 0x10000 ? 3 : 5;
}

export function writeHeader(json: Uint8Array, at: number, headerSize: number, kind: number, payloadSize: number): void {
  json[at] = kind | ((headerSize === 1 ? payloadSize : 43 - Math.clz32(headerSize - 1)) << 4);
  for (let i = headerSize - 1, rest = payloadSize; i > 0; i--, rest >>>= 8) json[at + i] = rest;
}

/** A new element whose payload is the parts, joined. */
export function makeElement(kind: number, parts: readonly Uint8Array[]): Uint8Array {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  let at = headerSizeFor(size);
  const element = borrowBytes(at + size);
  writeHeader(element, 0, at, kind, size);
  for (const part of parts) {
    element.set(part, at);
    at += part.length;
  }
  return element;
}

const TYPE_NAMES = 'null true false integer integer real real text text text text array object'.split(' ');

/** As `json_type` gives it. */
export function typeNameAt(json: Uint8Array, at: number): string {
  return TYPE_NAMES[kindAt(json, at)] ?? '';
}
