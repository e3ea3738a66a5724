// A browser opens a file only asynchronously, so the VFS opens a pool of numbered files up front and names them itself.
// A slot that is in use starts with a header of 4096 bytes, and the file's content follows:
//
//   "slight1\0"  length of the name (32 bits)  checksum of the name (32 bits)  the name in UTF-8
//
// A slot with no valid header is free.
import { type ErrorCode, SqliteError } from '../../../error.ts';
import { readUint32, writeUint32 } from '../../format/header.ts';
import type { VfsFile } from '../vfs.ts';

const MAGIC = new TextEncoder().encode('slight1\0');
const NAME_START = 16;
/** The name fits in one disk sector, so that it is written whole or not at all. */
const MAX_NAME_BYTES = 512 - NAME_START;
const CONTENT_START = 4096;

/** The part of FileSystemSyncAccessHandle that we use. */
export interface AccessHandle {
  read(target: Uint8Array, options: { at: number }): number;
  write(source: Uint8Array, options: { at: number }): number;
  truncate(size: number): void;
  getSize(): number;
  flush(): void;
  close(): void;
}

export function errorName(error: unknown): unknown {
  return error instanceof Object && 'name' in error ? error.name : undefined;
}

function guarded<T>(code: ErrorCode, call: () => T): T {
  try {
    return call();
  } catch (cause) {
    if (cause instanceof SqliteError) throw cause;
    throw new SqliteError(errorName(cause) === 'QuotaExceededError' ? 'SQLITE_FULL' : code, undefined, {
      cause,
      hint: String(cause),
    });
  }
}

function checksum(name: Uint8Array): number {
  return name.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5) >>> 0;
}

function writeFully(handle: AccessHandle, source: Uint8Array, at: number): void {
  // Chromium reports some failures as a huge count.
  if (guarded('SQLITE_IOERR_WRITE', () => handle.write(source, { at })) !== source.length)
    throw new SqliteError('SQLITE_FULL');
}

export function readSlotName(handle: AccessHandle): string | undefined {
  const header = new Uint8Array(NAME_START + MAX_NAME_BYTES);
  guarded('SQLITE_IOERR_READ', () => handle.read(header, { at: 0 }));
  const name = header.subarray(NAME_START, NAME_START + readUint32(header, 8));
  const valid = MAGIC.every((byte, i) => header[i] === byte) && readUint32(header, 12) === checksum(name);
  return valid ? new TextDecoder().decode(name) : undefined;
}

export function writeSlotName(handle: AccessHandle, path: string): void {
  const name = new TextEncoder().encode(path);
  if (name.length > MAX_NAME_BYTES)
    throw new SqliteError('SQLITE_CANTOPEN', undefined, { hint: 'the name is too long' });
  const header = new Uint8Array(NAME_START + name.length);
  header.set(MAGIC);
  writeUint32(header, 8, name.length);
  writeUint32(header, 12, checksum(name));
  header.set(name, NAME_START);
  writeFully(handle, header, 0);
}

/** Flushed, so that the old content can never show under the slot's next name. */
export function emptySlot(handle: AccessHandle): void {
  guarded('SQLITE_IOERR_DELETE', () => {
    handle.truncate(0);
    handle.flush();
  });
}

/** The content of one slot, for as long as the slot has not been given to another file. */
export class SlotFile implements VfsFile {
  private slot: AccessHandle | undefined;
  private readonly onClose: (() => void) | undefined;

  constructor(slot: AccessHandle, onClose?: () => void) {
    this.slot = slot;
    this.onClose = onClose;
  }

  get handle(): AccessHandle {
    if (this.slot !== undefined) return this.slot;
    throw new SqliteError('SQLITE_IOERR', undefined, { hint: 'the file was deleted, or its OPFS storage was closed' });
  }

  detach(): void {
    this.slot = undefined;
  }

  read(target: Uint8Array, position: number): number {
    return guarded('SQLITE_IOERR_READ', () => this.handle.read(target, { at: CONTENT_START + position }));
  }

  write(source: Uint8Array, position: number): void {
    writeFully(this.handle, source, CONTENT_START + position);
  }

  truncate(size: number): void {
    guarded('SQLITE_IOERR_TRUNCATE', () => this.handle.truncate(CONTENT_START + size));
  }

  size(): number {
    return Math.max(0, guarded('SQLITE_IOERR_FSTAT', () => this.handle.getSize()) - CONTENT_START);
  }

  sync(): void {
    guarded('SQLITE_IOERR_FSYNC', () => this.handle.flush());
  }

  close(): void {
    if (this.slot !== undefined) this.onClose?.();
  }
}
