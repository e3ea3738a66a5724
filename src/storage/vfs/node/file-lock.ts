import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SqliteError } from '../../../error.ts';
import { conflicts, Lock } from '../vfs.ts';
import { LockTable } from './lock-table.ts';
import type { FileId } from './native-locks.ts';
import type { NodeFile } from './node-file.ts';
import { attempt, fileError, isDiskFull, isForbidden, systemCode } from './system-error.ts';

/** This thread's locks that have joined their tables. */
const joined = new Set<FileLock>();
/** Those of them that keep readers out. */
const excluding = new Set<FileLock>();
let leavesAtExit = false;

/** One connection's lock on a database file. It joins the file's lock table when it is first needed. */
export class FileLock {
  level: Lock = Lock.None;
  /** True for a reader that could not join, as in a read-only folder. Writers cannot see it. */
  isUnseen = false;
  private readonly file: NodeFile;
  private readonly id: FileId;
  private readonly folder: string;
  private tables: LockTable[] = [];

  constructor(file: NodeFile, id: FileId, path: string) {
    this.file = file;
    this.id = id;
    this.folder = `${path}-lock`;
  }

  get busyHint(): string | undefined {
    return this.tables.map((table) => table.busyHint).find(Boolean);
  }

  tryLock(level: Lock): boolean {
    if (level <= this.level) return true;
    try {
      if (this.level === Lock.None && level > Lock.Shared && this.tables[0]?.isOrphaned) this.leave();
      if (this.tables.length === 0 && !this.join(level)) return false;
      return this.isUnseen ? this.tryUnseen() : this.tryInTables(level);
    } catch (error) {
      this.write(this.level);
      throw fileError('SQLITE_IOERR_LOCK', error);
    }
  }

  unlock(level: Lock): void {
    if (level >= this.level) return;
    this.become(level);
    this.write(level);
    if (level === Lock.None) this.isUnseen = false;
  }

  hasOtherWriter(): boolean {
    return (this.level === Lock.None || this.isUnseen) && LockTable.peek(this.folder) >= Lock.Reserved;
  }

  isExcludedInThisThread(): boolean {
    if (excluding.size === 0) return false;
    return [...excluding].some(({ id }) => id.inode === this.id.inode && id.device === this.id.device);
  }

  setWaiting(waiting: boolean): void {
    for (const table of this.tables) attempt(() => table.setWaiting(waiting));
  }

  leave(): void {
    this.become(Lock.None);
    for (const table of this.tables.splice(0)) table.leave();
    joined.delete(this);
  }

  private tryInTables(level: Lock): boolean {
    const isNewWriter = this.level === Lock.None && level > Lock.Shared;
    for (const table of this.tables) table.set(level);
    if (this.tables.every((table) => table.isGranted(level, isNewWriter))) {
      this.become(level);
      return true;
    }
    if (this.level >= Lock.Reserved) this.become(Lock.Pending);
    this.write(this.level);
    return false;
  }

  private tryUnseen(): boolean {
    this.isUnseen = !conflicts(Lock.Shared, LockTable.peek(this.folder));
    if (this.isUnseen) this.become(Lock.Shared);
    return this.isUnseen;
  }

  private become(level: Lock): void {
    if (level >= Lock.Pending) excluding.add(this);
    else if (this.level >= Lock.Pending) excluding.delete(this);
    this.level = level;
  }

  /** If the table cannot be written, giving up our claim is the other way to stop blocking others. */
  private write(level: Lock): void {
    try {
      for (const table of this.tables) table.set(level);
    } catch {
      if (level === Lock.None) this.leave();
    }
  }

  private join(level: Lock): boolean {
    // Whatever an unseen reader has read may be out of date already, so it cannot go on to write.
    if (this.isUnseen) throw this.cannotJoin(undefined);
    const stats = this.file.stat();
    // Hard links give one file several names, so they meet at a second table that is named after the file itself.
    const folders = [
      this.folder,
      ...(stats.nlink > 1 ? [join(tmpdir(), `slight-${this.id.device}-${this.id.inode}-lock`)] : []),
    ];
    try {
      for (const folder of folders) {
        const table = LockTable.join(folder, stats);
        if (table === undefined) break;
        this.tables.push(table);
      }
    } catch (error) {
      this.leave();
      const mayStillRead = isForbidden(error) || isDiskFull(error) || systemCode(error) === 'ENOENT';
      if (!mayStillRead || level > Lock.Shared) throw this.cannotJoin(error);
      this.isUnseen = true;
      return true;
    }
    if (this.tables.length < folders.length) this.leave();
    else leaveAtExit(this);
    return this.tables.length > 0;
  }

  private cannotJoin(cause: unknown): SqliteError {
    if (cause !== undefined && !isForbidden(cause)) return fileError('SQLITE_IOERR_LOCK', cause);
    return new SqliteError('SQLITE_READONLY_DIRECTORY', undefined, {
      hint: `writing needs a lock and a journal, but ${this.folder} cannot be written`,
    });
  }
}

/** Only for tidiness: the claim of a thread that has ended counts for nothing. */
function leaveAtExit(lock: FileLock): void {
  joined.add(lock);
  if (leavesAtExit) return;
  leavesAtExit = true;
  process.once('exit', () => {
    // A later exit handler may still finish a transaction, so a lock that is held stays.
    for (const each of joined) if (each.level === Lock.None) each.leave();
  });
}
