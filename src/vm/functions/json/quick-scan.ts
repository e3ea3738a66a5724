// Reading one value from JSON text without building JSONB, which is most of what queries do with JSON.
//
// One pass checks the whole text and notes where the path leads. It knows only standard JSON and plain paths,
// and gives up on anything else, errors included, so the full parser has the last word on every rule.
// It reads bytes, which is several times faster than reading a string. On a page, other bytes follow the text,
// and a pass that runs on into them gives up at the end.
import { readNumber } from '../../../storage/value/number-text.ts';
import { decodeUtf8 } from '../../../storage/value/text-codec.ts';
import { TextSpan } from '../../../storage/value/text-span.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { Argument } from '../definition.ts';
import { ByteBuffer } from './byte-buffer.ts';
import { TEXTJ } from './jsonb.ts';
import type { PathStep } from './path.ts';
import { kindOfEscape, unescapeText } from './strings.ts';
import { type JsonFormat, markAsJson } from './values.ts';

const GIVE_UP = -1;
const OFF_PATH = -1;
const DEEPEST = 100;
const WORDS = ['true', 'false', 'null'].map((word) => Uint8Array.from(word, (letter) => letter.charCodeAt(0)));

// The state of the last pass, kept here so that it allocates nothing.
const input = new ByteBuffer();
const pass = {
  bytes: input.bytes,
  /** The text, where it is a string with one byte for each unit, and so quicker to slice than to decode. */
  text: undefined as string | undefined,
  steps: [] as readonly PathStep[],
  /** Where the value at the path lies. Its end is 0 where there is none. */
  start: 0,
  end: 0,
  hasSpaces: false,
  escapeCount: 0,
};

/** False where the text needs the full parser. Otherwise `scannedValue` and `scannedJson` give what is at the path. */
export function quickScan(document: Value | TextSpan, steps: readonly PathStep[]): boolean {
  if (document instanceof TextSpan) {
    pass.text = undefined;
    return scanDocument(document.bytes, document.start, document.end, steps);
  }
  if (typeof document !== 'string') return false;
  input.clear();
  input.appendText(document);
  pass.text = input.length === document.length ? document : undefined;
  input.push(0);
  return scanDocument(input.bytes, 0, input.length - 1, steps);
}

function scanDocument(bytes: Uint8Array, start: number, end: number, steps: readonly PathStep[]): boolean {
  pass.bytes = bytes;
  pass.steps = steps;
  pass.end = pass.escapeCount = 0;
  pass.hasSpaces = false;
  const valueEnd = scanValue(bytes, skipSpace(bytes, start), 0, 0);
  return valueEnd === end || (valueEnd !== GIVE_UP && valueEnd < end && skipSpace(bytes, valueEnd) >= end);
}

/** As `json_extract` gives it, or undefined where that takes the full parser. */
export function scannedValue(format: JsonFormat): Argument | undefined {
  const { start, end } = pass;
  if (end === 0) return null;
  const first = pass.bytes[start];
  if (first === 0x22) return pass.escapeCount > 0 ? unescapeText(slice(start + 1, end - 1)) : slice(start + 1, end - 1);
  if (first <= 0x39) return readNumber(slice(start, end));
  if ((first | 0x20) === 0x7b) return format === 'json' ? scannedJson() : undefined;
  return first === 0x6e ? null : Number(first === 0x74);
}

/** As `->` gives it, or undefined where that takes the full parser. */
export function scannedJson(): Argument | undefined {
  if (pass.end === 0) return null;
  const isContainer = (pass.bytes[pass.start] | 0x20) === 0x7b;
  return isContainer && pass.hasSpaces ? undefined : markAsJson(slice(pass.start, pass.end));
}

function slice(start: number, end: number): string {
  return pass.text === undefined ? decodeUtf8(pass.bytes, start, end) : pass.text.slice(start, end);
}

function skipSpace(bytes: Uint8Array, start: number): number {
  let at = start;
  for (let byte = bytes[at]; byte <= 0x20; byte = bytes[++at]) {
    if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) break;
    pass.hasSpaces = true;
  }
  return at;
}

/** Returns the value's end. `matched` counts the steps that lead to it, or is OFF_PATH. */
function scanValue(bytes: Uint8Array, start: number, depth: number, matched: number): number {
  const first = bytes[start];
  let end: number;
  if (first === 0x22) end = scanString(bytes, start);
  else if (first <= 0x39) end = scanNumber(bytes, start);
  else if ((first | 0x20) === 0x7b) end = scanContainer(bytes, start, depth, matched);
  else {
    const word = WORDS[first === 0x74 ? 0 : first === 0x66 ? 1 : 2];
    end = holdsAt(bytes, start, word) ? start + word.length : GIVE_UP;
  }
  if (matched === pass.steps.length) {
    pass.start = start;
    pass.end = end;
  }
  return end;
}

function holdsAt(bytes: Uint8Array, start: number, word: Uint8Array): boolean {
  for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word[i]) return false;
  return true;
}

function scanContainer(bytes: Uint8Array, start: number, depth: number, matched: number): number {
  if (depth > DEEPEST) return GIVE_UP;
  const closer = bytes[start] + 2; // ] and } are two after [ and {
  const step = matched >= 0 && matched < pass.steps.length ? pass.steps[matched] : undefined;
  const wantedIndex = step?.kind === 'index' ? step.index : -1;
  let wantedLabel = step?.kind === 'member' ? step.bytes : undefined;
  let at = skipSpace(bytes, start + 1);
  if (bytes[at] === closer) return at + 1;
  for (let index = 0; ; index++) {
    let isOnPath = index === wantedIndex;
    if (closer === 0x7d) {
      const escapesBefore = pass.escapeCount;
      const labelEnd = bytes[at] === 0x22 ? scanString(bytes, at) : GIVE_UP;
      if (labelEnd === GIVE_UP || pass.escapeCount > escapesBefore) return GIVE_UP;
      isOnPath =
        wantedLabel !== undefined && labelEnd - at - 2 === wantedLabel.length && holdsAt(bytes, at + 1, wantedLabel);
      if (isOnPath) wantedLabel = undefined; // only the first member of a name counts
      at = skipSpace(bytes, labelEnd);
      if (bytes[at] !== 0x3a) return GIVE_UP;
      at = skipSpace(bytes, at + 1);
    }
    at = scanValue(bytes, at, depth + 1, isOnPath ? matched + 1 : OFF_PATH);
    if (at === GIVE_UP) return GIVE_UP;
    at = skipSpace(bytes, at);
    if (bytes[at] !== 0x2c) return bytes[at] === closer ? at + 1 : GIVE_UP;
    at = skipSpace(bytes, at + 1);
  }
}

function scanString(bytes: Uint8Array, start: number): number {
  for (let at = start + 1; ; at++) {
    const byte = bytes[at];
    if (byte === 0x22) return at + 1;
    if (!(byte >= 0x20)) return GIVE_UP; // true past the end of the array too
    if (byte === 0x5c) {
      if (kindOfEscape(bytes, at++) !== TEXTJ) return GIVE_UP;
      pass.escapeCount++;
    }
  }
}

function scanNumber(bytes: Uint8Array, start: number): number {
  const digits = bytes[start] === 0x2d ? start + 1 : start;
  let at = bytes[digits] === 0x30 ? digits + 1 : scanDigits(bytes, digits);
  if (at !== GIVE_UP && bytes[at] === 0x2e) at = scanDigits(bytes, at + 1);
  if (at === GIVE_UP || (bytes[at] | 0x20) !== 0x65) return at;
  return scanDigits(bytes, bytes[at + 1] === 0x2b || bytes[at + 1] === 0x2d ? at + 2 : at + 1);
}

function scanDigits(bytes: Uint8Array, start: number): number {
  let at = start;
  while (bytes[at] >= 0x30 && bytes[at] <= 0x39) at++;
  return at > start ? at : GIVE_UP;
}
