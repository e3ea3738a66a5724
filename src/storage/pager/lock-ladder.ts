import { SqliteError } from '../../error.ts';
import { conflicts, type DatabaseFile, Lock, type Vfs } from '../vfs/vfs.ts';
import { hasHotJournal, journalPath, recover } from './hot-journal.ts';
import type { PagerSettings } from './settings.ts';

const FIRST_PAUSE_MS = 0.1;
const LONGEST_PAUSE_MS = 4;

export function busyError(hint: string | undefined): SqliteError {
  return new SqliteError('SQLITE_BUSY', undefined, { hint });
}

/** One connection's place on the lock ladder. It gives way to native SQLite's locks too, where they can be seen. */
export class LockLadder {
  level: Lock = Lock.None;
  private readonly vfs: Vfs;
  private readonly file: DatabaseFile;
  private readonly settings: PagerSettings;
  /** Why the last attempt was refused, if not by one of our own locks. */
  private refusal: string | undefined = undefined;
  private sawNoNativeLockAt = 0;

  constructor(vfs: Vfs, file: DatabaseFile, settings: PagerSettings) {
    this.vfs = vfs;
    this.file = file;
    this.settings = settings;
  }

  tryLock(level: Lock): boolean {
    if (level <= this.level) return true;
    const { file } = this;
    if (!file.tryLock(level)) return this.refuse(undefined);
    if (conflicts(level, this.nativeLock())) {
      file.unlock(this.level);
      return this.refuse('native SQLite holds a lock on this file: finish its transaction, or close its connection');
    }
    this.level = level;
    return true;
  }

  unlock(level: Lock): void {
    if (level < this.level) this.level = level;
    this.file.unlock(level);
  }

  refuse(hint: string | undefined): false {
    this.refusal = hint;
    return false;
  }

  /** For the attempt that was last refused. */
  busyError(): SqliteError {
    return busyError(this.refusal ?? this.file.busyHint?.());
  }

  /** Repeats `attempt` for as long as the busy handler or the busy timeout allows, then throws SQLITE_BUSY. */
  waitUntil(attempt: () => boolean): void {
    if (attempt()) return;
    const { busyHandler } = this.settings;
    const start = performance.now();
    try {
      for (let attempts = 0; ; attempts++) {
        this.file.setWaiting?.(true);
        if (!(busyHandler === undefined ? this.pause(performance.now() - start) : busyHandler(attempts)))
          throw this.busyError();
        if (attempt()) return;
      }
    } finally {
      this.file.setWaiting?.(false);
    }
  }

  /** Call with a lock. Returns false if there is a hot journal but others are in the way of playing it back. */
  recoverIfNeeded(): boolean {
    if (!hasHotJournal(this.vfs, this.file)) return true;
    if (this.file.readOnly) {
      const hint = 'a crash left a journal that must be played back: open the file once for writing';
      throw new SqliteError('SQLITE_READONLY_ROLLBACK', undefined, { hint });
    }
    // Going through Reserved would tell other readers that the journal is live.
    return this.tryWithLock(Lock.Exclusive, () => recover(this.vfs, this.file));
  }

  /** Deletes the file that journal modes PERSIST and TRUNCATE leave, unless somebody is using it. */
  deleteIdleJournal(): void {
    if (this.file.readOnly) return;
    this.tryWithLock(Lock.Reserved, () => {
      if (!hasHotJournal(this.vfs, this.file)) this.vfs.delete(journalPath(this.file));
    });
  }

  /** A quick commit climbs the ladder within a millisecond, and looks again once its journal is sealed. */
  private nativeLock(): Lock {
    if (this.file.nativeLock === undefined) return Lock.None;
    const now = Date.now();
    if (this.level === Lock.Reserved && now === this.sawNoNativeLockAt) return Lock.None;
    const lock = this.file.nativeLock() ?? Lock.None;
    this.sawNoNativeLockAt = lock === Lock.None ? now : 0;
    return lock;
  }

  private tryWithLock(level: Lock, work: () => void): boolean {
    const before = this.level;
    try {
      if (!this.tryLock(level)) return false;
      work();
      return true;
    } finally {
      this.unlock(before);
    }
  }

  private pause(waited: number): boolean {
    const left = this.settings.busyTimeout - waited;
    // Jitter keeps two waiters from colliding in step.
    const length = Math.min(FIRST_PAUSE_MS + waited / 8, LONGEST_PAUSE_MS) * (0.5 + Math.random());
    return left > 0 && this.vfs.sleep(Math.min(length, left));
  }
}
