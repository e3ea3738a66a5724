// Guesses about a tree from a few of its pages, for planning queries where there are no statistics.
import { cellCount, childAt, LEAF, MAX_DEPTH, pageType, TABLE_INTERIOR } from '../format/tree-page.ts';
import type { Integer, Value } from '../value/value.ts';
import type { Cursor } from './cursor.ts';
import type { IndexCursor } from './index-cursor.ts';
import { TableCursor } from './table-cursor.ts';
import type { TreeFile } from './tree-file.ts';

const SAMPLE_COUNT = 4;
const SAMPLE_LENGTH = 32;

/** Takes each page's middle child as typical of all but the last, which is often still filling. */
export function estimateEntries(file: TreeFile, number: number, depth = 0): number {
  const page = file.treePage(number);
  const count = cellCount(page);
  if (pageType(page) & LEAF || depth >= MAX_DEPTH) return count;
  const typical = estimateEntries(file, childAt(page, count >> 1), depth + 1);
  const last = depth > 1 ? typical : estimateEntries(file, childAt(page, count), depth + 1);
  return count * typical + last + (pageType(page) === TABLE_INTERIOR ? 0 : count);
}

/** The mean number of entries that share their first `fieldCount` fields, from a few short runs of an open index. */
export function estimateRepeats(cursor: IndexCursor, fieldCount: number, entries: number): number {
  const key: Value[] = [];
  let steps = 0;
  let changes = 0;
  let distinctRuns = 0;
  const isSmall = entries <= SAMPLE_COUNT * SAMPLE_LENGTH;
  for (let run = 0; run < (isSmall ? 1 : SAMPLE_COUNT); run++) {
    if (!cursor.seekFraction(isSmall ? 0 : (run + 0.5) / SAMPLE_COUNT)) break;
    if (run === 0 || cursor.compare(key) !== 0) distinctRuns++;
    cursor.readFields(key, fieldCount);
    for (let left = isSmall ? entries : SAMPLE_LENGTH; left > 0 && cursor.next(); left--, steps++) {
      if (cursor.compare(key) === 0) continue;
      changes++;
      cursor.readFields(key, fieldCount);
    }
  }
  if (isSmall) return (steps + 1) / (changes + 1);
  if (changes > 0) return steps / changes;
  // Values that fill whole runs are common. How common is known only if some runs had the same one.
  return distinctRuns < SAMPLE_COUNT ? entries / distinctRuns : Math.sqrt((steps * entries) / SAMPLE_COUNT);
}

export interface SampledRecord {
  /** Null in an index. */
  readonly rowid: Integer | null;
  readonly fields: Value[];
}

const SAMPLE_PLACES = 64;
const RECORDS_PER_PLACE = 8;
const LARGEST_SAMPLED_RECORD = 8192;

/** Short runs of records from places spread over the tree, or all of a small tree. Very large records are left out. */
export function sampleRecords(cursor: Cursor, entries: number): SampledRecord[] {
  const isSmall = entries <= SAMPLE_PLACES * RECORDS_PER_PLACE;
  const runLength = isSmall ? 2 * SAMPLE_PLACES * RECORDS_PER_PLACE : RECORDS_PER_PLACE;
  const records: SampledRecord[] = [];
  for (let place = 0; place < (isSmall ? 1 : SAMPLE_PLACES); place++) {
    let more = cursor.seekFraction(isSmall ? 0 : (place + 0.5) / SAMPLE_PLACES);
    for (let i = 0; more && i < runLength; more = cursor.next(), i++) {
      if (cursor.size > LARGEST_SAMPLED_RECORD) continue;
      const fields: Value[] = [];
      cursor.readFields(fields);
      records.push({ rowid: cursor instanceof TableCursor ? cursor.rowid : null, fields });
    }
  }
  return records;
}
