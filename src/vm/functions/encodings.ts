// Functions that turn values into hexadecimal, code points and SQL literals, and back.
import { sqlError } from '../../error.ts';
import { quoteText } from '../../names.ts';
import { allocateBytes } from '../../storage/value/bytes.ts';
import { toBlob, toInteger, toText } from '../../storage/value/convert.ts';
import { decodeUtf8, encodeText } from '../../storage/value/text-codec.ts';
import type { Value } from '../../storage/value/value.ts';
import { beforeNul } from './characters.ts';
import { scalar, textArgument } from './declare.ts';
import type { CallSite, ScalarFunction } from './definition.ts';
import { checkedText, checkLength } from './length-limit.ts';

const HEX_DIGITS = '0123456789ABCDEF';
const REPLACEMENT_CHARACTER = 0xfffd;
const hexScratch = allocateBytes(1024);

function toHex(bytes: Uint8Array): string {
  const digits = bytes.length * 2 <= hexScratch.length ? hexScratch : allocateBytes(bytes.length * 2);
  for (let i = 0; i < bytes.length; i++) {
    digits[2 * i] = HEX_DIGITS.charCodeAt(bytes[i] >> 4);
    digits[2 * i + 1] = HEX_DIGITS.charCodeAt(bytes[i] & 15);
  }
  return decodeUtf8(digits, 0, bytes.length * 2);
}

/** The value of a hexadecimal digit, or -1. */
export function hexValue(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const lower = code | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x57 : -1;
}

function hex(site: CallSite, value: Value): Value {
  const bytes = toBlob(value, typeof value === 'string' ? site.environment.encoding : 'UTF-8');
  checkLength(site.environment, bytes.length * 2);
  return toHex(bytes);
}

/** The characters of `ignored` may stand between pairs of digits. */
function unhex(site: CallSite, value: Value, ignored: Value = ''): Value {
  if (value === null || ignored === null) return null;
  const text = beforeNul(textArgument(site, value));
  const separators = new Set(textArgument(site, ignored));
  const bytes = new Uint8Array(text.length >> 1);
  let count = 0;
  for (let at = 0; at < text.length; ) {
    const high = hexValue(text.charCodeAt(at));
    if (high < 0) {
      const character = String.fromCodePoint(text.codePointAt(at) as number);
      if (!separators.has(character)) return null;
      at += character.length;
    } else {
      const low = hexValue(text.charCodeAt(at + 1));
      if (low < 0) return null;
      bytes[count++] = (high << 4) | low;
      at += 2;
    }
  }
  return bytes.slice(0, count);
}

/** Surrogates and numbers past Unicode get the bytes that UTF-8's pattern gives them, though they are not valid. */
export function fromCodePoint(code: number): string {
  if (code < 0xd800 || (code > 0xdfff && code <= 0x10ffff)) return String.fromCodePoint(code);
  const bytes = code < 0x10000 ? [0xe0 | (code >> 12)] : [0xf0 | ((code >> 18) & 7), 0x80 | ((code >> 12) & 0x3f)];
  bytes.push(0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f));
  return decodeUtf8(Uint8Array.from(bytes), 0, bytes.length);
}

function char(_site: CallSite, ...values: Value[]): Value {
  let text = '';
  for (const value of values) {
    const code = Number(toInteger(value));
    text += fromCodePoint(code < 0 || code > 0x10ffff ? REPLACEMENT_CHARACTER : code);
  }
  return text;
}

function unicode(site: CallSite, value: Value): Value {
  const text = textArgument(site, value);
  const code = text.codePointAt(0);
  if (!code) return null;
  return code < 0x80 ? code : firstCodeOfBytes(encodeText(text.slice(0, 8), 'UTF-8'));
}

/** Reads a character as leniently as SQLite does, for text that may not be valid UTF-8. */
function firstCodeOfBytes(bytes: Uint8Array): number {
  if (bytes[0] < 0xc0) return bytes[0];
  let code = bytes[0] & (0x7f >> Math.clz32(~bytes[0] << 24));
  for (let at = 1; (bytes[at] & 0xc0) === 0x80; at++) code = ((code << 6) | (bytes[at] & 0x3f)) >>> 0;
  return code < 0x80 || code >>> 11 === 0x1b || code >>> 1 === 0x7fff ? REPLACEMENT_CHARACTER : code;
}

const UNICODE_ESCAPE = /\\(?:\\|u?([\da-fA-F]{4})|\+([\da-fA-F]{6})|U([\da-fA-F]{8})|)/g;

function unistr(site: CallSite, value: Value): Value {
  if (value === null) return null;
  const text = textArgument(site, value);
  const visible = beforeNul(text);
  const unescaped = visible.replace(UNICODE_ESCAPE, (match, four?: string, six?: string, eight?: string) => {
    if (match === '\\') throw sqlError('invalid Unicode escape');
    const digits = four ?? six ?? eight;
    return digits === undefined ? '\\' : fromCodePoint(Number.parseInt(digits, 16));
  });
  return unescaped + text.slice(visible.length);
}

/** Writes control characters and backslashes as the escapes that `unistr` reads. */
export function escapeControls(text: string): string {
  return text.replace(/[^ -[\]-\uffff]/g, (character) =>
    character === '\\' ? '\\\\' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A literal for the text, inside a call of `unistr` if it holds control characters. */
export function quoteVisibly(text: string): string {
  return /[^ -\uffff]/.test(text) ? `unistr(${quoteText(escapeControls(text))})` : quoteText(text);
}

/** The SQL literal that gives this value, as `quote` writes it. */
export function quoteValue(value: Value): string {
  if (value === null) return 'NULL';
  if (typeof value === 'string') return quoteText(beforeNul(value));
  if (value instanceof Uint8Array) return `X'${toHex(value)}'`;
  if (value === Infinity || value === -Infinity) return value > 0 ? '9.0e+999' : '-9.0e+999';
  return toText(value);
}

function quote(site: CallSite, value: Value): Value {
  if (value instanceof Uint8Array) checkLength(site.environment, value.length * 2 + 3);
  return checkedText(site.environment, quoteValue(value));
}

function unistrQuote(site: CallSite, value: Value): Value {
  return typeof value === 'string' ? checkedText(site.environment, quoteVisibly(beforeNul(value))) : quote(site, value);
}

export function encodingFunctions(): ScalarFunction[] {
  return [
    scalar('hex', 1, hex),
    scalar('unhex', [1, 2], unhex),
    scalar('char', [0, Infinity], char),
    scalar('unicode', 1, unicode),
    scalar('unistr', 1, unistr),
    scalar('quote', 1, quote),
    scalar('unistr_quote', 1, unistrQuote),
  ];
}
