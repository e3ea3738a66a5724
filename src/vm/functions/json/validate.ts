// Whether a blob is JSONB.
import { isDigit } from '../../../storage/value/number-text.ts';
import {
  ARRAY,
  claimedEnd,
  FALSE,
  FLOAT,
  FLOAT5,
  INT,
  INT5,
  isTextKind,
  kindAt,
  MAX_DEPTH,
  OBJECT,
  payloadStart,
  TEXT,
  TEXT5,
  TEXTJ,
  TEXTRAW,
} from './jsonb.ts';
import { kindOfEscape, payloadText } from './strings.ts';

/** For each kind of number: its whole form, and the longest start of one, after which a fault is reported. */
const NUMBER_FORMS = new Map([
  [INT, { whole: /^-?\d+$/, start: /^-?\d*/ }],
  [INT5, { whole: /^-?0x[\da-f]+$/i, start: /^(?:-?0(?:x[\da-f]*)?)?/i }],
  [
    FLOAT,
    {
      whole: /^-?(?!0\d)\d*(?:(?<=\d)\.\d+(?:e[-+]?\d+)?|e[-+]?\d+)$/i,
      start: /^-?(?:(?!0\d)\d+(?:\.\d+)?(?:e[-+]?\d+)?)?/i,
    },
  ],
  [
    FLOAT5,
    {
      whole: /^-?(?:(?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d*e[-+]?\d+)$/i,
      start: /^-?(?:\d+\.?\d*|\.\d+)?(?:e[-+]?\d+)?/i,
    },
  ],
]);

/**
 * Looks only at the outer header. A blob that fails is read as JSON text, as it was before SQLite had JSONB;
 * a short one that starts as such text does could be either, and is checked in full.
 */
export function looksLikeJsonb(blob: Uint8Array): boolean {
  if (blob.length === 0 || kindAt(blob, 0) > OBJECT || claimedEnd(blob, 0) !== blob.length) return false;
  if (kindAt(blob, 0) <= FALSE) return payloadStart(blob, 0) === blob.length;
  const couldBeText = blob[0] === 0x7b || blob[0] === 0x5b || isDigit(blob[0]);
  return !couldBeText || findJsonbFault(blob) === 0;
}

/** The position of the first byte that breaks the format, counted from 1; or 0 where none does. */
export function findJsonbFault(json: Uint8Array, at = 0, end = json.length, depth = 1): number {
  const kind = kindAt(json, at);
  if (depth > MAX_DEPTH) return at + 1;
  if (kind <= FALSE) return end === at + 1 ? 0 : at + 1;
  if (kind === ARRAY || kind === OBJECT) return findContainerFault(json, at, end, depth);
  if (isTextKind(kind)) return kind === TEXTRAW ? 0 : findStringFault(json, kind, payloadStart(json, at), end);
  const form = NUMBER_FORMS.get(kind);
  const text = payloadText(json, at);
  if (form?.whole.test(text)) return 0;
  const validLength = form?.start.exec(text)?.[0].length ?? text.length;
  return validLength < text.length ? payloadStart(json, at) + validLength + 1 : at + 1;
}

function findContainerFault(json: Uint8Array, at: number, end: number, depth: number): number {
  const isObject = kindAt(json, at) === OBJECT;
  let expectsLabel = isObject;
  for (let child = payloadStart(json, at); child < end; expectsLabel = isObject && !expectsLabel) {
    const next = claimedEnd(json, child);
    if (!(next <= end) || (expectsLabel && !isTextKind(kindAt(json, child)))) return child + 1;
    const fault = findJsonbFault(json, child, next, depth + 1);
    if (fault > 0) return fault;
    child = next;
  }
  return isObject && !expectsLabel ? end + 1 : 0;
}

/** SQLite is more lenient here than in JSON text: a backslash may precede a NUL, and `\\x` need not be hexadecimal. */
function findStringFault(json: Uint8Array, kind: number, start: number, end: number): number {
  const payload = json.subarray(start, end);
  let isAfterContinuation = false;
  for (let at = 0; at < payload.length; at++) {
    if (payload[at] !== 0x5c) {
      if ((payload[at] < 0x20 || payload[at] === 0x22) && kind !== TEXT5) return start + at + 1;
      isAfterContinuation = false;
      continue;
    }
    const letter = payload[at + 1];
    const isUnchecked =
      letter === 0x78 ? at + 3 < payload.length : letter === 0x75 && isAfterContinuation && at + 5 < payload.length;
    const needed = letter === 0 ? TEXTJ : isUnchecked ? TEXT5 : kindOfEscape(payload, at);
    if (needed === TEXT || needed > kind) return start + at + 1;
    isAfterContinuation = letter === 0x0a || letter === 0x0d || letter === 0xe2;
    at++;
  }
  return 0;
}
