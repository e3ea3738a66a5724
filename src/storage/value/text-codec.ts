// Text to bytes and back. Any bytes survive the round trip through UTF-8: one that is not part of a valid
// sequence is held as the lone surrogate U+DC00 + byte.
import { HostBuffer } from './bytes.ts';
import type { TextEncoding } from './value.ts';

const ESCAPE_BASE = 0xdc00;
/** Up to these lengths, a loop in JavaScript beats a call into the host. */
const SHORT_DECODE = 24;
const SHORT_ENCODE = 48;

const utf8Decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const utf8Encoder = new TextEncoder();
const unitsOfLength = Array.from({ length: SHORT_DECODE + 1 }, (_, length) => Array.from({ length }, () => 0));

type HostBytes = Uint8Array & {
  utf8Slice?(start: number, end: number): string;
  utf8Write?(text: string, at: number, room: number): number;
};

export function decodeText(bytes: Uint8Array, start: number, end: number, encoding: TextEncoding): string {
  return encoding === 'UTF-8' ? decodeUtf8(bytes, start, end) : decodeUtf16(bytes, start, end, encoding);
}

export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  if (length > SHORT_DECODE) return decodeThroughHost(bytes, start, end);
  const units = unitsOfLength[length];
  let bits = 0;
  for (let i = 0; i < length; i++) {
    const byte = bytes[start + i];
    units[i] = byte;
    bits |= byte;
  }
  if (bits >= 0x80) return decodeThroughHost(bytes, start, end);
  return length === 1 ? String.fromCharCode(bits) : String.fromCharCode.apply(null, units);
}

function decodeThroughHost(bytes: HostBytes, start: number, end: number): string {
  const text = bytes.utf8Slice ? bytes.utf8Slice(start, end) : utf8Decoder.decode(bytes.subarray(start, end));
  return text.includes('\ufffd') ? decodeEscaping(bytes, start, end) : text;
}

function decodeEscaping(bytes: Uint8Array, start: number, end: number): string {
  const units = new Uint16Array(end - start);
  let count = 0;
  for (let at = start; at < end; ) {
    const length = sequenceLength(bytes, at, end);
    if (length <= 1) {
      units[count++] = bytes[at++] + (length === 0 ? ESCAPE_BASE : 0);
      continue;
    }
    let point = bytes[at++] & (0x7f >> length);
    for (let i = 1; i < length; i++) point = (point << 6) | (bytes[at++] & 0x3f);
    if (point > 0xffff) units[count++] = 0xd7c0 + (point >> 10);
    units[count++] = point > 0xffff ? 0xdc00 | (point & 0x3ff) : point;
  }
  return textOfUnits(units.subarray(0, count));
}

/** The length of the UTF-8 sequence at `at`, or 0 where it is cut short, overlong, a surrogate or past U+10FFFF. */
function sequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || at + length > end) return 0;
  for (let i = 1; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  return bytes[at + 1] >= lowest && bytes[at + 1] <= highest ? length : 0;
}

function decodeUtf16(bytes: Uint8Array, start: number, end: number, encoding: TextEncoding): string {
  const high = encoding === 'UTF-16le' ? 1 : 0;
  const units = new Uint16Array((end - start) >> 1);
  for (let i = 0, at = start; i < units.length; i++, at += 2) units[i] = (bytes[at + high] << 8) | bytes[at + 1 - high];
  return textOfUnits(units);
}

function textOfUnits(units: Uint16Array): string {
  const argumentsPerCall = 4096;
  let text = '';
  for (let at = 0; at < units.length; at += argumentsPerCall) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(at, at + argumentsPerCall));
  }
  return text;
}

/** The number of bytes that `writeText` writes. */
export function textByteLength(text: string, encoding: TextEncoding): number {
  if (encoding !== 'UTF-8') return text.length * 2;
  if (HostBuffer && text.length > SHORT_ENCODE && text.isWellFormed()) return HostBuffer.byteLength(text);
  let size = 0;
  for (let i = 0; i < text.length; i++) {
    const point = text.codePointAt(i) as number;
    if (point > 0xffff) i++;
    size += encodedLength(point);
  }
  return size;
}

function encodedLength(point: number): number {
  if (point < 0x80 || (point >= ESCAPE_BASE + 0x80 && point <= ESCAPE_BASE + 0xff)) return 1;
  return point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

/** A plain Uint8Array of the text's bytes. */
export function encodeText(text: string, encoding: TextEncoding): Uint8Array {
  const bytes = new Uint8Array(textByteLength(text, encoding));
  writeText(text, bytes, 0, encoding);
  return bytes;
}

/** Returns the offset after the text. `bytes` must have room: three bytes for each UTF-16 unit is always enough. */
export function writeText(text: string, bytes: Uint8Array, at: number, encoding: TextEncoding): number {
  return encoding === 'UTF-8' ? writeUtf8(text, bytes, at) : writeUtf16(text, bytes, at, encoding);
}

function writeUtf8(text: string, bytes: Uint8Array, at: number): number {
  const length = text.length;
  if (length > SHORT_ENCODE) return writeThroughHost(text, bytes, at);
  for (let i = 0; i < length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) return writeUnescaping(text, bytes, at);
    bytes[at + i] = unit;
  }
  return at + length;
}

function writeThroughHost(text: string, bytes: HostBytes, at: number): number {
  if (!text.isWellFormed()) return writeUnescaping(text, bytes, at);
  if (bytes.utf8Write) return at + bytes.utf8Write(text, at, bytes.length - at);
  return at + utf8Encoder.encodeInto(text, bytes.subarray(at)).written;
}

function writeUnescaping(text: string, bytes: Uint8Array, start: number): number {
  let at = start;
  for (let i = 0; i < text.length; i++) {
    const point = text.codePointAt(i) as number;
    if (point > 0xffff) i++;
    let shift = 6 * (encodedLength(point) - 1);
    bytes[at++] = shift === 0 ? point : (0xff80 >> (shift / 6)) | (point >> shift);
    for (shift -= 6; shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((point >> shift) & 0x3f);
  }
  return at;
}

function writeUtf16(text: string, bytes: Uint8Array, start: number, encoding: TextEncoding): number {
  const high = encoding === 'UTF-16le' ? 1 : 0;
  let at = start;
  for (let i = 0; i < text.length; i++, at += 2) {
    const unit = text.charCodeAt(i);
    bytes[at + high] = unit >> 8;
    bytes[at + 1 - high] = unit;
  }
  return at;
}
