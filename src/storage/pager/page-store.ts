import type { Vfs } from '../vfs/vfs.ts';
import type { ImageLog } from './image-log.ts';
import type { Page } from './page.ts';
import type { JournalMode } from './settings.ts';

/** The database as a transaction finds it, when the cache can no longer be trusted. */
export interface Snapshot {
  /** Undefined for an empty file. */
  readonly pageSize: number | undefined;
  readonly pageCount: number;
  /** False if the cache is dropped only as a precaution. */
  readonly changedByOthers: boolean;
}

/** Changed pages on their way out of the cache. */
export interface Changes {
  /** In ascending order. */
  readonly pages: readonly Page[];
  readonly pageSize: number;
  /** Earlier contents, not yet in a journal. A store that journals them empties the log. */
  readonly originals: ImageLog;
  readonly originalPageCount: number;
}

/** Where pages live when they are not in the cache, and who else may be using them. */
export interface PageStore {
  /** A 'memory' store holds nothing, a 'temporary' one only what spills, a 'file' every commit. */
  readonly kind: 'memory' | 'temporary' | 'file';
  /** Where large undo logs spill. */
  readonly vfs: Vfs | undefined;
  readonly path: string | undefined;
  readonly readOnly: boolean;
  readonly journalMode: JournalMode;
  /** Takes the mode if the store can. Never 'wal', which is a property of the file. */
  setJournalMode(mode: JournalMode): void;

  /** Both return undefined while the cache is still good. */
  beginRead(lockLazily: boolean): Snapshot | undefined;
  beginWrite(exclusive: boolean): Snapshot | undefined;
  lockRead(): void;
  /** Fills `target` with whole pages. What lies past the end reads as zeros. */
  read(target: Uint8Array, firstPage: number, pageSize: number): void;
  /** Writes uncommitted pages. Returns false, having done nothing, if readers are in the way. */
  spill(changes: Changes): boolean;

  /** Waits for the readers to leave. After SQLITE_BUSY the transaction can go on. */
  lockForCommit(): void;
  /** Makes the changes durable, but still revocable. `size` is the database's new length in bytes. */
  prepareCommit(changes: Changes, size: number, superJournal: string | undefined): void;
  /** The commit point. */
  finishCommit(): void;
  /** Returns true if it undid writes of its own, so that the cache is worthless. Never throws. */
  rollBack(): boolean;
  /** Told that a rollback failed and that the cache is gone. */
  abandon(cause: unknown): void;
  /** Goes back from writing to reading. */
  endWrite(): void;
  endRead(): void;
  close(): void;
}
