// How long a sort's keys should be. Longer ones take room, and shorter ones leave ties that only values can settle.
import type { KeyField } from '../../storage/value/collation.ts';
import type { RowArray } from './row-array.ts';
import { MAX_KEY_SIZE, type SortKey, writeSortKey } from './sort-key.ts';
import { compareRows } from './sort-rows.ts';
import { ValueBuffer } from './value-buffer.ts';

const SAMPLE_ROWS = 48;
/** Neighbours share more in the whole than in a sample. */
const SLACK = 28;

const scratch = new ValueBuffer(8 * MAX_KEY_SIZE);

function sharedBytes(rows: RowArray, a: number, b: number, key: SortKey): number {
  scratch.at = 0;
  writeSortKey(scratch, rows.chunkOf(a), rows.offsetOf(a), key);
  const size = scratch.at;
  writeSortKey(scratch, rows.chunkOf(b), rows.offsetOf(b), key);
  let shared = 0;
  while (shared < size && scratch.bytes[shared] === scratch.bytes[size + shared]) shared++;
  return shared;
}

/** Judges by how much of their keys the first rows share with their neighbours in order. */
export function sortKeyFor(rows: RowArray, fields: readonly KeyField[]): SortKey {
  const longest = { fields, limit: MAX_KEY_SIZE };
  if (rows.count < SAMPLE_ROWS) return longest;
  const sample = Array.from({ length: SAMPLE_ROWS }, (_, i) => Math.floor((i * rows.count) / SAMPLE_ROWS));
  sample.sort((a, b) => compareRows(rows.chunkOf(a), rows.offsetOf(a), rows.chunkOf(b), rows.offsetOf(b), fields));
  const shared = sample.slice(1).map((row, i) => sharedBytes(rows, sample[i], row, longest));
  return { fields, limit: Math.min(MAX_KEY_SIZE, (Math.max(...shared) + SLACK + 3) & ~3) };
}
