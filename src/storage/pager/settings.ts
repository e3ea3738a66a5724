import { MAX_PAGE_COUNT } from '../format/header.ts';

export type JournalMode = 'delete' | 'truncate' | 'persist' | 'memory' | 'off' | 'wal';

/** The values of `PRAGMA synchronous`. */
export const Synchronous = { Off: 0, Normal: 1, Full: 2, Extra: 3 } as const;

/** Told how often it has been called for this lock; returns true to try again. */
export type BusyHandler = (attempts: number) => boolean;

/** What pragmas set on one database. Each takes effect when it is next needed, so plain assignment is enough. */
export class PagerSettings {
  /** Pages if positive, KiB if negative. */
  cacheSize = -2000;
  /** Whether a transaction that outgrows the cache may write to the file before it commits. */
  cacheSpill = true;
  synchronous: number = Synchronous.Full;
  /** `PRAGMA locking_mode = EXCLUSIVE`: locks are kept between transactions. */
  exclusiveLocking = false;
  /** The most bytes that a persistent journal keeps between transactions; negative for no limit. */
  journalSizeLimit = -1;
  maxPageCount: number = MAX_PAGE_COUNT;
  /** Milliseconds to wait for a lock, where there is no handler. */
  busyTimeout = 0;
  busyHandler: BusyHandler | undefined = undefined;
}
