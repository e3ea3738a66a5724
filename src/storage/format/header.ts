// The first 100 bytes of a database file. Numbers are big-endian.
//
//    0  "SQLite format 3\0"     24  change counter         52  largest root page (auto-vacuum)
//   16  page size (1 = 65536)   28  page count             56  text encoding
//   18  write version           32  first freelist trunk   60  user version
//   19  read version            36  freelist page count    64  incremental vacuum
//   20  reserved bytes a page   40  schema cookie          68  application id
//   21  64, 32, 32              44  schema format          92  change counter when the page count was written
//                               48  default cache size     96  version of the last writer
import { SqliteError } from '../../error.ts';

export const HEADER_SIZE = 100;
export const DEFAULT_PAGE_SIZE = 4096;
export const MAX_PAGE_COUNT = 0xfffffffe;

/** The offset of each 32-bit field. The pager keeps the counter, the page count and the last two. */
export const HeaderField = {
  changeCounter: 24,
  pageCount: 28,
  freelistTrunk: 32,
  freelistCount: 36,
  schemaCookie: 40,
  schemaFormat: 44,
  defaultCacheSize: 48,
  largestRootPage: 52,
  textEncoding: 56,
  userVersion: 60,
  incrementalVacuum: 64,
  applicationId: 68,
  versionValidFor: 92,
  writerVersion: 96,
} as const;
export type HeaderField = (typeof HeaderField)[keyof typeof HeaderField];

const MAGIC = 'SQLite format 3\0';
const PAGE_SIZE = 16;
const WRITE_VERSION = 18;
const READ_VERSION = 19;
const RESERVED_BYTES = 20;
const PAYLOAD_FRACTIONS = 21;
const ROLLBACK_VERSION = 1;
const WAL_VERSION = 2;
const MIN_USABLE_SIZE = 480;
const LOCK_BYTE = 0x40000000;

/** SQLite 3.53, with a patch number that no release has, so that recovery can tell our commits from native ones. */
const WRITER_VERSION = 3_053_099;

export function readUint32(bytes: Uint8Array, offset: number): number {
  return ((bytes[offset] << 24) | (bytes[offset + 1] << 16) | (bytes[offset + 2] << 8) | bytes[offset + 3]) >>> 0;
}

export function writeUint32(bytes: Uint8Array, offset: number, value: number): void {
  bytes[offset] = value >>> 24;
  bytes[offset + 1] = value >>> 16;
  bytes[offset + 2] = value >>> 8;
  bytes[offset + 3] = value;
}

export function isValidPageSize(size: number): boolean {
  return Number.isInteger(size) && size >= 512 && size <= 65536 && (size & (size - 1)) === 0;
}

/** The page that holds the bytes on which native SQLite sets its locks. It never holds data. */
export function lockBytePage(pageSize: number): number {
  return LOCK_BYTE / pageSize + 1;
}

export function readPageSize(header: Uint8Array): number {
  return (header[PAGE_SIZE] << 8) | (header[PAGE_SIZE + 1] << 16);
}

export function readReservedBytes(header: Uint8Array): number {
  return header[RESERVED_BYTES];
}

export function isWalMode(header: Uint8Array): boolean {
  return header[READ_VERSION] === WAL_VERSION;
}

export function setWalMode(header: Uint8Array, wal: boolean): void {
  header.fill(wal ? WAL_VERSION : ROLLBACK_VERSION, WRITE_VERSION, READ_VERSION + 1);
}

/** A later format that may be read but not changed. */
export function isWriteProtected(header: Uint8Array): boolean {
  return header[WRITE_VERSION] > WAL_VERSION;
}

export function wasLastWrittenByUs(header: Uint8Array): boolean {
  return readUint32(header, HeaderField.writerVersion) === WRITER_VERSION;
}

/** Starts the header of a new database on a zeroed page. The schema format and the encoding are left unset. */
export function initializeHeader(header: Uint8Array, pageSize: number, reservedBytes: number): void {
  for (let i = 0; i < MAGIC.length; i++) header[i] = MAGIC.charCodeAt(i);
  header[PAGE_SIZE] = pageSize >>> 8;
  header[PAGE_SIZE + 1] = pageSize >>> 16;
  setWalMode(header, false);
  header[RESERVED_BYTES] = reservedBytes;
  header.set([64, 32, 32], PAYLOAD_FRACTIONS);
}

/** Records a commit. */
export function stampHeader(header: Uint8Array, changeCounter: number, pageCount: number): void {
  writeUint32(header, HeaderField.changeCounter, changeCounter);
  writeUint32(header, HeaderField.pageCount, pageCount);
  writeUint32(header, HeaderField.versionValidFor, changeCounter);
  writeUint32(header, HeaderField.writerVersion, WRITER_VERSION);
}

/** The page count in the header, or 0 where a writer older than SQLite 3.7 has left it out of date. */
export function readPageCount(header: Uint8Array): number {
  const current = readUint32(header, HeaderField.changeCounter) === readUint32(header, HeaderField.versionValidFor);
  return current ? readUint32(header, HeaderField.pageCount) : 0;
}

/** Throws SQLITE_NOTADB unless these bytes start a database that we can read. */
export function checkHeader(header: Uint8Array): void {
  const hint = headerFault(header);
  if (hint !== undefined) throw new SqliteError('SQLITE_NOTADB', undefined, { hint });
}

function headerFault(header: Uint8Array): string | undefined {
  for (let i = 0; i < MAGIC.length; i++) {
    if (header[i] !== MAGIC.charCodeAt(i)) return 'it does not start as an SQLite file does; it may be encrypted';
  }
  if (header[READ_VERSION] > WAL_VERSION) return 'it is in a later version of the file format';
  const pageSize = readPageSize(header);
  if (!isValidPageSize(pageSize) || pageSize - readReservedBytes(header) < MIN_USABLE_SIZE) {
    return 'its header gives an impossible page size';
  }
  if (readUint32(header, RESERVED_BYTES) % 2 ** 24 !== 0x402020) return 'its header gives impossible payload fractions';
  return undefined;
}
