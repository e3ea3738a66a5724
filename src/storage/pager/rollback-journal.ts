// Journal modes DELETE, TRUNCATE and PERSIST.
//
// Native SQLite cannot see our locks, so a native reader takes a live journal of ours for a hot one, plays it back and
// deletes it. Hence the journal is made as late as it can be, and a commit is checked before it is reported. One that
// was undone is made again under a journal that native SQLite does not look for.
import { SqliteError } from '../../error.ts';
import { HEADER_SIZE, HeaderField, isWalMode, readUint32 } from '../format/header.ts';
import { type DatabaseFile, Lock, type Vfs } from '../vfs/vfs.ts';
import { hiddenJournalPath, isOurCommitOrNone, journalPath } from './hot-journal.ts';
import type { Journal } from './journal.ts';
import { JournalFile } from './journal-file.ts';
import { playBack } from './journal-playback.ts';
import { writePages } from './page-io.ts';
import type { Changes } from './page-store.ts';
import { type JournalMode, type PagerSettings, Synchronous } from './settings.ts';

/** How long to wait for native SQLite to finish playing our journal back. */
const PLAYBACK_WAIT_MS = 10_000;
/** The least time to wait for a native reader, once it is too late to return SQLITE_BUSY. */
const READER_WAIT_MS = 250;
const POLL_MS = 0.1;

function interference(outcome = 'has been rolled back'): SqliteError {
  return new SqliteError('SQLITE_IOERR_LOCK', undefined, {
    hint: `another program, probably native SQLite, used a file during this transaction, which ${outcome}`,
  });
}

export class RollbackJournal implements Journal {
  private readonly path: string;
  private readonly vfs: Vfs;
  private readonly database: DatabaseFile;
  private readonly settings: PagerSettings;
  private readonly counterBefore: number;
  private mode: JournalMode;
  private journal: JournalFile | undefined = undefined;
  private databaseTouched = false;
  private spilled = false;
  private hasSuperJournal = false;
  /** All of a commit that could be made again. */
  private whole: { changes: Changes; size: number } | undefined = undefined;
  /** Set once the journal may have stopped protecting the file, so that it is too late to roll back. */
  private pastCommitPoint = false;
  private readonly header = new Uint8Array(HEADER_SIZE);

  constructor(vfs: Vfs, database: DatabaseFile, settings: PagerSettings, mode: JournalMode, counterBefore: number) {
    this.vfs = vfs;
    this.database = database;
    this.settings = settings;
    this.mode = mode;
    this.counterBefore = counterBefore;
    this.path = journalPath(database);
  }

  spill(changes: Changes): void {
    this.spilled = true;
    this.checkIntact();
    this.protect(changes, undefined);
    changes.originals.clear();
    this.databaseTouched = true;
    writePages(this.database, changes.pages, changes.pageSize);
  }

  prepareCommit(changes: Changes, size: number, superJournal: string | undefined): void {
    this.checkIntact();
    if (!this.spilled && superJournal === undefined) this.whole = { changes, size };
    this.protect(changes, superJournal);
    this.writeDatabase(changes, size);
    this.hasSuperJournal = superJournal !== undefined;
  }

  finishCommit(): void {
    if (this.journal === undefined) return;
    if (this.whole === undefined && !this.hasSuperJournal) this.checkIntact();
    this.pastCommitPoint = true;
    const retiredByUs = this.journal.retire(this.mode);
    if (this.database.nativeLock === undefined) return;
    this.awaitNativePlayback();
    // Once its super-journal is gone, native SQLite deletes a journal without playing it back.
    if ((retiredByUs || this.hasSuperJournal) && this.commitStands()) return;
    if (this.hasSuperJournal) throw interference('was undone in that file but stands in the others');
    this.pastCommitPoint = false;
    this.redo();
  }

  checkIntact(): void {
    if (this.journal?.wasTaken()) throw interference();
  }

  rollBack(): boolean {
    const { journal } = this;
    if (journal === undefined || this.pastCommitPoint) return !this.pastCommitPoint;
    const foreign = journal.wasTaken();
    if (foreign) this.awaitNativePlayback();
    if (this.databaseTouched && !((foreign || this.isHidden) && this.isOvertaken())) {
      playBack(journal.file, this.database);
      this.syncDatabase();
    }
    if (!foreign) journal.retire(this.mode);
    return true;
  }

  close(): void {
    const { journal } = this;
    this.journal = undefined;
    journal?.file.close();
  }

  private protect(changes: Changes, superJournal: string | undefined): void {
    this.journal ??= new JournalFile(this.vfs, this.path, this.database, this.settings);
    if (this.journal.isStarted && changes.originals.length === 0 && superJournal === undefined) return;
    this.journal.append(changes, superJournal);
    if (!this.databaseTouched) this.awaitNativeReaders();
  }

  /** A native reader that came before the journal was sealed has not seen it, and must not see the file change. */
  private awaitNativeReaders(): void {
    const deadline = Date.now() + Math.max(this.settings.busyTimeout, READER_WAIT_MS);
    while ((this.database.nativeLock?.() ?? Lock.None) > Lock.None && !this.journal?.wasTaken()) {
      if (Date.now() >= deadline || !this.vfs.sleep(POLL_MS)) throw interference();
    }
    if (this.isOvertaken()) throw interference();
    if (this.whole === undefined) this.checkIntact();
    else if (this.journal?.wasTaken()) this.moveToHiddenJournal(this.whole.changes);
  }

  private awaitNativePlayback(): void {
    this.awaitNativeBelow(Lock.Pending, PLAYBACK_WAIT_MS);
  }

  private awaitNativeBelow(level: Lock, milliseconds: number): void {
    const deadline = Date.now() + milliseconds;
    while ((this.database.nativeLock?.() ?? Lock.None) >= level && Date.now() < deadline) this.vfs.sleep(POLL_MS);
  }

  private get isHidden(): boolean {
    return this.journal?.path !== this.path;
  }

  /**
   * Page 1 goes first where native SQLite may play the journal back, so that it cannot undo any page and leave the change
   * counter. Otherwise it goes last, so that no native reader caches a mix of pages under the new counter.
   */
  private writeDatabase({ pages, pageSize, originalPageCount }: Changes, size: number): void {
    const { database } = this;
    this.databaseTouched = true;
    writePages(database, this.isHidden ? [...pages.slice(1), ...pages.slice(0, 1)] : pages, pageSize);
    const end = Math.max(originalPageCount, pages.at(-1)?.number ?? 0) * pageSize;
    if (this.spilled ? database.size() !== size : end !== size) database.truncate(size);
    this.syncDatabase();
  }

  private syncDatabase(): void {
    if (this.settings.synchronous > Synchronous.Off) this.database.sync();
  }

  private readHeader(): Uint8Array {
    this.database.read(this.header.fill(0), 0);
    return this.header;
  }

  private commitStands(): boolean {
    return readUint32(this.readHeader(), HeaderField.changeCounter) !== this.counterBefore;
  }

  /** Whether native SQLite has committed since this transaction began. Nothing that we hold may be written then. */
  private isOvertaken(): boolean {
    return this.database.nativeLock !== undefined && !isOurCommitOrNone(this.counterBefore, this.readHeader());
  }

  private moveToHiddenJournal(changes: Changes): void {
    this.awaitNativePlayback();
    if (this.isOvertaken() || isWalMode(this.header)) throw interference();
    const hidden = new JournalFile(this.vfs, hiddenJournalPath(this.database), this.database, this.settings);
    this.close();
    this.journal = hidden;
    this.mode = 'delete';
    hidden.append(changes, undefined);
    this.awaitNativeBelow(Lock.Shared, READER_WAIT_MS);
    if (this.isOvertaken()) throw interference();
  }

  private redo(): void {
    if (this.whole === undefined) throw interference();
    this.moveToHiddenJournal(this.whole.changes);
    this.writeDatabase(this.whole.changes, this.whole.size);
    this.pastCommitPoint = true;
    this.journal?.retire(this.mode);
  }
}
