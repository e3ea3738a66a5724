import { SqliteError } from '../../error.ts';
import { compareKeys } from '../../storage/value/compare.ts';
import type { Value } from '../../storage/value/value.ts';
import type { TreeInstruction } from '../instructions/write.ts';
import type { Frame } from '../runtime/frame.ts';
import { nulls } from '../runtime/registers.ts';
import { storeOf } from '../stores/store-of.ts';

type FillIndex = Extract<TreeInstruction, { op: 'FillIndex' }>;

const BATCH_SIZE = 64;

/**
 * Sorted rows lie all over memory. Fetching a batch of them in one tight loop, and comparing them in another, lets the
 * processor wait for many at once.
 */
export function fillIndex(instruction: FillIndex, frame: Frame): void {
  const { cursor, entries } = instruction;
  const { width } = entries;
  const index = frame.index(cursor);
  const sorter = storeOf(frame, entries);
  const { encoder } = index.file;
  // The first place holds the last entry of the batch before.
  const batch = Array.from({ length: BATCH_SIZE + 1 }, () => nulls(width));
  for (let more = sorter.first(); more; ) {
    let count = 0;
    for (; more && count < BATCH_SIZE; more = sorter.next()) {
      const { values, at } = sorter;
      const entry = batch[++count];
      for (let i = 0; i < width; i++) entry[i] = values[at + i];
    }
    refuseRepeats(instruction, batch, count);
    for (let i = 1; i <= count; i++) {
      encoder.encode(batch[i], width);
      index.appendRecord(encoder.bytes, encoder.start, encoder.size);
    }
    [batch[0], batch[count]] = [batch[count], batch[0]];
    frame.session.watchdog.charge(width * count);
  }
}

function refuseRepeats({ cursor, unique }: FillIndex, batch: readonly Value[][], count: number): void {
  if (unique === undefined) return;
  for (let i = 1; i <= count; i++) {
    if (compareKeys(batch[i - 1], batch[i], cursor.key, unique.fields) !== 0) continue;
    if (!batch[i].slice(0, unique.fields).includes(null)) throw new SqliteError(unique.code, unique.message);
  }
}
