import type { Changes } from './page-store.ts';

/**
 * One way of getting a transaction's pages into the database file so that they can still be taken back. An object
 * serves one transaction, and is called only under the Exclusive lock.
 */
export interface Journal {
  /** Writes pages of a transaction that goes on. */
  spill(changes: Changes): void;
  /** Writes the last pages, and gives the database its new `size` in bytes. */
  prepareCommit(changes: Changes, size: number, superJournal: string | undefined): void;
  /** The commit point. */
  finishCommit(): void;
  /** Throws if another program has interfered with what was spilled. */
  checkIntact(): void;
  /** Returns false if it is too late, so that only recovery can tell what the file holds. */
  rollBack(): boolean;
  /** Frees what the journal holds, and leaves its file as it is. */
  close(): void;
}
