import { primaryCode, SqliteError } from '../../error.ts';
import type { Executable } from '../instructions/program.ts';
import type { Resolution } from '../instructions/write.ts';
import type { Session } from '../session/session.ts';

const NO_SAVEPOINT = -1;

/** A statement's part in the transaction: its locks, its savepoint, and the commit or rollback when it ends. */
export class StatementScope {
  readonly writes: boolean;
  /** Whether it is counted among the session's `readingRuns`, and among its `writingRuns`. */
  isReading = false;
  isWriting = false;

  private readonly session: Session;
  private readonly executable: Executable;
  private savepoint = NO_SAVEPOINT;
  /** It holds every lock that it needs, so its program may have changed something. */
  private hasBegun = false;

  constructor(session: Session, executable: Executable) {
    this.session = session;
    this.executable = executable;
    this.writes = executable.databases.some((use) => use.writes);
  }

  /** It reads one file and nothing else. */
  get mayLockLazily(): boolean {
    const uses = this.executable.databases;
    if (this.writes || uses.length !== 1) return false;
    const database = this.session.databases[uses[0].database];
    return database.isOpen && database.pager.path !== undefined;
  }

  /** `succeed` or `fail` must follow, even if it throws, and then `leave`. */
  enter(locksLazily: boolean): void {
    const uses = this.executable.databases;
    if (uses.length === 0) return;
    const { session } = this;
    const { transaction } = session;
    this.isReading = true;
    this.isWriting = this.writes;
    session.readingRuns++;
    if (this.writes) session.writingRuns++;
    for (let i = 0; i < uses.length; i++) {
      const database = session.databases[uses[i].database];
      if (uses[i].writes) transaction.beginWrite(database);
      else database.btree.beginRead(locksLazily);
      if (database.schemaCookie >>> 0 !== uses[i].schemaCookie >>> 0) throw new SqliteError('SQLITE_SCHEMA');
    }
    this.hasBegun = true;
    const sharesTransaction = !transaction.isAutocommit || session.readingRuns > 1;
    if (this.writes && this.executable.needsStatementJournal && sharesTransaction) {
      this.savepoint = transaction.openSavepoint();
    }
  }

  /**
   * A statement makes all its changes before its first row. In autocommit mode they are committed then, so that an
   * iterator that is left half-read cannot keep later statements from committing.
   */
  pause(): void {
    if (!this.isWriting) return;
    this.succeed();
    if (this.session.transaction.isAutocommit) this.stopWriting();
  }

  /** If this throws, the transaction has been rolled back. */
  succeed(): void {
    if (!this.isWriting) return;
    this.releaseSavepoint();
    if (!this.ownsTransaction) return;
    const { transaction } = this.session;
    try {
      transaction.commitAll();
    } catch (error) {
      transaction.rollBackAll();
      throw error;
    }
  }

  /** Returns whether the statement's changes stand. */
  fail(error: unknown, resolution: Resolution): boolean {
    const { transaction } = this.session;
    if (resolution === 'fail') {
      this.succeed();
      return true;
    }
    if (resolution === 'rollback' || (this.isWriting && (this.ownsTransaction || this.spoilsTransaction(error)))) {
      transaction.rollBackAll();
    } else if (this.savepoint !== NO_SAVEPOINT) {
      transaction.rollBackToSavepoint(this.savepoint);
      this.releaseSavepoint();
    }
    return false;
  }

  leave(): void {
    if (!this.isReading) return;
    const { session } = this;
    this.savepoint = NO_SAVEPOINT;
    this.hasBegun = this.isReading = false;
    session.readingRuns--;
    this.stopWriting();
    if (!session.transaction.isAutocommit || session.writingRuns > 0) return;
    session.transaction.defersForeignKeys = false;
    session.transaction.releaseLocks();
  }

  private stopWriting(): void {
    if (this.isWriting) this.session.writingRuns--;
    this.isWriting = false;
  }

  private releaseSavepoint(): void {
    if (this.savepoint === NO_SAVEPOINT) return;
    this.session.transaction.releaseSavepoint(this.savepoint);
    this.savepoint = NO_SAVEPOINT;
  }

  private get ownsTransaction(): boolean {
    return this.session.transaction.isAutocommit && this.session.writingRuns === 1;
  }

  /** Whether the error may have stopped the statement at a point from which it cannot be undone alone. */
  private spoilsTransaction(error: unknown): boolean {
    if (!this.hasBegun) return false;
    if (this.session.databases.some((each) => each.state === 'writing' && each.pager.failure !== undefined))
      return true;
    const code = error instanceof SqliteError ? primaryCode(error.code) : 'SQLITE_INTERNAL';
    if (code === 'SQLITE_IOERR' || code === 'SQLITE_INTERRUPT') return true;
    return this.savepoint === NO_SAVEPOINT && STRIKES_ANYWHERE.has(code);
  }
}

const STRIKES_ANYWHERE: ReadonlySet<string> = new Set([
  'SQLITE_FULL',
  'SQLITE_NOMEM',
  'SQLITE_CORRUPT',
  'SQLITE_CANTOPEN',
  'SQLITE_INTERNAL',
]);
