// The pager gives the B-tree numbered pages, and makes changes to them atomic.
//
//   idle ── beginRead ──▶ reading ── beginWrite ──▶ writing
//        ◀── endRead ───          ◀── commit, rollback ──
//
// Holding a page does not keep it in the cache. These invariants make that safe:
//
// 1. A Page is reused only if it never came from `getPage` or `appendPage`, and has no borrowers. Any other stays
//    readable once evicted, and stays right until that page number is changed through another Page object.
// 2. `makeWritable` comes before every change, in every B-tree operation. It takes an evicted Page back into the cache.
// 3. A writable page stays cached and writable until the next safe point: `spillIfFull`, `truncate`, or any savepoint or
//    transaction call. Until then, `getPage` returns that same object.
// 4. Clean pages, but for page 1, may be evicted by any `getPage`. So fetch a Page again once another cursor has written
//    to its tree, and whenever `generation` has moved.
// 5. No page reaches the file before its original is safe in the journal, unless that was a free page.
import { corruptError, SqliteError } from '../../error.ts';
import {
  DEFAULT_PAGE_SIZE,
  HeaderField,
  isValidPageSize,
  lockBytePage,
  readPageSize,
  readUint32,
  setWalMode,
  stampHeader,
} from '../format/header.ts';
import type { Page } from './page.ts';
import type { PageCache } from './page-cache.ts';
import { PagePool } from './page-pool.ts';
import type { Changes, PageStore, Snapshot } from './page-store.ts';
import type { JournalMode, PagerSettings } from './settings.ts';
import { type RestorePage, UndoLog } from './undo-log.ts';

export class Pager {
  readonly settings: PagerSettings;
  readonly store: PageStore;
  state: 'idle' | 'reading' | 'writing' = 'idle';
  /** This and `pageCount` are current only inside a transaction. */
  pageSize = DEFAULT_PAGE_SIZE;
  pageCount = 0;
  /** Moves whenever pages change behind the B-tree's back: at a rollback, and after another connection's commit. */
  generation = 0;
  /** `PRAGMA data_version`: moves when another connection has committed. */
  dataVersion = 1;
  /** The I/O error after which this transaction can only be rolled back. */
  failure: unknown = undefined;

  private readonly pool: PagePool;
  private readonly cache: PageCache;
  private readonly undo: UndoLog;
  private spilled = false;
  /** The number of dirty pages at which to think about spilling. */
  private spillAt = 0;
  /** The length in bytes of content with another page size, which takes effect at the commit. */
  private resizedLength: number | undefined = undefined;

  constructor(store: PageStore, settings: PagerSettings) {
    this.store = store;
    this.settings = settings;
    this.pool = new PagePool(store, settings);
    this.cache = this.pool.cache;
    this.undo = new UndoLog(store.vfs);
  }

  /** The file's full path; undefined for a database that is in memory or temporary. */
  get path(): string | undefined {
    return this.store.path;
  }

  get readOnly(): boolean {
    return this.store.readOnly;
  }

  get journalMode(): JournalMode {
    return this.store.journalMode;
  }

  /** Returns the mode in force afterwards. No file is put into WAL mode, but another mode takes one out of it. */
  setJournalMode(mode: JournalMode): JournalMode {
    if (mode === 'wal' || (this.state === 'writing' && this.hasChanges)) return this.journalMode;
    if (this.journalMode === 'wal') this.leaveWalMode();
    this.store.setJournalMode(mode);
    return this.journalMode;
  }

  /** Only an empty database can take a new page size, and only a valid one. Returns whether it did. */
  setPageSize(size: number): boolean {
    if (this.pageCount > 0 || this.undo.originals.length > 0 || !isValidPageSize(size)) return false;
    this.pageSize = size;
    return true;
  }

  // ---------------------------------------------------------------- pages

  getPage(number: number): Page {
    const page = this.borrowPage(number);
    page.givenAway = true;
    return page;
  }

  /** As `getPage`, for a caller that counts itself in `page.borrowers` before its next call, for as long as it holds on. */
  borrowPage(number: number): Page {
    const page = this.cache.get(number);
    if (page === undefined) return this.pool.load(number, this.pageCount, this.pageSize);
    page.used = true;
    return page;
  }

  makeWritable(page: Page): void {
    if (page.savedAt !== this.undo.epoch) this.prepareChange(page);
  }

  /** Adds a zeroed, writable page at the end, stepping over the lock-byte page. */
  appendPage(): Page {
    this.requireWriting();
    const number = this.pageCount + (this.pageCount + 1 === lockBytePage(this.pageSize) ? 2 : 1);
    if (number > this.settings.maxPageCount) throw new SqliteError('SQLITE_FULL');
    this.pageCount = number;
    return this.zeroedPage(number);
  }

  /** Says that a page's content no longer matters, unless the transaction or a savepoint is rolled back. */
  noteFreed(number: number): void {
    this.undo.noteFreed(number);
  }

  /** Makes a free page writable. One of a file that was free before the transaction is neither read nor journalled. */
  reusePage(number: number): Page {
    this.requireWriting();
    if (this.store.kind === 'file' && !this.undo.wasFreed(number)) return this.zeroedPage(number);
    const page = this.getPage(number);
    this.makeWritable(page);
    return page;
  }

  /** Drops the pages past `pageCount`. A safe point. */
  truncate(pageCount: number): void {
    this.requireWriting();
    for (; this.pageCount > pageCount; this.pageCount--) {
      if (this.pageCount === lockBytePage(this.pageSize)) continue;
      this.spillIfFull();
      const page = this.getPage(this.pageCount);
      this.makeWritable(page);
      this.undo.release(page);
      this.pool.drop(page.number);
    }
  }

  /** A safe point: call it between B-tree operations, so that a large transaction stays within the cache's size. */
  spillIfFull(): void {
    if (this.pool.dirty.length > this.spillAt) this.spill();
  }

  /** `PRAGMA shrink_memory`. */
  releaseMemory(): void {
    this.pool.evictClean();
  }

  // ---------------------------------------------------------------- transactions

  /**
   * Does nothing inside a transaction. With `lockLazily`, a read of an unchanged file takes no lock until it must:
   * `getPage` and `lockRead` may then throw StaleReadError.
   */
  beginRead(lockLazily = false): void {
    if (this.state !== 'idle') return;
    const snapshot = this.store.beginRead(lockLazily);
    if (snapshot !== undefined) this.adopt(snapshot);
    this.state = 'reading';
  }

  /** Takes the lock that a lazy read put off. Call it before doing what cannot be done twice. */
  lockRead(): void {
    if (this.state === 'reading') this.store.lockRead();
  }

  /** Waits for another writer only when idle: a reader that waited could be what that writer is waiting for. */
  beginWrite(exclusive = false): void {
    if (this.state === 'writing') return;
    if (this.store.readOnly) throw new SqliteError('SQLITE_READONLY');
    const snapshot = this.store.beginWrite(exclusive);
    if (snapshot !== undefined) this.adopt(snapshot);
    this.state = 'writing';
    this.spillAt = 0;
    this.undo.begin(this.pageCount);
  }

  /** After SQLITE_BUSY the transaction is still open. After any other error it has been rolled back. */
  commit(): void {
    if (this.state !== 'writing') return;
    this.lockForCommit();
    try {
      this.prepareCommit(undefined);
      this.finishCommit();
    } catch (error) {
      this.rollback();
      throw error;
    }
  }

  /** Never throws: what cannot be undone now is left in the journal for the next reader. */
  rollback(): void {
    if (this.state !== 'writing') return;
    this.generation++;
    this.resizedLength = undefined;
    if (this.store.rollBack()) this.dropCache();
    else this.restoreOriginals();
    this.pageCount = this.undo.originalPageCount;
    this.endWrite();
  }

  /** Gives up the locks, rolling back first if need be. */
  endRead(): void {
    if (this.state === 'writing') this.rollback();
    if (this.state === 'idle') return;
    this.state = 'idle';
    this.store.endRead();
  }

  close(): void {
    this.endRead();
    this.dropCache();
    this.store.close();
  }

  // ---------------------------------------------------------------- savepoints

  /** Savepoints exist only while writing, and are numbered from 0, outermost first. */
  get savepointCount(): number {
    return this.undo.savepointCount;
  }

  openSavepoint(): number {
    this.requireWriting();
    return this.undo.openSavepoint(this.pageCount);
  }

  /** Closes that savepoint and those inside it, keeping their changes. Does nothing if it is not open. */
  releaseSavepoint(index: number): void {
    if (index < this.undo.savepointCount) this.undo.releaseSavepoint(index);
  }

  /** Undoes every change since that savepoint, which stays open. Does nothing if it is not open. */
  rollbackToSavepoint(index: number): void {
    if (index >= this.undo.savepointCount) return;
    this.generation++;
    this.dropPagesAfter(this.undo.pageCountAt(index));
    try {
      this.undo.rollBackSavepoint(index, this.restoreAsChange);
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  // ---------------------------------------------------------------- the steps of a commit

  get hasChanges(): boolean {
    const { undo } = this;
    return (
      this.pool.dirty.length > 0 ||
      undo.originals.length > 0 ||
      this.pageCount !== undo.originalPageCount ||
      this.spilled
    );
  }

  lockForCommit(): void {
    if (this.store.kind === 'file' && this.failure === undefined && this.hasChanges) this.store.lockForCommit();
  }

  prepareCommit(superJournal: string | undefined): void {
    if (this.failure !== undefined) throw this.failure;
    if (this.store.kind !== 'file' || !this.hasChanges) return;
    const size = this.resizedLength ?? this.pageCount * this.pageSize;
    if (size > 0) {
      const first = this.getPage(1);
      this.makeWritable(first);
      const pageCount = this.resizedLength === undefined ? this.pageCount : size / readPageSize(first.data);
      stampHeader(first.data, readUint32(first.data, HeaderField.changeCounter) + 1, pageCount);
    }
    this.store.prepareCommit(this.changes(), size, superJournal);
  }

  finishCommit(): void {
    if (this.store.kind === 'file') {
      this.store.finishCommit();
      this.pool.markAllClean();
      this.pool.makeRoom(0, this.pageSize);
    }
    if (this.resizedLength !== undefined) this.applyNewPageSize(this.resizedLength);
    this.endWrite();
  }

  /** Ends a commit that is past its commit point but cannot be tidied up. The next transaction starts from the file. */
  leaveCommitToRecovery(): void {
    if (this.store.kind !== 'file') {
      this.finishCommit();
      return;
    }
    this.dropCache();
    this.store.abandon(undefined);
    this.endWrite();
  }

  /** Says that the pages now hold `length` bytes of a database with another page size. Only a commit may follow. */
  resizeAtCommit(length: number): void {
    this.resizedLength = length;
  }

  /** Makes `image` the whole content of a private database, outside any undo log. */
  loadImage(image: Uint8Array, pageSize: number, pageCount: number): void {
    this.dropCache();
    this.pageSize = pageSize;
    this.pageCount = pageCount;
    for (let number = 1; number <= pageCount; number++) {
      const page = this.pool.create(number, this.pageSize);
      page.data.fill(0).set(image.subarray((number - 1) * pageSize, number * pageSize));
    }
  }

  /** Fills `target` with the database's bytes from `position` on. */
  copyBytes(target: Uint8Array, position: number): void {
    const { pageSize } = this;
    for (let done = 0; done < target.length; ) {
      const number = Math.floor((position + done) / pageSize) + 1;
      const start = (position + done) % pageSize;
      const length = Math.min(pageSize - start, target.length - done);
      if (number > this.pageCount) target.fill(0, done, done + length);
      else target.set(this.borrowPage(number).data.subarray(start, start + length), done);
      done += length;
    }
  }

  // ---------------------------------------------------------------- inside

  private requireWriting(): void {
    if (this.state !== 'writing') throw new SqliteError('SQLITE_INTERNAL', 'a page was changed outside a transaction');
  }

  /** A writable page that no rollback restores. */
  private zeroedPage(number: number): Page {
    const page = this.pool.create(number, this.pageSize);
    page.data.fill(0);
    page.givenAway = true;
    page.savedAt = this.undo.epoch;
    return page;
  }

  private prepareChange(page: Page): void {
    this.requireWriting();
    if (page.number > this.pageCount) throw corruptError(`there is no page ${page.number}`);
    this.pool.readmit(page);
    this.undo.save(page);
    this.pool.markDirty(page);
  }

  private changes(): Changes {
    const pages = this.pool.dirtyInOrder();
    const { originals, originalPageCount } = this.undo;
    return { pages, pageSize: this.pageSize, originals, originalPageCount };
  }

  private spill(): void {
    const limit = this.pool.limit(this.pageSize);
    const count = this.pool.dirty.length;
    if (count <= limit || !this.settings.cacheSpill || !this.writeDirtyPages()) {
      this.spillAt = count <= limit ? limit : count + Math.max(limit, count >> 2);
      return;
    }
    for (const page of this.pool.dirty) this.undo.release(page);
    this.pool.markAllClean();
    this.spilled = true;
    this.spillAt = limit;
  }

  private writeDirtyPages(): boolean {
    if (this.failure !== undefined) throw this.failure;
    try {
      return this.store.spill(this.changes());
    } catch (error) {
      this.failure = error;
      throw error;
    }
  }

  private restore(number: number, image: Uint8Array): void {
    const page = this.pool.create(number, this.pageSize);
    page.data.set(image);
    page.savedAt = this.undo.restoredEpoch;
  }

  private readonly restoreAsChange: RestorePage = (number, image) => {
    this.restore(number, image);
    this.spillIfFull();
  };

  private restoreOriginals(): void {
    this.dropPagesAfter(this.undo.originalPageCount);
    try {
      this.undo.rollBackTransaction((number, image) => {
        this.restore(number, image);
        if (this.store.kind === 'temporary') this.spillWhileRollingBack();
      });
      if (this.store.kind === 'file') this.pool.markAllClean();
    } catch (error) {
      this.dropCache();
      this.store.abandon(error);
    }
  }

  /** If the temporary file takes no more, the restored pages stay in memory. */
  private spillWhileRollingBack(): void {
    try {
      if (this.failure === undefined) this.spillIfFull();
    } catch (error) {
      this.failure = error;
    }
  }

  private dropPagesAfter(pageCount: number): void {
    for (let number = pageCount + 1; number <= this.pageCount; number++) this.pool.drop(number);
    this.pageCount = pageCount;
  }

  private dropCache(): void {
    this.pool.dropAll();
    this.generation++;
  }

  private adopt(snapshot: Snapshot): void {
    this.dropCache();
    this.pageSize = snapshot.pageSize ?? this.pageSize;
    this.pageCount = snapshot.pageCount;
    if (snapshot.changedByOthers) this.dataVersion++;
  }

  private endWrite(): void {
    this.state = 'reading';
    this.failure = this.resizedLength = undefined;
    this.spilled = false;
    this.undo.end();
    this.store.endWrite();
  }

  private applyNewPageSize(length: number): void {
    const pageSize = readPageSize(this.getPage(1).data);
    if (this.store.kind === 'file') {
      this.adopt({ pageSize, pageCount: length / pageSize, changedByOthers: false });
    } else {
      const image = new Uint8Array(length);
      this.copyBytes(image, 0);
      this.loadImage(image, pageSize, length / pageSize);
    }
  }

  private leaveWalMode(): void {
    if (this.state === 'writing')
      throw new SqliteError('SQLITE_ERROR', 'cannot change out of wal mode from within a transaction');
    const wasIdle = this.state === 'idle';
    try {
      this.beginWrite(true);
      const first = this.getPage(1);
      this.makeWritable(first);
      setWalMode(first.data, false);
      this.commit();
    } finally {
      this.rollback();
      if (wasIdle) this.endRead();
    }
  }
}
