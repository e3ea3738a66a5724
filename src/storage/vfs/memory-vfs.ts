import { SqliteError } from '../../error.ts';
import { LocalDatabaseFile } from './local-database-file.ts';
import { MemoryFile } from './memory-file.ts';
import type { DatabaseFile, OpenFlags, Vfs, VfsFile } from './vfs.ts';

/** Files that live as long as this object does. Connections that share it share its databases. */
export class MemoryVfs implements Vfs {
  private readonly files = new Map<string, MemoryFile>();

  openDatabase(path: string, { create, readOnly }: OpenFlags): DatabaseFile {
    if (!this.exists(path) && (readOnly || !create)) throw new SqliteError('SQLITE_CANTOPEN');
    return new LocalDatabaseFile(this.openOrCreate(path), path, readOnly);
  }

  openExisting(path: string): VfsFile | undefined {
    return this.files.get(path);
  }

  openOrCreate(path: string): VfsFile {
    const file = this.files.get(path) ?? new MemoryFile();
    this.files.set(path, file);
    return file;
  }

  openTemporary(): VfsFile {
    return new MemoryFile();
  }

  exists(path: string): boolean {
    return this.files.has(path);
  }

  delete(path: string): boolean {
    return this.files.delete(path);
  }

  syncDirectory(): void {}

  /** Only this thread can hold a lock here, so waiting could not help. */
  sleep(): boolean {
    return false;
  }
}
