// SQLite's rollback journal: one or more segments, each starting on a sector boundary, then perhaps a pointer to a
// super-journal. Numbers are big-endian and 32 bits wide.
//
//   segment   magic(8)  record count  nonce  original page count  sector size  page size  …padding to a sector…  records
//   record    page number  the page as it was  checksum
//   pointer   number of the lock-byte page  name  name's length  sum of name's bytes  magic(8)
import { isValidPageSize, lockBytePage, readUint32, writeUint32 } from '../format/header.ts';
import type { VfsFile } from '../vfs/vfs.ts';

export const SECTOR_SIZE = 512;
export const SEGMENT_HEADER_SIZE = 28;
/** The magic and the record count, which make a segment count. They are written last. */
export const SEAL_SIZE = 12;
export const RECORD_OVERHEAD = 8;
/** The record count of a journal that is never synced: its records run to the end of the file. */
export const UNCOUNTED = 0xffffffff;

const MAGIC = Uint8Array.of(0xd9, 0xd5, 0x05, 0xf9, 0x20, 0xa1, 0x63, 0xd7);
const POINTER_TAIL_SIZE = 16;
const MAX_NAME_BYTES = 4096;

export interface SegmentHeader {
  readonly recordCount: number;
  readonly nonce: number;
  readonly originalPageCount: number;
  readonly sectorSize: number;
  readonly pageSize: number;
}

export function alignToSector(offset: number, sectorSize: number): number {
  return Math.ceil(offset / sectorSize) * sectorSize;
}

export function encodeSegmentHeader(target: Uint8Array, header: SegmentHeader): void {
  target.set(MAGIC);
  writeUint32(target, 8, header.recordCount);
  writeUint32(target, 12, header.nonce);
  writeUint32(target, 16, header.originalPageCount);
  writeUint32(target, 20, header.sectorSize);
  writeUint32(target, 24, header.pageSize);
}

/** Undefined if no sealed segment starts at `position`. */
export function readSegmentHeader(journal: VfsFile, position: number): SegmentHeader | undefined {
  const bytes = new Uint8Array(SEGMENT_HEADER_SIZE);
  if (journal.read(bytes, position) < bytes.length || !hasMagic(bytes, 0)) return undefined;
  return {
    recordCount: readUint32(bytes, 8),
    nonce: readUint32(bytes, 12),
    originalPageCount: readUint32(bytes, 16),
    sectorSize: readUint32(bytes, 20),
    pageSize: readUint32(bytes, 24),
  };
}

/** Only the first segment's sizes count. */
export function hasValidSizes({ pageSize, sectorSize }: SegmentHeader): boolean {
  return isValidPageSize(pageSize) && sectorSize >= 32 && sectorSize <= 65536 && (sectorSize & (sectorSize - 1)) === 0;
}

export function recordChecksum(page: Uint8Array, nonce: number): number {
  let sum = nonce;
  for (let i = page.length - 200; i > 0; i -= 200) sum += page[i];
  return sum >>> 0;
}

export function encodeRecord(
  target: Uint8Array,
  offset: number,
  number: number,
  page: Uint8Array,
  nonce: number,
): void {
  writeUint32(target, offset, number);
  target.set(page, offset + 4);
  writeUint32(target, offset + 4 + page.length, recordChecksum(page, nonce));
}

export function encodeSuperPointer(path: string, pageSize: number): Uint8Array {
  const name = new TextEncoder().encode(path);
  const bytes = new Uint8Array(4 + name.length + POINTER_TAIL_SIZE);
  writeUint32(bytes, 0, lockBytePage(pageSize));
  bytes.set(name, 4);
  writeUint32(bytes, 4 + name.length, name.length);
  writeUint32(bytes, 8 + name.length, nameChecksum(name, CHAR_IS_SIGNED));
  bytes.set(MAGIC, 12 + name.length);
  return bytes;
}

/** The path of the super-journal that a journal points to, if it does. */
export function readSuperPointer(journal: VfsFile): string | undefined {
  const tail = new Uint8Array(POINTER_TAIL_SIZE);
  const tailStart = journal.size() - tail.length;
  if (tailStart < 0 || journal.read(tail, tailStart) < tail.length || !hasMagic(tail, 8)) return undefined;
  const length = readUint32(tail, 0);
  if (length === 0 || length > MAX_NAME_BYTES || length > tailStart) return undefined;
  const name = new Uint8Array(length);
  journal.read(name, tailStart - length);
  const checksum = readUint32(tail, 4);
  if (name.includes(0) || (checksum !== nameChecksum(name, true) && checksum !== nameChecksum(name, false)))
    return undefined;
  return new TextDecoder().decode(name);
}

/** SQLite sums C `char`s, which are signed on most machines but not on all. */
const CHAR_IS_SIGNED = true;

function nameChecksum(name: Uint8Array, signed: boolean): number {
  return name.reduce((sum, byte) => sum + (signed && byte > 127 ? byte - 256 : byte), 0) >>> 0;
}

function hasMagic(bytes: Uint8Array, offset: number): boolean {
  return MAGIC.every((byte, i) => bytes[offset + i] === byte);
}
