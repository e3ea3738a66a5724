import { SqliteError } from '../../../error.ts';
import { LocalDatabaseFile } from '../local-database-file.ts';
import { MemoryFile } from '../memory-file.ts';
import type { DatabaseFile, OpenFlags, Vfs, VfsFile } from '../vfs.ts';
import { type AccessHandle, emptySlot, readSlotName, SlotFile, writeSlotName } from './slot.ts';

/** Temporary files leave this many slots free, for journals. */
const SLOTS_KEPT_FOR_JOURNALS = 4;

/** Files in a pool of open handles. The browser gives each handle to one worker only, so locks are local. */
export class OpfsVfs implements Vfs {
  private readonly handles: readonly AccessHandle[];
  private readonly files = new Map<string, SlotFile>();
  private readonly free: AccessHandle[] = [];
  private closed = false;

  constructor(handles: readonly AccessHandle[]) {
    this.handles = handles;
    for (const handle of handles) {
      const name = readSlotName(handle);
      if (name !== undefined) this.files.set(name, new SlotFile(handle));
      else this.recycle(handle);
    }
  }

  get names(): string[] {
    return [...this.files.keys()];
  }

  openDatabase(path: string, { create, readOnly }: OpenFlags): DatabaseFile {
    const name = canonicalName(path);
    if (!this.exists(name) && (readOnly || !create))
      throw new SqliteError('SQLITE_CANTOPEN', undefined, { hint: `there is no file ${name}` });
    return new LocalDatabaseFile(this.openOrCreate(name), name, readOnly);
  }

  openExisting(path: string): VfsFile | undefined {
    return this.files.get(path);
  }

  openOrCreate(path: string): VfsFile {
    const existing = this.files.get(path);
    if (existing !== undefined) return existing;
    const handle = this.free.at(-1);
    if (handle === undefined) {
      const hint = this.closed
        ? 'the OPFS storage is closed'
        : 'the OPFS storage has no room for another file: open it with more spareFiles';
      throw new SqliteError('SQLITE_CANTOPEN', undefined, { hint });
    }
    writeSlotName(handle, path);
    this.free.pop();
    const file = new SlotFile(handle);
    this.files.set(path, file);
    return file;
  }

  openTemporary(): VfsFile {
    const handle = this.free.length > SLOTS_KEPT_FOR_JOURNALS ? this.free.pop() : undefined;
    if (handle === undefined) return new MemoryFile();
    const file = new SlotFile(handle, () => {
      file.detach();
      if (!this.closed) this.recycle(handle);
    });
    return file;
  }

  exists(path: string): boolean {
    return this.files.has(canonicalName(path));
  }

  delete(path: string): boolean {
    const name = canonicalName(path);
    const file = this.files.get(name);
    if (file === undefined) return false;
    this.recycle(file.handle);
    file.detach();
    return this.files.delete(name);
  }

  /** A name is part of its file, and is flushed with it. */
  syncDirectory(): void {}

  sleep(): boolean {
    return false;
  }

  close(): void {
    this.closed = true;
    for (const file of this.files.values()) file.detach();
    this.files.clear();
    this.free.length = 0;
    // The first handle is the lock on the whole pool, so it goes last.
    for (const handle of this.handles.toReversed()) handle.close();
  }

  private recycle(handle: AccessHandle): void {
    if (handle.getSize() > 0) emptySlot(handle);
    this.free.push(handle);
  }
}

/** `a.db`, `/a.db` and `./a.db` are one file. */
function canonicalName(path: string): string {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return parts.join('/');
}
