// The write-ahead log that native SQLite leaves beside a file in WAL mode. Numbers are big-endian and 32 bits wide.
//
//   header   magic  version  page size  checkpoint number  salt(8)  checksum(8)
//   frame    page number  page count if this frame commits, else 0  salt(8)  checksum(8)  the page
//
// Each checksum carries on from the one before. The magic's lowest bit gives the byte order in which words are summed.
import { corruptError, SqliteError } from '../../error.ts';
import { isValidPageSize, readUint32 } from '../format/header.ts';
import type { VfsFile } from '../vfs/vfs.ts';

const HEADER_SIZE = 32;
const FRAME_HEADER_SIZE = 24;
const MAGIC = 0x377f0682;
const VERSION = 3007000;

class Checksum {
  private first = 0;
  private second = 0;
  private readonly littleEndian: boolean;

  constructor(littleEndian: boolean) {
    this.littleEndian = littleEndian;
  }

  add(view: DataView, start: number, end: number): void {
    let { first, second } = this;
    for (let at = start; at < end; at += 8) {
      first = (first + view.getInt32(at, this.littleEndian) + second) | 0;
      second = (second + view.getInt32(at + 4, this.littleEndian) + first) | 0;
    }
    this.first = first;
    this.second = second;
  }

  matches(view: DataView, at: number): boolean {
    return view.getInt32(at) === this.first && view.getInt32(at + 4) === this.second;
  }
}

/** The committed frames of a log. */
export class WalIndex {
  readonly pageSize: number;
  /** As of the last commit. */
  pageCount = 0;
  /** Where the newest committed copy of each page starts in the log. */
  readonly positions = new Map<number, number>();

  constructor(pageSize: number) {
    this.pageSize = pageSize;
  }

  /** Replaces those of the whole pages in `target` that the log has. */
  overlay(log: VfsFile, target: Uint8Array, firstPage: number): void {
    for (let offset = 0, number = firstPage; offset < target.length; offset += this.pageSize, number++) {
      const position = this.positions.get(number);
      if (position !== undefined) readFully(log, target.subarray(offset, offset + this.pageSize), position);
    }
  }

  /** Copies the log into the database. After a crash it is simply done again, so the log may go only after this. */
  checkpoint(log: VfsFile, database: VfsFile): void {
    const page = new Uint8Array(this.pageSize);
    log.sync();
    for (const [number, position] of [...this.positions].sort(([a], [b]) => a - b)) {
      if (number > this.pageCount) break;
      readFully(log, page, position);
      database.write(page, (number - 1) * this.pageSize);
    }
    database.truncate(this.pageCount * this.pageSize);
    database.sync();
  }
}

function readFully(log: VfsFile, target: Uint8Array, position: number): void {
  if (log.read(target, position) < target.length) throw new SqliteError('SQLITE_IOERR_SHORT_READ');
}

/** Reads up to the first frame that is torn or left from an earlier log. Undefined if nothing is committed. */
export function indexWal(log: VfsFile, databaseSize: number): WalIndex | undefined {
  const header = new Uint8Array(HEADER_SIZE);
  if (log.read(header, 0) < HEADER_SIZE) return undefined;
  const view = new DataView(header.buffer);
  const magic = view.getUint32(0);
  const pageSize = view.getUint32(8);
  const checksum = new Checksum(magic === MAGIC);
  checksum.add(view, 0, 24);
  if ((magic & ~1) !== MAGIC || !isValidPageSize(pageSize) || !checksum.matches(view, 24)) return undefined;
  if (view.getUint32(4) !== VERSION) {
    throw new SqliteError('SQLITE_CANTOPEN', undefined, {
      hint: 'the -wal file is in an unknown version of its format',
    });
  }
  const index = new WalIndex(pageSize);
  indexFrames(log, index, checksum, header.subarray(16, 24));
  if (index.pageCount * pageSize > databaseSize + log.size() + 65536) {
    throw corruptError('the -wal file claims more pages than there are');
  }
  return index.pageCount > 0 ? index : undefined;
}

function indexFrames(log: VfsFile, index: WalIndex, checksum: Checksum, salt: Uint8Array): void {
  const frame = new Uint8Array(FRAME_HEADER_SIZE + index.pageSize);
  const view = new DataView(frame.buffer);
  const uncommitted = new Map<number, number>();
  for (let position = HEADER_SIZE; log.read(frame, position) === frame.length; position += frame.length) {
    const number = readUint32(frame, 0);
    checksum.add(view, 0, 8);
    checksum.add(view, FRAME_HEADER_SIZE, frame.length);
    if (number === 0 || !checksum.matches(view, 16) || salt.some((byte, i) => byte !== frame[8 + i])) return;
    uncommitted.set(number, position + FRAME_HEADER_SIZE);
    if (readUint32(frame, 4) === 0) continue;
    index.pageCount = readUint32(frame, 4);
    for (const [page, start] of uncommitted) index.positions.set(page, start);
    uncommitted.clear();
  }
}
