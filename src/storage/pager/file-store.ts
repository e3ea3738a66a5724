// A database file that others may be using: its locks, its recovery, and whether the cache still matches it.
//
// A lazy read takes no lock. It starts only if the change counter is the one that the cache was filled under, which
// makes the cache a snapshot of the last commit. A page that it then reads from the file counts only if the file's
// change stamp shows that nobody has written since; failing that, it takes the lock after all.
import { corruptError, SqliteError } from '../../error.ts';
import { HEADER_SIZE, HeaderField, isWalMode, isWriteProtected, readPageSize, readUint32 } from '../format/header.ts';
import { type ChangeStamp, conflicts, type DatabaseFile, Lock, sameStamp, type Vfs } from '../vfs/vfs.ts';
import { busyError, retryWhileBusy } from './busy-wait.ts';
import { measureDatabase } from './database-size.ts';
import { ForeignWal } from './foreign-wal.ts';
import { hasHotJournal, journalPath, recover } from './hot-journal.ts';
import type { Journal } from './journal.ts';
import { readPages } from './page-io.ts';
import type { Changes, PageStore, Snapshot } from './page-store.ts';
import { RollbackJournal } from './rollback-journal.ts';
import type { JournalMode, PagerSettings } from './settings.ts';
import { StaleReadError } from './stale-read.ts';
import { VolatileJournal } from './volatile-journal.ts';

/** After this many reads from the file, a lock is cheaper than checking each. */
const MAX_UNLOCKED_READS = 4;
/** The header's bytes from the page size to the schema cookie: any commit outside WAL mode changes them. */
const VERSION_START = 16;
const VERSION_END = 44;

const NATIVE_HINT = 'native SQLite holds a lock on this file: finish its transaction or close its connection';

export class FileStore implements PageStore {
  readonly kind = 'file';
  readonly vfs: Vfs;
  readonly file: DatabaseFile;
  private readonly settings: PagerSettings;
  private readonly immutable: boolean;
  private mode: JournalMode = 'delete';
  private lock: Lock = Lock.None;
  /** Reading, with the lock put off. */
  private lazy = false;
  private unlockedReads = 0;
  private refusal: (() => string | undefined) | undefined = undefined;

  /** The header of the file that the cache reflects; all zeros for an empty file. */
  private readonly header = new Uint8Array(HEADER_SIZE);
  private readonly probe = new Uint8Array(HEADER_SIZE);
  private cacheIsValid = false;
  /** The file's stamp at a moment when it was locked and matched the cache, if that stamp had settled. */
  private quietStamp: ChangeStamp | undefined = undefined;
  /** Present while the file is in WAL mode. */
  private wal: ForeignWal | undefined = undefined;
  private journal: Journal | undefined = undefined;
  private journalCheckedAt = 0;
  private committedHeader: Uint8Array | undefined = undefined;

  constructor(vfs: Vfs, file: DatabaseFile, settings: PagerSettings, immutable: boolean) {
    this.vfs = vfs;
    this.file = file;
    this.settings = settings;
    this.immutable = immutable;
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
    if (keepsFile(this.mode) && !keepsFile(mode)) this.deleteIdleJournal();
    this.mode = mode;
  }

  // ---------------------------------------------------------------- starting and ending

  beginRead(lockLazily: boolean): Snapshot | undefined {
    if (this.immutable || this.lock > Lock.None) return this.cacheIsValid ? undefined : this.takeSnapshot();
    if (lockLazily && this.canReadUnlocked()) {
      this.lazy = true;
      this.unlockedReads = 0;
      return undefined;
    }
    return this.lockAndValidate(Lock.Shared);
  }

  lockRead(): void {
    if (!this.lazy) return;
    this.waitForLock(Lock.Shared);
    try {
      if (this.wal !== undefined || !this.headerIsCurrent()) throw new StaleReadError();
      const stamp = this.file.changeStamp?.();
      this.quietStamp = stamp?.settled ? stamp : undefined;
    } catch (error) {
      this.unlock(Lock.None);
      throw error;
    }
    this.lazy = false;
  }

  beginWrite(exclusive: boolean): Snapshot | undefined {
    this.lockRead();
    const lockBefore = this.lock;
    let snapshot: Snapshot | undefined;
    if (lockBefore === Lock.None) snapshot = this.lockAndValidate(Lock.Reserved);
    else if (!this.tryLock(Lock.Reserved)) throw busyError(this.refusal?.());
    try {
      if (lockBefore > Lock.None && !this.cacheIsValid) snapshot = this.takeSnapshot();
      if (isWriteProtected(this.header)) throw new SqliteError('SQLITE_READONLY');
      if (exclusive) this.waitForExclusive();
      return snapshot;
    } catch (error) {
      if (snapshot !== undefined) this.cacheIsValid = false;
      this.unlock(lockBefore);
      throw error;
    }
  }

  endWrite(): void {
    this.closeJournal();
    if (!this.settings.exclusiveLocking) this.unlock(Lock.Shared);
  }

  endRead(): void {
    this.lazy = false;
    if (this.settings.exclusiveLocking && this.cacheIsValid) return;
    this.wal?.close();
    this.unlock(Lock.None);
  }

  close(): void {
    this.wal?.close();
    this.unlock(Lock.None);
    this.file.close();
  }

  // ---------------------------------------------------------------- reading

  read(target: Uint8Array, firstPage: number, pageSize: number): void {
    if (this.lazy) {
      if (this.quietStamp !== undefined && this.unlockedReads++ < MAX_UNLOCKED_READS) {
        readPages(this.file, target, firstPage, pageSize);
        if (sameStamp(this.quietStamp, this.file.changeStamp?.())) return;
      }
      this.lockRead();
    }
    if (!this.cacheIsValid) throw new SqliteError('SQLITE_IOERR', undefined, { hint: 'a rollback failed part-way' });
    readPages(this.file, target, firstPage, pageSize);
    if (this.journal !== undefined) this.checkJournalNowAndThen(this.journal);
    else if (this.wal !== undefined && !this.immutable) this.wal.checkUndisturbed();
    this.wal?.overlay(target, firstPage);
  }

  private checkJournalNowAndThen(journal: Journal): void {
    const now = Date.now();
    if (now !== this.journalCheckedAt) journal.checkIntact();
    this.journalCheckedAt = now;
  }

  private canReadUnlocked(): boolean {
    if (!this.cacheIsValid || this.wal !== undefined || this.settings.exclusiveLocking) return false;
    return !this.file.seemsLocked() && this.headerIsCurrent();
  }

  /** Leaves the file's header in `probe`. */
  private headerIsCurrent(): boolean {
    const { probe, header } = this;
    const length = this.file.read(probe, 0);
    if (length < HEADER_SIZE) probe.fill(0, length);
    for (let i = VERSION_START; i < VERSION_END; i++) if (probe[i] !== header[i]) return false;
    return probe[0] === header[0];
  }

  private lockAndValidate(level: Lock): Snapshot | undefined {
    this.waitForLock(level);
    try {
      if (this.wal === undefined) return this.cacheIsValid && this.headerIsCurrent() ? undefined : this.takeSnapshot();
      const change = this.wal.refresh();
      return change === 'same' && this.cacheIsValid ? undefined : this.readSnapshot(change === 'changed');
    } catch (error) {
      this.cacheIsValid = false;
      this.wal?.close();
      this.unlock(Lock.None);
      throw error;
    }
  }

  private takeSnapshot(): Snapshot {
    if (this.lock > Lock.None && !this.cacheIsValid && !this.recoverIfNeeded()) throw busyError(this.refusal?.());
    if (this.immutable) this.noticeWalMode();
    this.wal?.refresh();
    return this.readSnapshot(this.header[0] !== 0 ? !this.headerIsCurrent() : this.cacheIsValid);
  }

  private readSnapshot(changedByOthers: boolean): Snapshot {
    this.cacheIsValid = false;
    this.quietStamp = undefined;
    const { header, wal } = this;
    const index = wal?.index;
    const length = index === undefined ? this.file.size() : index.pageCount * index.pageSize;
    readPages(this.file, header, 1, 0);
    wal?.overlay(header, 1);
    // Some file systems give a new file one byte, which SQLite takes for none.
    const size = length <= 1 ? { pageSize: undefined, pageCount: 0 } : measureDatabase(header, length);
    if (index !== undefined && index.pageSize !== readPageSize(header)) {
      throw corruptError('the -wal file has another page size than the database');
    }
    this.cacheIsValid = true;
    return { ...size, changedByOthers };
  }

  // ---------------------------------------------------------------- locks

  /** From no lock, to one under which the file is whole. Holds nothing while it waits. */
  private waitForLock(level: Lock): void {
    if (!retryWhileBusy(this.vfs, this.file, this.settings, () => this.tryFirstLock(level)))
      throw busyError(this.refusal?.());
  }

  private tryFirstLock(level: Lock): boolean {
    let ready = false;
    try {
      ready = this.tryLock(level) && this.recoverIfNeeded() && this.noticeWalMode();
      return ready;
    } finally {
      if (!ready) this.unlock(Lock.None);
    }
  }

  private waitForExclusive(): void {
    if (!retryWhileBusy(this.vfs, this.file, this.settings, () => this.tryLock(Lock.Exclusive)))
      throw busyError(this.refusal?.());
  }

  private tryLock(level: Lock): boolean {
    if (level <= this.lock) return true;
    const { file } = this;
    if (!file.tryLock(level)) return this.refuse(() => file.busyHint?.());
    if (conflicts(level, file.nativeLock?.() ?? Lock.None)) {
      file.unlock(this.lock);
      return this.refuse(() => this.wal?.busyHint ?? NATIVE_HINT);
    }
    this.lock = level;
    return true;
  }

  private refuse(hint: () => string | undefined): false {
    this.refusal = hint;
    return false;
  }

  private unlock(level: Lock): void {
    if (level < this.lock) this.lock = level;
    this.file.unlock(level);
  }

  /** Returns false if there is a hot journal but others are in the way of playing it back. */
  private recoverIfNeeded(): boolean {
    if (!hasHotJournal(this.vfs, this.file)) return true;
    if (this.file.readOnly) {
      const hint = 'a crash left a journal that must be played back: open the file once for writing';
      throw new SqliteError('SQLITE_READONLY_ROLLBACK', undefined, { hint });
    }
    // Going through Reserved would tell other readers that the journal is live.
    const lockBefore = this.lock;
    if (!this.tryLock(Lock.Exclusive)) return false;
    try {
      recover(this.vfs, this.file);
    } finally {
      this.unlock(lockBefore);
    }
    return true;
  }

  /** Returns false if the file is in WAL mode and its owner may have it open. */
  private noticeWalMode(): boolean {
    const current = this.headerIsCurrent();
    if (current && this.cacheIsValid && this.wal === undefined) return true;
    const wal = this.wal ?? new ForeignWal(this.vfs, this.file);
    const inWalMode = isWalMode(this.probe) || (this.probe[0] !== 0 && wal.logExists);
    if (inWalMode !== (this.wal !== undefined)) this.cacheIsValid = false;
    this.wal = inWalMode ? wal : undefined;
    return !inWalMode || this.immutable || !wal.mayBeInUse || this.refuse(() => wal.busyHint);
  }

  private deleteIdleJournal(): void {
    const lockBefore = this.lock;
    if (this.readOnly) return;
    try {
      if (this.tryLock(Lock.Reserved) && !hasHotJournal(this.vfs, this.file)) this.vfs.delete(journalPath(this.file));
    } finally {
      this.unlock(lockBefore);
    }
  }

  // ---------------------------------------------------------------- writing

  spill(changes: Changes): boolean {
    if (!this.tryLock(Lock.Exclusive)) return false;
    this.openJournal().spill(changes);
    return true;
  }

  lockForCommit(): void {
    this.waitForExclusive();
  }

  prepareCommit(changes: Changes, size: number, superJournal: string | undefined): void {
    this.committedHeader = size === 0 ? undefined : changes.pages[0].data;
    this.openJournal().prepareCommit(changes, size, superJournal);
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
      this.journal.rollBack();
      this.cacheIsValid = this.headerIsCurrent();
      this.wal?.noteOwnWrite();
    } catch {
      this.abandon();
    }
    return true;
  }

  abandon(): void {
    this.cacheIsValid = false;
  }

  private openJournal(): Journal {
    if (this.journal !== undefined) return this.journal;
    const { vfs, file, settings } = this;
    this.checkNobodyWrote();
    if (this.header[0] === 0 || this.wal !== undefined) (this.wal ?? new ForeignWal(vfs, file)).foldIn();
    this.quietStamp = undefined;
    const counter = readUint32(this.header, HeaderField.changeCounter);
    this.journal = this.isCrashSafe
      ? new RollbackJournal(vfs, file, settings, this.mode, counter)
      : new VolatileJournal(file, settings);
    return this.journal;
  }

  /** Our locks did not hold native SQLite back, so it may have committed under this transaction. */
  private checkNobodyWrote(): void {
    if (this.file.nativeLock === undefined) return;
    if (this.file.isDeleted?.()) {
      throw new SqliteError('SQLITE_READONLY_DBMOVED', undefined, {
        hint: 'the file was moved or deleted while it was open',
      });
    }
    if (this.wal !== undefined) this.wal.checkUndisturbed();
    else if (!this.headerIsCurrent() || hasHotJournal(this.vfs, this.file)) {
      throw busyError('native SQLite changed the file during this transaction, which has been rolled back');
    }
  }

  private closeJournal(): void {
    this.journal?.close();
    this.journal = this.committedHeader = undefined;
  }
}
