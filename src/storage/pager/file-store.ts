// A database file that others may be using, and whether the cache still matches it.
//
// A lazy read takes no lock. It starts only if the change counter is the one that the cache was filled under, which
// makes the cache a snapshot of the last commit. A page that it then reads from the file counts only if the file's
// change stamp shows that nobody has written since; failing that, it takes the lock after all.
import { corruptError, SqliteError } from '../../error.ts';
import { HEADER_SIZE, HeaderField, isWalMode, isWriteProtected, readPageSize, readUint32 } from '../format/header.ts';
import { type ChangeStamp, type DatabaseFile, Lock, sameStamp, type Vfs } from '../vfs/vfs.ts';
import { measureDatabase } from './database-size.ts';
import { ForeignWal } from './foreign-wal.ts';
import { hasHotJournal } from './hot-journal.ts';
import type { Journal } from './journal.ts';
import { busyError, LockLadder } from './lock-ladder.ts';
import { readPages } from './page-io.ts';
import type { Changes, PageStore, Snapshot } from './page-store.ts';
import { RollbackJournal } from './rollback-journal.ts';
import type { JournalMode, PagerSettings } from './settings.ts';
import { StaleReadError } from './stale-read.ts';
import { VolatileJournal } from './volatile-journal.ts';

/** After this many reads from the file, a lock is cheaper than checking each. */
const MAX_UNLOCKED_READS = 4;
/** The header up to the end of the schema cookie, which any commit outside WAL mode changes. */
const VERSION_START = 15;
const VERSION_END = 44;

const OVERTAKEN_HINT =
  'native SQLite, which cannot see our locks, wrote to the file during this transaction: run it again';

export class FileStore implements PageStore {
  readonly kind = 'file';
  readonly vfs: Vfs;
  readonly file: DatabaseFile;
  private readonly settings: PagerSettings;
  private readonly immutable: boolean;
  private readonly locks: LockLadder;
  private mode: JournalMode = 'delete';
  /** Reading, with the lock put off. */
  private lazy = false;
  private unlockedReads = 0;

  /** The header of the database that the cache reflects; all zeros for an empty file. */
  private readonly header = new Uint8Array(HEADER_SIZE);
  /** The header as last read from the file. */
  private readonly probe = new Uint8Array(HEADER_SIZE);
  private cacheIsValid = false;
  /** The file's stamp at a moment when it was locked and matched the cache, if that stamp had settled. */
  private quietStamp: ChangeStamp | undefined = undefined;
  private lookedForNativeAt = 0;
  /** Present while the file is in WAL mode. */
  private wal: ForeignWal | undefined = undefined;
  private journal: Journal | undefined = undefined;
  private committedHeader: Uint8Array | undefined = undefined;

  constructor(vfs: Vfs, file: DatabaseFile, settings: PagerSettings, immutable: boolean) {
    this.vfs = vfs;
    this.file = file;
    this.settings = settings;
    this.immutable = immutable;
    this.locks = new LockLadder(vfs, file, settings);
  }

  get path(): string {
    return this.file.path;
  }

  get readOnly(): boolean {
    return this.file.readOnly;
  }

  get journalMode(): JournalMode {
    return this.wal === undefined ? this.mode : 'wal';
  }

  /** Whether a commit goes through a journal file. */
  get isCrashSafe(): boolean {
    return this.mode !== 'memory' && this.mode !== 'off';
  }

  setJournalMode(mode: JournalMode): void {
    const keepsFile = (some: JournalMode) => some === 'persist' || some === 'truncate';
    if (keepsFile(this.mode) && !keepsFile(mode)) this.locks.deleteIdleJournal();
    this.mode = mode;
  }

  // ---------------------------------------------------------------- starting and ending

  beginRead(lockLazily: boolean): Snapshot | undefined {
    if (this.immutable) return this.cacheIsValid ? undefined : this.readImmutable();
    if (this.locks.level > Lock.None) return undefined;
    if (!(lockLazily && this.canReadUnlocked())) return this.lockAndValidate(Lock.Shared);
    this.lazy = true;
    this.unlockedReads = 0;
    return undefined;
  }

  lockRead(): void {
    if (!this.lazy) return;
    this.waitForFirstLock(Lock.Shared);
    try {
      if (!this.cacheIsValid || !this.probeMatches()) throw new StaleReadError();
      if (this.unlockedReads > 0) this.noteQuietStamp();
    } catch (error) {
      this.locks.unlock(Lock.None);
      throw error;
    }
    this.lazy = false;
  }

  beginWrite(exclusive: boolean): Snapshot | undefined {
    const { locks } = this;
    this.lockRead();
    const before = locks.level;
    const snapshot = before === Lock.None ? this.lockAndValidate(Lock.Reserved) : undefined;
    try {
      this.requireValidCache();
      if (isWriteProtected(this.header)) throw new SqliteError('SQLITE_READONLY');
      if (!locks.tryLock(Lock.Reserved)) throw locks.busyError();
      if (exclusive) this.waitForExclusive();
      return snapshot;
    } catch (error) {
      if (snapshot !== undefined) this.abandon();
      locks.unlock(before);
      throw error;
    }
  }

  endWrite(): void {
    this.journal?.close();
    this.journal = this.committedHeader = undefined;
    if (!this.settings.exclusiveLocking) this.locks.unlock(Lock.Shared);
  }

  endRead(): void {
    if (this.lazy) this.lazy = false;
    else if (!this.immutable && !(this.settings.exclusiveLocking && this.cacheIsValid)) this.release();
  }

  close(): void {
    this.release();
    this.file.close();
  }

  private release(): void {
    this.wal?.close();
    this.locks.unlock(Lock.None);
  }

  // ---------------------------------------------------------------- validating the cache

  private canReadUnlocked(): boolean {
    if (!this.cacheIsValid || this.wal !== undefined || this.settings.exclusiveLocking) return false;
    return !this.file.seemsLocked() && this.headerIsCurrent();
  }

  private headerIsCurrent(): boolean {
    readPages(this.file, this.probe, 1, 0);
    return this.probeMatches();
  }

  private probeMatches(): boolean {
    const { probe, header } = this;
    for (let i = VERSION_START; i < VERSION_END; i++) if (probe[i] !== header[i]) return false;
    return probe[0] === header[0];
  }

  /** From no lock, to one under which the file is whole and `probe` is fresh. Holds nothing while it waits. */
  private waitForFirstLock(level: Lock): void {
    const { locks } = this;
    locks.waitUntil(() => {
      let ready = false;
      try {
        ready = locks.tryLock(level) && locks.recoverIfNeeded() && this.noticeWalMode();
        return ready;
      } finally {
        if (!ready) locks.unlock(Lock.None);
      }
    });
    this.lookedForNativeAt = Date.now();
  }

  private waitForExclusive(): void {
    this.locks.waitUntil(() => this.locks.tryLock(Lock.Exclusive));
  }

  /** Returns false if the file is in WAL mode and its owner may have it open. */
  private noticeWalMode(): boolean {
    if (this.headerIsCurrent() && this.cacheIsValid && this.wal === undefined) return true;
    const wal = this.wal ?? new ForeignWal(this.vfs, this.file);
    const inWalMode = isWalMode(this.probe) || (this.probe[0] !== 0 && wal.logExists);
    if (inWalMode !== (this.wal !== undefined)) this.cacheIsValid = false;
    this.wal = inWalMode ? wal : undefined;
    return !inWalMode || this.immutable || !wal.mayBeInUse || this.locks.refuse(wal.busyHint);
  }

  private lockAndValidate(level: Lock): Snapshot | undefined {
    this.waitForFirstLock(level);
    try {
      const change = this.wal?.refresh() ?? (this.probeMatches() ? 'same' : 'changed');
      if (change === 'same' && this.cacheIsValid) return undefined;
      return this.readSnapshot(change === 'changed' && (this.cacheIsValid || this.header[0] !== 0));
    } catch (error) {
      this.abandon();
      this.release();
      throw error;
    }
  }

  private readImmutable(): Snapshot {
    this.noticeWalMode();
    this.wal?.refresh();
    return this.readSnapshot(false);
  }

  private readSnapshot(changedByOthers: boolean): Snapshot {
    this.abandon();
    const { header, wal } = this;
    const index = wal?.index;
    const length = index === undefined ? this.file.size() : index.pageCount * index.pageSize;
    header.set(this.probe);
    wal?.overlay(header, 1);
    // Some file systems give a new file one byte, which SQLite takes for none.
    const size = length <= 1 ? { pageSize: undefined, pageCount: 0 } : measureDatabase(header, length);
    if (index !== undefined && index.pageSize !== readPageSize(header)) {
      throw corruptError('the -wal file has another page size than the database');
    }
    this.cacheIsValid = true;
    return { ...size, changedByOthers };
  }

  private noteQuietStamp(): void {
    const stamp = this.file.changeStamp?.();
    // Our lock does not hold a native writer back, but one that began before the stamp has left a journal or a header.
    const quiet = stamp?.settled && !sameStamp(stamp, this.quietStamp) ? !this.nativeHasWritten() : stamp?.settled;
    this.quietStamp = quiet ? stamp : undefined;
  }

  abandon(): void {
    this.cacheIsValid = false;
    this.quietStamp = undefined;
  }

  private requireValidCache(): void {
    if (this.cacheIsValid) return;
    throw new SqliteError('SQLITE_ABORT_ROLLBACK', 'abort due to ROLLBACK', {
      hint: 'an earlier error left this transaction with no sound view of the file: end it, and try again',
    });
  }

  // ---------------------------------------------------------------- reading

  read(target: Uint8Array, firstPage: number, pageSize: number): void {
    if (this.lazy) {
      if (this.unlockedReads++ < MAX_UNLOCKED_READS && this.quietStamp !== undefined) {
        readPages(this.file, target, firstPage, pageSize);
        if (sameStamp(this.quietStamp, this.file.changeStamp?.())) return;
      }
      this.lockRead();
    }
    this.requireValidCache();
    readPages(this.file, target, firstPage, pageSize);
    this.wal?.overlay(target, firstPage);
    if (!this.immutable && this.file.nativeLock !== undefined) this.lookForNativeWriter();
  }

  /** At most once a millisecond, so that it costs little beside the work that it guards. */
  private lookForNativeWriter(): void {
    const now = Date.now();
    if (now === this.lookedForNativeAt) return;
    this.journal?.checkIntact();
    if (this.journal === undefined && this.nativeHasWritten()) {
      this.abandon();
      throw busyError(OVERTAKEN_HINT);
    }
    this.lookedForNativeAt = now;
  }

  private nativeHasWritten(): boolean {
    if (this.file.nativeLock === undefined) return false;
    if (this.wal !== undefined) return this.wal.isDisturbed();
    return this.file.nativeLock() === Lock.Exclusive || hasHotJournal(this.vfs, this.file) || !this.headerIsCurrent();
  }

  // ---------------------------------------------------------------- writing

  spill(changes: Changes): boolean {
    if (!this.locks.tryLock(Lock.Exclusive)) return false;
    if (this.journal === undefined && this.nativeHasWritten()) this.abandon();
    this.openJournal().spill(changes);
    return true;
  }

  lockForCommit(): void {
    this.waitForExclusive();
    if (this.journal !== undefined || !this.cacheIsValid) return;
    // A commit in WAL mode is quick, and nothing later would notice it.
    if (this.wal !== undefined) this.lookedForNativeAt = 0;
    this.lookForNativeWriter();
  }

  prepareCommit(changes: Changes, size: number, superJournal: string | undefined): void {
    this.committedHeader = size === 0 ? undefined : changes.pages[0].data;
    this.openJournal().prepareCommit(changes, size, superJournal);
  }

  /** Throws if native SQLite has undone what `prepareCommit` wrote. */
  checkPrepared(): void {
    this.journal?.checkIntact();
  }

  finishCommit(): void {
    if (this.journal === undefined) return;
    this.journal.finishCommit();
    if (this.committedHeader === undefined) this.header.fill(0);
    else this.header.set(this.committedHeader.subarray(0, HEADER_SIZE));
    if (!isWalMode(this.header)) this.wal = undefined;
    this.wal?.noteOwnWrite();
  }

  rollBack(): boolean {
    if (this.journal === undefined) return false;
    try {
      if (!this.journal.rollBack() || !this.headerIsCurrent()) this.abandon();
      this.wal?.noteOwnWrite();
    } catch {
      this.abandon();
    }
    return true;
  }

  private openJournal(): Journal {
    if (this.journal !== undefined) return this.journal;
    const { vfs, file, settings } = this;
    this.requireValidCache();
    if (file.isDeleted?.()) {
      throw new SqliteError('SQLITE_READONLY_DBMOVED', undefined, {
        hint: 'the file was moved or deleted while it was open',
      });
    }
    // A log beside an empty file belongs to an earlier database, and must not be taken for this one's.
    if (this.wal !== undefined || this.header[0] === 0) (this.wal ?? new ForeignWal(vfs, file)).foldIn();
    this.quietStamp = undefined;
    const counter = readUint32(this.header, HeaderField.changeCounter);
    this.journal = this.isCrashSafe
      ? new RollbackJournal(vfs, file, settings, this.mode, counter)
      : new VolatileJournal(file, settings);
    return this.journal;
  }
}
