// Reading numbers from text.
import { type Integer, MAX_INT64, MIN_INT64, makeInteger, makeReal, type Real, WholeReal } from './value.ts';

/** Whole numbers of this many digits are exact as doubles. */
const EXACT_DIGITS = 15;

/** Where `readNumber` stopped, or 0 where it found no number. It is kept here so that reading allocates nothing. */
let numberEnd = 0;

export function isSpace(code: number): boolean {
  return code === 0x20 || (code >= 0x09 && code <= 0x0d);
}

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

export function skipSpaces(text: string, start: number): number {
  let at = start;
  while (at < text.length && isSpace(text.charCodeAt(at))) at++;
  return at;
}

function skipDigits(text: string, start: number): number {
  let at = start;
  while (at < text.length && isDigit(text.charCodeAt(at))) at++;
  return at;
}

function codeAt(text: string, at: number): number {
  return at < text.length ? text.charCodeAt(at) : 0;
}

function skipSign(text: string, at: number): number {
  const code = codeAt(text, at);
  return code === 0x2d || code === 0x2b ? at + 1 : at;
}

function skipExponent(text: string, at: number): number {
  if ((codeAt(text, at) | 0x20) !== 0x65) return at;
  const digitsStart = skipSign(text, at + 1);
  const end = skipDigits(text, digitsStart);
  return end > digitsStart ? end : at;
}

/** The digits from `start` to `end`, with the sign that precedes them. A bigint may be past 64 bits. */
function readWhole(text: string, start: number, end: number): Integer {
  const isNegative = start > 0 && text.charCodeAt(start - 1) === 0x2d;
  let first = start;
  while (first < end && text.charCodeAt(first) === 0x30) first++;
  if (end - first > EXACT_DIGITS) {
    // Twenty digits are already out of range, so the rest need not be read.
    const magnitude = BigInt(text.slice(first, Math.min(end, first + 20)));
    return makeInteger(isNegative ? -magnitude : magnitude);
  }
  let magnitude = 0;
  for (let at = first; at < end; at++) magnitude = magnitude * 10 + (text.charCodeAt(at) - 0x30);
  return isNegative ? 0 - magnitude : magnitude;
}

/** SQLite reads only as many digits as fit in 64 bits, and takes the rest as zeros. */
function withoutExcessDigits(spelling: string): string {
  let kept = 0;
  return spelling.replace(/^[^eE]*/, (mantissa) =>
    mantissa.replace(/\d/g, (digit) => {
      if (kept >= 2 ** 64 / 10) return '0';
      kept = kept * 10 + Number(digit);
      return digit;
    }),
  );
}

/** The number that the text starts with, or 0: an INTEGER where it is spelt as one and fits, and otherwise a REAL. */
export function readNumber(text: string): Integer | Real {
  const start = skipSpaces(text, 0);
  const digitsStart = skipSign(text, start);
  const wholeEnd = skipDigits(text, digitsStart);
  const fractionEnd = codeAt(text, wholeEnd) === 0x2e ? skipDigits(text, wholeEnd + 1) : wholeEnd;
  if (wholeEnd === digitsStart && fractionEnd <= wholeEnd + 1) {
    numberEnd = 0;
    return 0;
  }
  numberEnd = skipExponent(text, fractionEnd);
  if (numberEnd === wholeEnd) {
    const whole = readWhole(text, digitsStart, wholeEnd);
    if (typeof whole === 'number' || (whole >= MIN_INT64 && whole <= MAX_INT64)) return whole;
  }
  const spelling = text.slice(start, numberEnd);
  const real = Number(fractionEnd - digitsStart > 19 ? withoutExcessDigits(spelling) : spelling);
  return Number.isSafeInteger(real) ? new WholeReal(real) : real;
}

/** As `readNumber`, but undefined unless the text holds a number and nothing else but spaces. */
export function parseNumber(text: string): Integer | Real | undefined {
  const number = readNumber(text);
  return numberEnd > 0 && codeAt(text, skipSpaces(text, numberEnd)) === 0 ? number : undefined;
}

/** As `readNumber`, but digits that run up to a NUL are a REAL, as they are to SQLite's operators. */
export function readOperand(text: string): Integer | Real {
  const number = readNumber(text);
  if (numberEnd === 0 || numberEnd === text.length || text[skipSpaces(text, numberEnd)] !== '\0') return number;
  return makeReal(readDouble(text)) ?? number;
}

/** The whole number that the text starts with, or 0, held within 64 bits. */
export function readInteger(text: string): Integer {
  const digitsStart = skipSign(text, skipSpaces(text, 0));
  const whole = readWhole(text, digitsStart, skipDigits(text, digitsStart));
  if (typeof whole === 'number') return whole;
  if (BigInt.asIntN(64, whole) === whole) return whole;
  return whole < 0n ? MIN_INT64 : MAX_INT64;
}

/** The double that the text starts with, or 0. */
export function readDouble(text: string): number {
  const number = readNumber(text);
  if (number === 0 && numberEnd > 0) return codeAt(text, skipSpaces(text, 0)) === 0x2d ? -0 : 0;
  return number instanceof WholeReal ? number.value : Number(number);
}
