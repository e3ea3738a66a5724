import { lockBytePage } from '../format/header.ts';
import type { DatabaseFile, Vfs, VfsFile } from '../vfs/vfs.ts';
import {
  alignToSector,
  encodeRecord,
  encodeSegmentHeader,
  encodeSuperPointer,
  RECORD_OVERHEAD,
  SEAL_SIZE,
  SECTOR_SIZE,
  SEGMENT_HEADER_SIZE,
} from './journal-format.ts';
import { batchBuffer } from './page-io.ts';
import type { Changes } from './page-store.ts';
import { type JournalMode, type PagerSettings, Synchronous } from './settings.ts';

const ZEROS = new Uint8Array(SEGMENT_HEADER_SIZE);

/** Writes a rollback journal, with the syncs that the settings ask for. */
export class JournalFile {
  readonly path: string;
  readonly file: VfsFile;
  private readonly vfs: Vfs;
  private readonly settings: PagerSettings;
  /** How much an earlier transaction left in the file. */
  private staleLength = 0;
  private end = 0;
  private isSealed = false;
  private pointsToSuper = false;
  private readonly firstByte = new Uint8Array(1);

  constructor(vfs: Vfs, path: string, database: DatabaseFile, settings: PagerSettings) {
    this.vfs = vfs;
    this.path = path;
    this.settings = settings;
    this.file = vfs.openOrCreate(path, database);
  }

  get isStarted(): boolean {
    return this.end > 0;
  }

  /** Whether native SQLite has played the journal back and, as its own journal mode says, deleted or cleared it. */
  wasTaken(): boolean {
    const { file } = this;
    if (file.isDeleted === undefined) return false;
    return file.isDeleted() || (this.isSealed && (file.read(this.firstByte, 0) === 0 || this.firstByte[0] === 0));
  }

  /** Adds a segment with the originals of `changes`. When it returns, the pages that they protect may be overwritten. */
  append(changes: Changes, superJournal: string | undefined): void {
    const { file } = this;
    const { synchronous } = this.settings;
    const start = this.end;
    if (start === 0) this.staleLength = file.size();
    // With FULL, a segment is sealed only once its records are on the disk. Otherwise their checksums must do.
    const seal = this.writeSegment(changes, synchronous < Synchronous.Full);
    if (superJournal !== undefined) this.writeSuperPointer(superJournal, changes.pageSize);
    else if (this.end < this.staleLength) file.write(ZEROS, this.end);
    if (synchronous > Synchronous.Off) {
      file.sync();
      if (start === 0) this.vfs.syncDirectory(this.path);
    }
    if (synchronous >= Synchronous.Full) {
      file.write(seal, start);
      file.sync();
    }
    this.isSealed = true;
  }

  /** Makes the journal count no more. Returns false if somebody else had deleted it. */
  retire(mode: JournalMode): boolean {
    const { file } = this;
    const { synchronous, journalSizeLimit } = this.settings;
    if (mode === 'delete') {
      const deleted = this.vfs.delete(this.path);
      if (synchronous >= Synchronous.Extra) this.vfs.syncDirectory(this.path);
      return deleted;
    }
    // A pointer left at the end of the file would be taken as the next transaction's.
    const empty = mode === 'truncate' || this.pointsToSuper || journalSizeLimit === 0;
    if (empty) file.truncate(0);
    else file.write(ZEROS, 0);
    if (synchronous >= (mode === 'truncate' ? Synchronous.Full : Synchronous.Normal)) file.sync();
    if (!empty && journalSizeLimit > 0 && file.size() > journalSizeLimit) file.truncate(journalSizeLimit);
    return !file.isDeleted?.();
  }

  /** Returns the segment's seal. */
  private writeSegment(changes: Changes, sealed: boolean): Uint8Array {
    const { originals, originalPageCount, pageSize } = changes;
    const order = recordOrder(changes);
    const nonce = Math.floor(Math.random() * 2 ** 32);
    const buffer = batchBuffer().fill(0, 0, SECTOR_SIZE);
    encodeSegmentHeader(buffer, {
      recordCount: order.length,
      nonce,
      originalPageCount,
      sectorSize: SECTOR_SIZE,
      pageSize,
    });
    const seal = buffer.slice(0, SEAL_SIZE);
    if (!sealed) buffer.fill(0, 0, SEAL_SIZE);
    let length = SECTOR_SIZE;
    for (const index of order) {
      if (length + pageSize + RECORD_OVERHEAD > buffer.length) {
        this.write(buffer.subarray(0, length));
        length = 0;
      }
      encodeRecord(buffer, length, originals.numberAt(index), originals.imageAt(index), nonce);
      length += pageSize + RECORD_OVERHEAD;
    }
    this.write(buffer.subarray(0, length));
    this.end = alignToSector(this.end, SECTOR_SIZE);
    return seal;
  }

  private writeSuperPointer(superJournal: string, pageSize: number): void {
    this.pointsToSuper = true;
    this.write(encodeSuperPointer(superJournal, pageSize));
    if (this.end < this.staleLength) this.file.truncate(this.end);
  }

  private write(bytes: Uint8Array): void {
    this.file.write(bytes, this.end);
    this.end += bytes.length;
  }
}

/**
 * Page 1 goes last, so that whoever undoes any page of a commit goes on to undo its change counter too. The lock-byte
 * page is left out: its number ends a journal.
 */
function recordOrder({ originals, pageSize }: Changes): number[] {
  const order: number[] = [];
  let firstPage: number | undefined;
  for (let i = 0; i < originals.length; i++) {
    const number = originals.numberAt(i);
    if (number === 1) firstPage = i;
    else if (number !== lockBytePage(pageSize)) order.push(i);
  }
  if (firstPage !== undefined) order.push(firstPage);
  return order;
}
