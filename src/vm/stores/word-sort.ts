/** Up to this many words, insertion beats radix. */
const FEW_WORDS = 48;

const counts = new Int32Array(256);

/** A stable sort of items, each by a 32-bit word that stands for the part of its key that matters next. */
export class WordSort {
  readonly items: Int32Array;
  /** Compared as unsigned. The caller fills in the stretch that it is about to sort. */
  readonly words: Int32Array;
  /** Free for the caller to use between sorts. */
  readonly spareItems: Int32Array;
  private readonly spareWords: Int32Array;

  constructor(items: Int32Array) {
    this.items = items;
    this.words = new Int32Array(items.length);
    this.spareItems = new Int32Array(items.length);
    this.spareWords = new Int32Array(items.length);
  }

  sort(low: number, high: number): void {
    if (high - low <= FEW_WORDS) this.insert(low, high);
    else this.radixSort(low, high);
  }

  /** Where the words stop being equal to the one at `start`. */
  endOfTie(start: number, high: number): number {
    const { words } = this;
    let end = start + 1;
    while (end < high && words[end] === words[start]) end++;
    return end;
  }

  private insert(low: number, high: number): void {
    const { words, items } = this;
    for (let i = low + 1; i < high; i++) {
      const word = words[i];
      const item = items[i];
      let j = i;
      for (; j > low && words[j - 1] >>> 0 > word >>> 0; j--) {
        words[j] = words[j - 1];
        items[j] = items[j - 1];
      }
      words[j] = word;
      items[j] = item;
    }
  }

  /** Least significant byte first, skipping the bits that all the words share. */
  private radixSort(low: number, high: number): void {
    let { words, items, spareWords, spareItems } = this;
    const varying = varyingBits(words, low, high);
    for (let shift = 0; shift < 32 && varying >>> shift !== 0; shift += 8) {
      while (((varying >>> shift) & 1) === 0) shift++;
      distribute(words, items, spareWords, spareItems, low, high, shift);
      [words, items, spareWords, spareItems] = [spareWords, spareItems, words, items];
    }
    if (words === this.words) return;
    this.words.set(words.subarray(low, high), low);
    this.items.set(items.subarray(low, high), low);
  }
}

function varyingBits(words: Int32Array, low: number, high: number): number {
  let varying = 0;
  for (let i = low; i < high; i++) varying |= words[i] ^ words[low];
  return varying;
}

/** One pass of a radix sort, on the eight bits from `shift` up. */
function distribute(
  words: Int32Array,
  items: Int32Array,
  toWords: Int32Array,
  toItems: Int32Array,
  low: number,
  high: number,
  shift: number,
): void {
  counts.fill(0);
  for (let i = low; i < high; i++) counts[(words[i] >>> shift) & 0xff]++;
  for (let byte = 0, start = low; byte < 256; byte++) {
    const count = counts[byte];
    counts[byte] = start;
    start += count;
  }
  for (let i = low; i < high; i++) {
    const to = counts[(words[i] >>> shift) & 0xff]++;
    toWords[to] = words[i];
    toItems[to] = items[i];
  }
}
