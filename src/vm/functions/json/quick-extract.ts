// Reading one value from JSON text without building JSONB, which is most of what queries do with JSON.
//
// One pass checks the whole text and notes where the path leads. It knows only standard JSON and plain paths,
// and gives up on anything else, errors included, so the full parser has the last word on every rule.
import { readNumber, skipDigits } from '../../../storage/value/number-text.ts';
import type { Value } from '../../../storage/value/value.ts';
import type { JsonPath, PathStep } from './path.ts';
import { unescapeText } from './strings.ts';

const GIVE_UP = -1;
const OFF_PATH = -1;
const DEEPEST = 100;
const STRING_ESCAPE = /["\\/bfnrt]|u[\da-fA-F]{4}/y;

// The state of the pass, kept here so that it allocates nothing.
let steps: readonly PathStep[] = [];
let foundStart = 0;
let foundEnd = 0;
let escapeCount = 0;

/** The SQL value at a plain path; undefined where that is a container or the text needs the full parser. */
export function quickExtract(text: string, path: JsonPath): Value | undefined {
  steps = path.steps;
  foundEnd = 0;
  escapeCount = 0;
  const end = scanValue(text, skipSpace(text, 0), 0, 0);
  if (end === GIVE_UP || skipSpace(text, end) !== text.length) return undefined;
  if (foundEnd === 0) return null;
  const first = text.charCodeAt(foundStart);
  if (first === 0x22) {
    const content = text.slice(foundStart + 1, foundEnd - 1);
    return escapeCount > 0 ? unescapeText(content) : content;
  }
  if (first <= 0x39) return readNumber(text.slice(foundStart, foundEnd));
  if (first === 0x5b || first === 0x7b) return undefined;
  return first === 0x6e ? null : Number(first === 0x74);
}

function codeAt(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) : 0;
}

function skipSpace(text: string, start: number): number {
  let at = start;
  for (let code = codeAt(text, at); code <= 0x20; code = codeAt(text, ++at)) {
    if (code !== 0x20 && code !== 0x0a && code !== 0x0d && code !== 0x09) break;
  }
  return at;
}

/** Returns the value's end. `matched` counts the steps that lead to it, or is OFF_PATH. */
function scanValue(text: string, start: number, depth: number, matched: number): number {
  const first = codeAt(text, start);
  let end: number;
  if (first === 0x22) end = scanString(text, start);
  else if (first <= 0x39) end = scanNumber(text, start);
  else if (first === 0x7b || first === 0x5b) end = scanContainer(text, start, depth, matched);
  else {
    const word = first === 0x74 ? 'true' : first === 0x66 ? 'false' : 'null';
    end = holdsAt(text, start, word) ? start + word.length : GIVE_UP;
  }
  if (matched === steps.length) {
    foundStart = start;
    foundEnd = end;
  }
  return end;
}

function holdsAt(text: string, start: number, word: string): boolean {
  for (let i = 0; i < word.length; i++) if (codeAt(text, start + i) !== word.charCodeAt(i)) return false;
  return true;
}

function scanContainer(text: string, start: number, depth: number, matched: number): number {
  const closer = text.charCodeAt(start) + 2; // ] and } are two after [ and {
  let step = matched >= 0 && matched < steps.length ? steps[matched] : undefined;
  let at = skipSpace(text, start + 1);
  if (depth > DEEPEST) return GIVE_UP;
  if (codeAt(text, at) === closer) return at + 1;
  for (let index = 0; ; index++) {
    let isOnPath: boolean;
    if (closer === 0x7d) {
      const escapesBefore = escapeCount;
      const labelEnd = codeAt(text, at) === 0x22 ? scanString(text, at) : GIVE_UP;
      if (labelEnd === GIVE_UP || escapeCount > escapesBefore) return GIVE_UP;
      isOnPath = step?.kind === 'member' && labelEnd - at - 2 === step.name.length && holdsAt(text, at + 1, step.name);
      at = skipSpace(text, labelEnd);
      if (codeAt(text, at) !== 0x3a) return GIVE_UP;
      at = skipSpace(text, at + 1);
    } else isOnPath = step?.kind === 'index' && step.index === index;
    if (isOnPath) step = undefined; // only the first member of a name counts
    at = scanValue(text, at, depth + 1, isOnPath ? matched + 1 : OFF_PATH);
    if (at === GIVE_UP) return GIVE_UP;
    at = skipSpace(text, at);
    const code = codeAt(text, at);
    if (code !== 0x2c) return code === closer ? at + 1 : GIVE_UP;
    at = skipSpace(text, at + 1);
  }
}

function scanString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x22) return at + 1;
    if (code < 0x20) return GIVE_UP;
    if (code === 0x5c) {
      STRING_ESCAPE.lastIndex = ++at;
      if (!STRING_ESCAPE.test(text)) return GIVE_UP;
      escapeCount++;
    }
  }
  return GIVE_UP;
}

function scanNumber(text: string, start: number): number {
  const digits = codeAt(text, start) === 0x2d ? start + 1 : start;
  let at = codeAt(text, digits) === 0x30 ? digits + 1 : scanDigits(text, digits);
  if (at !== GIVE_UP && codeAt(text, at) === 0x2e) at = scanDigits(text, at + 1);
  if (at === GIVE_UP || (codeAt(text, at) | 0x20) !== 0x65) return at;
  const sign = codeAt(text, at + 1);
  return scanDigits(text, sign === 0x2b || sign === 0x2d ? at + 2 : at + 1);
}

function scanDigits(text: string, start: number): number {
  const end = skipDigits(text, start);
  return end > start ? end : GIVE_UP;
}
