// Finds a keyword in any case, straight from the text, with no string made on the way.
import { keywordTypes, type TokenType } from './token-type.ts';
import './tokens.ts';

interface Entry {
  readonly word: string;
  readonly type: TokenType;
  readonly next: Entry | undefined;
}

const BUCKETS = 1024;
const LOWER_CASE_BIT = 0x20;

function bucketOf(text: string, start: number, end: number): number {
  const first = text.charCodeAt(start) & ~LOWER_CASE_BIT;
  const last = text.charCodeAt(end - 1) & ~LOWER_CASE_BIT;
  return (first * 37 + last * 101 + (end - start) * 7) & (BUCKETS - 1);
}

const buckets = new Array<Entry | undefined>(BUCKETS).fill(undefined);
for (const [word, type] of keywordTypes) {
  const bucket = bucketOf(word, 0, word.length);
  buckets[bucket] = { word, type, next: buckets[bucket] };
}

function spells(word: string, text: string, start: number): boolean {
  for (let i = 0; i < word.length; i++) {
    if ((text.charCodeAt(start + i) & ~LOWER_CASE_BIT) !== word.charCodeAt(i)) return false;
  }
  return true;
}

export function keywordAt(text: string, start: number, end: number): TokenType | undefined {
  for (let entry = buckets[bucketOf(text, start, end)]; entry !== undefined; entry = entry.next) {
    if (entry.word.length === end - start && spells(entry.word, text, start)) return entry.type;
  }
  return undefined;
}
