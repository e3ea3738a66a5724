// A hash table that numbers distinct keys from 0, in the order they were added. It uses open addressing in a typed
// array, so that a look-up allocates nothing, whatever the number of fields.
import type { Collation, KeyField } from '../../storage/value/collation.ts';
import { compareValues } from '../../storage/value/compare.ts';
import { type Value, WholeReal } from '../../storage/value/value.ts';
import { RowArray } from './row-array.ts';

export const NOT_FOUND = -1;

/** Each slot is a hash and then a key's number plus one. At most half are in use. */
const INITIAL_SLOTS = 8;
const SLOT_BYTES_PER_KEY = 24;
/** Texts that cannot be hashed all collide, which is bearable for a few. */
const MAX_UNHASHED_KEYS = 32;
/** Chosen afresh in each process, so that no data collides everywhere. Nothing's order depends on it. */
const SEED = (Math.random() * 2 ** 30) | 0;

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Values that compare equal hash alike: 1 and 1.0, or 2^60 as an INTEGER and as a REAL. */
function hashValue(hash: number, value: Value, collation: Collation): number {
  if (typeof value === 'number') return (value | 0) === value ? mix(hash, value) : hashDouble(hash, value);
  if (typeof value !== 'string') return hashRare(hash, value, collation);
  const text = collation.isBinary ? value : (collation.hashKey?.(value) ?? '');
  let sum = hash;
  for (let i = 0; i < text.length; i++) sum = Math.imul(sum ^ text.charCodeAt(i), 0x01000193);
  return mix(sum, sum >>> 16);
}

function hashDouble(hash: number, value: number): number {
  double[0] = value;
  return mix(mix(mix(hash, doubleWords[0]), doubleWords[1]), 0);
}

function hashRare(hash: number, value: Exclude<Value, number | string>, collation: Collation): number {
  if (value === null) return mix(hash, 0x5bd1e995);
  if (value instanceof WholeReal) return hashValue(hash, value.value + 0, collation);
  if (typeof value === 'bigint') return hashDouble(hash, Number(value));
  let sum = hash;
  for (let i = 0; i < value.length; i++) sum = mix(sum, value[i]);
  return sum;
}

function isSame(a: Value, b: Value, collation: Collation): boolean {
  return a === b || compareValues(a, b, collation) === 0;
}

export class KeyTable {
  readonly keys: RowArray;

  private readonly maxCount: number;
  private readonly collations: readonly Collation[];
  private slots = new Int32Array(2 * INITIAL_SLOTS);
  /** Where the key that was last missed belongs, and its hash. */
  private vacantSlot = 0;
  private vacantHash = 0;

  constructor(key: readonly KeyField[]) {
    this.keys = new RowArray(key.length);
    this.collations = key.map((field) => field.collation);
    this.maxCount = this.collations.every((each) => each.hashKey !== undefined) ? 2 ** 28 : MAX_UNHASHED_KEYS;
  }

  /** Whether further keys should go elsewhere. */
  isFull(budget: number): boolean {
    const { bytes, count } = this.keys;
    return bytes + SLOT_BYTES_PER_KEY * count > budget || count >= this.maxCount;
  }

  /** The number of the key that `row` starts with, or NOT_FOUND. */
  find(row: readonly Value[]): number {
    const { collations, slots } = this;
    if (collations.length === 1) return this.findOne(row[0]);
    let hash = SEED;
    for (let i = 0; i < collations.length; i++) hash = hashValue(hash, row[i], collations[i]);
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const index = slots[slot + 1] - 1;
      if (index < 0) return this.miss(slot, hash);
      if (slots[slot] === hash && this.matches(index, row)) return index;
    }
  }

  private findOne(value: Value): number {
    const { slots } = this;
    const collation = this.collations[0];
    const hash = hashValue(SEED, value, collation);
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const index = slots[slot + 1] - 1;
      if (index < 0) return this.miss(slot, hash);
      if (slots[slot] === hash && isSame(this.keys.field(index, 0), value, collation)) return index;
    }
  }

  /** Adds the key that the last look-up missed, and returns its number. */
  addMissed(row: readonly Value[]): number {
    const index = this.keys.add(row, 0);
    this.slots[this.vacantSlot] = this.vacantHash;
    this.slots[this.vacantSlot + 1] = index + 1;
    if (4 * index >= this.slots.length) this.grow();
    return index;
  }

  clear(): void {
    if (this.keys.count === 0) return;
    this.keys.clear();
    if (this.slots.length > 2 * INITIAL_SLOTS) this.slots = new Int32Array(2 * INITIAL_SLOTS);
    else for (let i = 0; i < 2 * INITIAL_SLOTS; i++) this.slots[i] = 0;
  }

  private matches(index: number, row: readonly Value[]): boolean {
    const { collations, keys } = this;
    const chunk = keys.chunkOf(index);
    const at = keys.offsetOf(index);
    for (let i = 0; i < collations.length; i++) if (!isSame(chunk[at + i], row[i], collations[i])) return false;
    return true;
  }

  private miss(slot: number, hash: number): number {
    this.vacantSlot = slot;
    this.vacantHash = hash;
    return NOT_FOUND;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * (old.length < 1 << 16 ? 4 : 2));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
  }
}
