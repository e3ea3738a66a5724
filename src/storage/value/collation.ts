import { foldCase } from '../../names.ts';
import { compareBytes } from './compare.ts';
import { encodeText } from './text-codec.ts';
import type { TextEncoding } from './value.ts';

export interface Collation {
  /** As `PRAGMA collation_list` shows it. */
  readonly name: string;
  /** Negative, zero or positive. */
  readonly compare: (a: string, b: string) => number;
  /** Gives the same string for texts that compare equal, and for no others. Without it, texts cannot be hashed. */
  readonly hashKey?: (text: string) => string;
  /** True where texts are equal only if identical, and sort as the bytes that the file stores. */
  readonly isBinary: boolean;
}

/** One column of an index key, a sort key or a set's key. */
export interface KeyField {
  readonly collation: Collation;
  readonly descending: boolean;
  /** NULL sorts as the largest value rather than the smallest (ASC NULLS LAST, DESC NULLS FIRST). Never in an index. */
  readonly nullsLarge?: boolean;
}

function compareAsUtf8(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x < 0xd800 && y < 0xd800 ? x - y : compareHighUnits(a, b, i);
  }
  return a.length - b.length;
}

/** UTF-8 orders by code point, which puts U+E000..U+FFFF before the surrogate pairs; and stray bytes by their value. */
function compareHighUnits(a: string, b: string, at: number): number {
  if (a.isWellFormed() && b.isWellFormed()) return (a.codePointAt(at) as number) - (b.codePointAt(at) as number);
  const x = encodeText(a, 'UTF-8');
  const y = encodeText(b, 'UTF-8');
  return compareBytes(x, 0, x.length, y, 0, y.length);
}

function compareAsUtf16be(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

function compareAsUtf16le(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return (x & 255) - (y & 255) || x - y;
  }
  return a.length - b.length;
}

const binary = (compare: Collation['compare']): Collation => ({
  name: 'BINARY',
  compare,
  hashKey: (text) => text,
  isBinary: true,
});

const folding = (name: string, fold: (text: string) => string): Collation => ({
  name,
  compare: (a, b) => compareAsUtf8(fold(a), fold(b)),
  hashKey: fold,
  isBinary: false,
});

/** BINARY compares the bytes of the file's own encoding, so there is one for each. */
export const BINARY: Readonly<Record<TextEncoding, Collation>> = {
  'UTF-8': binary(compareAsUtf8),
  'UTF-16le': binary(compareAsUtf16le),
  'UTF-16be': binary(compareAsUtf16be),
};
/** As in SQLite, what follows a NUL counts only by its length. */
export const NOCASE: Collation = folding('NOCASE', (text) => {
  const nul = text.indexOf('\0');
  return foldCase(nul < 0 ? text : text.slice(0, nul).padEnd(text.length, '\0'));
});
export const RTRIM: Collation = folding('RTRIM', (text) => {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return text.slice(0, end);
});
