import { corruptError } from '../../error.ts';
import { lockBytePage, readUint32 } from '../format/header.ts';
import type { VfsFile } from '../vfs/vfs.ts';
import {
  alignToSector,
  hasValidSizes,
  RECORD_OVERHEAD,
  readSegmentHeader,
  recordChecksum,
  type SegmentHeader,
  UNCOUNTED,
} from './journal-format.ts';

interface JournalRecord {
  readonly number: number;
  /** Valid until the next record is read. */
  readonly image: Uint8Array;
}

/** The header of a journal that has anything to say. */
export function readFirstHeader(journal: VfsFile): SegmentHeader | undefined {
  const header = readSegmentHeader(journal, 0);
  return header !== undefined && hasValidSizes(header) && journal.size() >= header.sectorSize ? header : undefined;
}

/** Stops at the first record that is torn: it was never synced, so the database was not changed on the strength of it. */
export function* readRecords(journal: VfsFile, first: SegmentHeader): Generator<JournalRecord> {
  const { pageSize, sectorSize, originalPageCount } = first;
  const record = new Uint8Array(pageSize + RECORD_OVERHEAD);
  const image = record.subarray(4, 4 + pageSize);
  let position = 0;
  for (let segment: SegmentHeader | undefined = first; segment; segment = readSegmentHeader(journal, position)) {
    position += sectorSize;
    for (let i = 0; i < segment.recordCount || segment.recordCount === UNCOUNTED; i++) {
      if (journal.read(record, position) < record.length) return;
      position += record.length;
      const number = readUint32(record, 0);
      if (number === 0 || number === lockBytePage(pageSize)) return;
      if (number > originalPageCount) continue;
      if (readUint32(record, 4 + pageSize) !== recordChecksum(image, segment.nonce)) return;
      yield { number, image };
    }
    position = alignToSector(position, sectorSize);
  }
}

/** Puts the database back as the journal remembers it. Doing so again changes nothing. */
export function playBack(journal: VfsFile, database: VfsFile): void {
  const first = readFirstHeader(journal);
  if (first === undefined) return;
  const size = first.originalPageCount * first.pageSize;
  const present = database.size();
  // Every page that a transaction cuts off is in its journal, but for the lock-byte page.
  if (size > present + journal.size() + first.pageSize)
    throw corruptError('the -journal file claims more pages than there are');
  if (size !== present) database.truncate(size);
  for (const { number, image } of readRecords(journal, first)) database.write(image, (number - 1) * first.pageSize);
}
