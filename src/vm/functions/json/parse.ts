// JSON and JSON5 text to JSONB.
import { isDigit, isSpace } from '../../../storage/value/number-text.ts';
import { decodeUtf8 } from '../../../storage/value/text-codec.ts';
import { countCharacters } from '../characters.ts';
import { hexValue } from '../encodings.ts';
import { ByteBuffer } from './byte-buffer.ts';
import {
  ARRAY,
  FALSE,
  FLOAT,
  FLOAT5,
  headerSizeFor,
  INT,
  INT5,
  isTextKind,
  kindAt,
  MAX_DEPTH,
  malformedJson,
  NULL,
  OBJECT,
  TEXT,
  TEXT5,
  TEXTJ,
  TRUE,
  writeHeader,
} from './jsonb.ts';
import { areHexDigits, kindOfEscape } from './strings.ts';

const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const STAR = 0x2a;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const DOT = 0x2e;
const SLASH = 0x2f;
const ZERO = 0x30;
const COLON = 0x3a;
const OPEN_BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const OPEN_BRACE = 0x7b;
const UNICODE_SPACE = /^[\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff]/;

function isAlphanumeric(byte: number): boolean {
  return isDigit(byte) || ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a);
}

/** Each `read` method appends one element and moves past it, or returns false with `at` on the fault. */
class JsonParser {
  private readonly input = new ByteBuffer();
  readonly output = new ByteBuffer();
  /** The input's bytes, which end at the first NUL. */
  private text = this.input.bytes;
  private at = 0;
  usesJson5 = false;

  parse(source: string): boolean {
    this.input.clear();
    this.input.appendText(source);
    this.input.push(0);
    this.text = this.input.bytes;
    this.output.clear();
    this.at = 0;
    this.usesJson5 = false;
    return this.readItem(0, 0) && (this.skipSpace() === 0 || this.failAt(0));
  }

  /** After a failure: the character at fault, counted from 1. */
  errorPosition(): number {
    return countCharacters(decodeUtf8(this.text, 0, this.at)) + 1;
  }

  private failAt(at: number): false {
    this.at = at;
    return false;
  }

  /** Returns the byte after any spaces and comments. */
  private skipSpace(): number {
    for (;;) {
      const byte = this.text[this.at];
      if (byte > SLASH ? byte < 0xc2 : byte > 0x20 && byte !== SLASH) return byte;
      if (byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09) {
        this.at++;
        continue;
      }
      const end = this.endOfJson5Space(this.at);
      if (end === this.at) return byte;
      this.at = end;
      this.usesJson5 = true;
    }
  }

  private endOfJson5Space(start: number): number {
    const { text } = this;
    const byte = text[start];
    if (byte >= 0xc2) {
      const end = start + (byte === 0xc2 ? 2 : 3);
      return end < this.input.length && UNICODE_SPACE.test(decodeUtf8(text, start, end)) ? end : start;
    }
    if (byte !== SLASH) return isSpace(byte) ? start + 1 : start;
    let at = start + 2;
    if (text[start + 1] === STAR) {
      while (text[at] !== 0 && (text[at] !== STAR || text[at + 1] !== SLASH)) at++;
      return text[at] === 0 ? start : at + 2;
    }
    if (text[start + 1] !== SLASH) return start;
    while (text[at] !== 0 && !this.isLineBreak(at)) at++;
    return at;
  }

  private isLineBreak(at: number): boolean {
    const { text } = this;
    return (
      text[at] === 0x0a ||
      text[at] === 0x0d ||
      (text[at] === 0xe2 && text[at + 1] === 0x80 && (text[at + 2] | 1) === 0xa9)
    );
  }

  private readValue(depth: number): boolean {
    const byte = this.skipSpace();
    if (byte === QUOTE || byte === APOSTROPHE) return this.readString(byte);
    if (byte === OPEN_BRACE) return this.readContainer(OBJECT, depth + 1);
    if (byte === OPEN_BRACKET) return this.readContainer(ARRAY, depth + 1);
    if (isDigit(byte) || byte === MINUS || byte === PLUS || byte === DOT) return this.readNumber();
    return this.readWord();
  }

  private readContainer(kind: number, depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    const closer = this.text[this.at++] + 2; // ] and } are two after [ and {
    const header = this.output.length;
    this.output.push(0);
    let start = this.at;
    let byte = this.skipSpace();
    while (byte !== closer) {
      if (kind === OBJECT && !this.readLabel(start, depth)) return false;
      if (!this.readItem(kind === OBJECT ? this.at : start, depth)) return false;
      byte = this.skipSpace();
      if (byte === closer) break;
      if (byte !== COMMA) return false;
      start = ++this.at;
      byte = this.skipSpace();
      if (byte === closer) this.usesJson5 = true;
    }
    this.at++;
    this.finishContainer(header, kind);
    return true;
  }

  /** A value that is missing is reported at `start`, before the spaces where it should have been. */
  private readItem(start: number, depth: number): boolean {
    const byte = this.skipSpace();
    return byte === 0 || byte === COMMA || byte === COLON || (byte | 0x20) === 0x7d
      ? this.failAt(start)
      : this.readValue(depth);
  }

  /** One byte was left for the header. */
  private finishContainer(header: number, kind: number): void {
    const { output } = this;
    const size = output.length - header - 1;
    const headerSize = headerSizeFor(size);
    if (headerSize > 1) {
      output.reserve(headerSize);
      const { bytes } = output;
      if (size > 128) bytes.copyWithin(header + headerSize, header + 1, output.length);
      else for (let at = header + size; at > header; at--) bytes[at + headerSize - 1] = bytes[at];
      output.length += headerSize - 1;
    }
    writeHeader(output.bytes, header, headerSize, kind, size);
  }

  /** Reads the colon too. `start` is before the spaces that have been skipped. */
  private readLabel(start: number, depth: number): boolean {
    const first = this.at;
    const header = this.output.length;
    if (!this.readValue(depth) && !this.readIdentifier(first)) return false;
    if (!isTextKind(kindAt(this.output.bytes, header))) return this.failAt(start);
    if (this.skipSpace() !== COLON) {
      // A fault inside whatever stands in the colon's place is reported first.
      const missing = this.at;
      return this.readValue(depth) && this.failAt(missing);
    }
    this.at++;
    return true;
  }

  private readIdentifier(start: number): boolean {
    const { text } = this;
    let kind = TEXT;
    let at = start;
    for (; ; at++) {
      const byte = text[at];
      if (byte === BACKSLASH && text[at + 1] === 0x75 && areHexDigits(text, at + 2, 4)) kind = TEXTJ;
      else if (byte >= 0x80 ? this.endOfJson5Space(at) > at : !isAlphanumeric(byte) && byte !== 0x5f && byte !== 0x24)
        break;
    }
    if (at === start || isDigit(text[start])) return false;
    this.usesJson5 = true;
    return this.emit(kind, start, at);
  }

  private readString(delimiter: number): boolean {
    const { text } = this;
    const start = this.at + 1;
    let kind = TEXT;
    let at = start;
    for (let byte = text[at]; byte !== delimiter; byte = text[++at]) {
      if (byte === BACKSLASH) {
        const needed = kindOfEscape(text, at++);
        if (needed === TEXT) return this.failAt(at);
        kind = Math.max(kind, needed);
      } else if (byte < 0x20 || byte === QUOTE) {
        if (byte === 0) return this.failAt(at);
        kind = TEXT5;
      }
    }
    if (kind === TEXT5 || delimiter === APOSTROPHE) this.usesJson5 = true;
    this.emit(kind, start, at);
    this.at++;
    return true;
  }

  private readNumber(): boolean {
    const { text, at: first } = this;
    const start = text[first] === PLUS ? first + 1 : first;
    const digits = text[first] === MINUS ? first + 1 : start;
    if (start > first) this.usesJson5 = true;
    if (text[digits] === ZERO && isDigit(text[digits + 1])) return this.failAt(first + 1);
    if (text[digits] === ZERO && (text[digits + 1] | 0x20) === 0x78 && hexValue(text[digits + 2]) >= 0) {
      let end = digits + 3;
      while (hexValue(text[end]) >= 0) end++;
      this.usesJson5 = true;
      return this.emit(INT5, start, end);
    }
    if (isDigit(text[digits]) || (text[digits] === DOT && (digits > first || isDigit(text[digits + 1])))) {
      return this.readDecimal(start, digits);
    }
    const length = this.lengthOfWord(digits, 'infinity', true) || this.lengthOfWord(digits, 'inf', true);
    return length > 0 && this.emitInfinity(digits + length, digits > start);
  }

  private readDecimal(start: number, digits: number): boolean {
    const { text } = this;
    let end = this.endOfDigits(digits);
    let kind = INT;
    if (text[end] === DOT) {
      const point = end;
      end = this.endOfDigits(point + 1);
      if (end === digits + 1) return this.failAt(end);
      kind = point === digits || end === point + 1 ? FLOAT5 : FLOAT;
    }
    if ((text[end] | 0x20) === 0x65) {
      const exponent = text[end + 1] === PLUS || text[end + 1] === MINUS ? end + 2 : end + 1;
      if (!isDigit(text[exponent])) return this.failAt(exponent - 1);
      end = this.endOfDigits(exponent);
      kind = Math.max(kind, FLOAT);
    }
    if (text[end] === DOT || (text[end] | 0x20) === 0x65) return this.failAt(end);
    if (kind === FLOAT5) this.usesJson5 = true;
    return this.emit(kind, start, end);
  }

  private endOfDigits(start: number): number {
    let at = start;
    while (isDigit(this.text[at])) at++;
    return at;
  }

  private readWord(): boolean {
    if (this.takeWord('true', false)) return this.emit(TRUE, this.at, this.at);
    if (this.takeWord('false', false)) return this.emit(FALSE, this.at, this.at);
    if (this.takeWord('null', false)) return this.emit(NULL, this.at, this.at);
    if (this.takeWord('inf', true) || this.takeWord('infinity', true)) return this.emitInfinity(this.at, false);
    if (!this.takeWord('nan', true) && !this.takeWord('qnan', true) && !this.takeWord('snan', true)) return false;
    this.usesJson5 = true;
    return this.emit(NULL, this.at, this.at);
  }

  private takeWord(word: string, ignoresCase: boolean): boolean {
    const length = this.lengthOfWord(this.at, word, ignoresCase);
    if (length === 0 || isAlphanumeric(this.text[this.at + length])) return false;
    this.at += length;
    return true;
  }

  /** Zero where the word is not there. */
  private lengthOfWord(start: number, word: string, ignoresCase: boolean): number {
    const mask = ignoresCase ? 0x20 : 0;
    for (let i = 0; i < word.length; i++) if ((this.text[start + i] | mask) !== word.charCodeAt(i)) return 0;
    return word.length;
  }

  private emitInfinity(end: number, isNegative: boolean): true {
    const number = isNegative ? '-9e999' : '9e999';
    this.output.push(FLOAT | (number.length << 4));
    this.output.appendText(number);
    this.usesJson5 = true;
    this.at = end;
    return true;
  }

  /** Appends an element whose payload is part of the input, and moves to its end. */
  private emit(kind: number, start: number, end: number): true {
    const { output } = this;
    const headerSize = headerSizeFor(end - start);
    output.reserve(headerSize);
    writeHeader(output.bytes, output.length, headerSize, kind, end - start);
    output.length += headerSize;
    output.append(this.text, start, end);
    this.at = end;
    return true;
  }
}

const parser = new JsonParser();

// A query often applies several functions to the same document.
const LONGEST_REMEMBERED = 1 << 20;
let lastText: string | undefined;
let lastJson: Uint8Array = new Uint8Array(0);

export function parseJson(text: string): Uint8Array {
  if (text === lastText) return lastJson;
  if (!parser.parse(text)) throw malformedJson();
  const json = parser.output.toBytes();
  if (text.length <= LONGEST_REMEMBERED) {
    lastText = text;
    lastJson = json;
  }
  return json;
}

/** The strictest dialect that the text is valid in, or the position of its first fault, counted from 1. */
export function checkJsonText(text: string): 'json' | 'json5' | number {
  if (!parser.parse(text)) return parser.errorPosition();
  return parser.usesJson5 ? 'json5' : 'json';
}
