import { decodeUtf8 } from '../../storage/value/text-codec.ts';

const MAX_LENGTH = 12;
const SLOT_BITS = 12;
/** Texts to decode before the table is worth making. */
const WARM_UP = 200;
/** How far the misses may run ahead of the hits: enough to learn a few years of dates. */
const MAX_CREDIT = 3000;
const NO_WORDS = new Int32Array(0);

/**
 * Decodes the texts of one column, remembering the short ones. Many columns repeat a few values, and finding a string
 * takes a third of the time of making one. It gives up on a column whose values seldom repeat.
 */
export class TextCache {
  /** Four for each slot: the text's length, and three words that between them hold all its bytes. */
  private words = NO_WORDS;
  private texts: string[] = [];
  /** The longest text to look up, which is 0 until it is warm and after it has given up. */
  private maxLength = 0;
  private credit = MAX_CREDIT;
  private untilWarm = WARM_UP;

  decode(bytes: Uint8Array, start: number, length: number): string {
    if (length > this.maxLength || length < 2) return this.decodeUncached(bytes, start, length);
    const first = wordAt(bytes, start, length);
    const middle = length > 8 ? wordAt(bytes, start + 4, 4) : 0;
    const last = length > 4 ? wordAt(bytes, start + length - 4, 4) : 0;
    const hash = Math.imul(Math.imul(Math.imul(first, 0x9e3779b1) ^ middle, 0x85ebca6b) ^ last, 0xc2b2ae35);
    const slot = hash >>> (32 - SLOT_BITS);
    const { words } = this;
    const at = 4 * slot;
    if (words[at] === length && words[at + 1] === first && words[at + 2] === middle && words[at + 3] === last) {
      if (this.credit < MAX_CREDIT) this.credit++;
      return this.texts[slot];
    }
    words[at] = length;
    words[at + 1] = first;
    words[at + 2] = middle;
    words[at + 3] = last;
    return this.remember(slot, decodeUtf8(bytes, start, start + length));
  }

  private decodeUncached(bytes: Uint8Array, start: number, length: number): string {
    if (this.untilWarm > 0 && length > 1 && length <= MAX_LENGTH && --this.untilWarm === 0) {
      this.words = new Int32Array(4 << SLOT_BITS);
      this.texts = new Array(1 << SLOT_BITS).fill('');
      this.maxLength = MAX_LENGTH;
    }
    return decodeUtf8(bytes, start, start + length);
  }

  private remember(slot: number, text: string): string {
    this.texts[slot] = text;
    if (--this.credit > 0) return text;
    this.maxLength = 0;
    this.words = NO_WORDS;
    this.texts = [];
    return text;
  }
}

/** Up to four bytes, of which there are at least two. */
function wordAt(bytes: Uint8Array, at: number, length: number): number {
  const last = at + Math.min(length, 4) - 1;
  return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[last - 1] << 8) | bytes[last];
}
