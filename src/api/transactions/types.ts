// Transactions and savepoints, as users see them.
import type { Connection } from '../connection.ts';

/** When the write lock is taken: at the first write, at once, or at once with readers kept out too. */
export type TransactionBehavior = 'deferred' | 'immediate' | 'exclusive';

/** What leaving the scope does to work that was neither committed nor rolled back. 'throw' also rolls it back. */
export type DropBehavior = 'rollback' | 'commit' | 'ignore' | 'throw';

/** An open transaction. Declare it with `using`, and it rolls back at the end of its scope unless committed. */
export interface Transaction extends Disposable {
  /** The connection. Every statement on it is inside the transaction. */
  readonly conn: Connection;
  /** What `finish` and the end of the scope do; 'rollback' unless set. */
  dropBehavior: DropBehavior;
  /** Opens a savepoint inside it. */
  savepoint(name?: string): Savepoint;
  /** Keeps the work. After SQLITE_BUSY or a deferred foreign key's failure it is still open, for another try. */
  commit(): void;
  /** Undoes the work. */
  rollback(): void;
  /** Applies `dropBehavior` now, unless it has ended already. A failed commit rolls back and throws. */
  finish(): void;
}

/** A transaction that nests. `rollback()` undoes the work and leaves it open for another try; `commit()` releases it. */
export interface Savepoint extends Transaction {
  /** Its name in SQL. */
  readonly name: string;
}
