import { type ChangeStamp, type DatabaseFile, sameStamp, type Vfs, type VfsFile } from '../vfs/vfs.ts';
import { indexWal, type WalIndex } from './wal-reader.ts';

/**
 * Follows a file in WAL mode while its native owner is away. We read through the owner's log, and fold it into the file
 * before writing with a rollback journal. Commits in WAL mode leave the change counter alone, so the files' change
 * stamps stand in for it.
 */
export class ForeignWal {
  index: WalIndex | undefined = undefined;
  private readonly vfs: Vfs;
  private readonly database: DatabaseFile;
  private readonly path: string;
  private log: VfsFile | undefined = undefined;
  private databaseStamp: ChangeStamp | undefined = undefined;
  private logStamp: ChangeStamp | undefined = undefined;
  private logSize = -1;

  constructor(vfs: Vfs, database: DatabaseFile) {
    this.vfs = vfs;
    this.database = database;
    this.path = `${database.path}-wal`;
  }

  get logExists(): boolean {
    return this.vfs.exists(this.path);
  }

  /** A native connection in WAL mode holds its lock, and its -shm file, for as long as it is open. */
  get mayBeInUse(): boolean {
    if (this.database.nativeLock === undefined) return false;
    const lock = this.database.nativeLock();
    return lock === undefined ? this.vfs.exists(`${this.database.path}-shm`) : lock > 0;
  }

  get busyHint(): string {
    return this.database.nativeLock?.() === undefined
      ? `native SQLite may have this WAL-mode file open: close it there or, if that program is gone, delete ${this.database.path}-shm (never the -wal file)`
      : 'native SQLite has this WAL-mode file open: close that connection, or work on a copy made with its .backup';
  }

  /** Looks at the files afresh. 'maybe' means that they were written too recently for their stamps to tell. */
  refresh(): 'changed' | 'maybe' | 'same' {
    this.close();
    this.log = this.vfs.openExisting(this.path);
    const before = { database: this.databaseStamp, log: this.logStamp, logSize: this.logSize };
    const after = {
      database: this.database.changeStamp?.(),
      log: this.log?.changeStamp?.(),
      logSize: this.log?.size() ?? 0,
    };
    const same =
      sameStamp(before.database, after.database) &&
      sameStamp(before.log, after.log) &&
      before.logSize === after.logSize;
    const certain = before.database?.settled !== false && before.log?.settled !== false;
    if (!same || !certain) {
      const size = this.database.size();
      // Beside an empty file, a log is left over from an earlier database of the same name.
      this.index = this.log === undefined || size === 0 ? undefined : indexWal(this.log, size);
    }
    this.databaseStamp = after.database;
    this.logStamp = after.log;
    this.logSize = after.logSize;
    if (!same) return 'changed';
    return certain ? 'same' : 'maybe';
  }

  /** Takes the database file as it is now for our own work. */
  noteOwnWrite(): void {
    this.databaseStamp = this.database.changeStamp?.();
  }

  /** Whether the owner has written since `refresh`. */
  isDisturbed(): boolean {
    const log = this.vfs.openExisting(this.path);
    try {
      const sameLog = (log?.size() ?? 0) === 0 ? this.logSize === 0 : sameStamp(this.logStamp, log?.changeStamp?.());
      return !sameLog || !sameStamp(this.databaseStamp, this.database.changeStamp?.());
    } finally {
      log?.close();
    }
  }

  overlay(target: Uint8Array, firstPage: number): void {
    if (this.log !== undefined) this.index?.overlay(this.log, target, firstPage);
  }

  /** Call with the Exclusive lock. The content of the database stays as it is. */
  foldIn(): void {
    if (!this.logExists) return;
    if (this.log !== undefined) this.index?.checkpoint(this.log, this.database);
    this.close();
    this.index = this.logStamp = undefined;
    this.logSize = 0;
    this.vfs.delete(`${this.database.path}-shm`);
    this.vfs.delete(this.path);
    // If the log came back after a power cut, it would overwrite what we are about to commit.
    this.vfs.syncDirectory(this.path);
    this.noteOwnWrite();
  }

  close(): void {
    const { log } = this;
    this.log = undefined;
    log?.close();
  }
}
