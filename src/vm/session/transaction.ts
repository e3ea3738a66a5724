// A connection's transaction, across all its databases.
//
// In autocommit mode the transaction lasts from the first write until no statement that writes is under way. Read locks
// last until no statement that reads is. Named savepoints and those of statements form one stack, which a database
// joins when it is first written, so that a savepoint has the same number in every pager.
import { SqliteError, sqlError } from '../../error.ts';
import { sameName } from '../../names.ts';
import { commitAll } from '../../storage/pager/commit-all.ts';
import type { Database } from './database.ts';
import type { Session } from './session.ts';

export type TransactionBehavior = 'deferred' | 'immediate' | 'exclusive';

interface Savepoint {
  /** Undefined for a statement's. */
  readonly name: string | undefined;
  readonly deferredViolations: number;
  readonly postponedViolations: number;
  readonly schemaChanges: number;
}

export function foreignKeyError(): SqliteError {
  return new SqliteError('SQLITE_CONSTRAINT_FOREIGNKEY', 'FOREIGN KEY constraint failed');
}

export class Transaction {
  isAutocommit = true;
  /** Broken foreign keys that are DEFERRABLE INITIALLY DEFERRED. */
  deferredViolations = 0;
  /** Broken foreign keys of any kind that were counted while `defersForeignKeys` was set. */
  postponedViolations = 0;
  /** `PRAGMA defer_foreign_keys`, which the end of a transaction turns off. */
  defersForeignKeys = false;

  private readonly session: Session;
  private readonly savepoints: Savepoint[] = [];
  /** The transaction began with SAVEPOINT, so releasing that one commits it. */
  private beganWithSavepoint = false;
  private schemaChanges = 0;

  constructor(session: Session) {
    this.session = session;
  }

  // ---------------------------------------------------------------- SQL's commands

  begin(behavior: TransactionBehavior = 'deferred'): void {
    if (!this.isAutocommit) throw sqlError('cannot start a transaction within a transaction');
    if (behavior !== 'deferred') this.lockAll(behavior === 'exclusive');
    this.isAutocommit = false;
  }

  /** After SQLITE_BUSY or a foreign key's failure, the transaction is still open. */
  commit(): void {
    if (this.isAutocommit) throw sqlError('cannot commit - no transaction is active');
    this.refuseWhileWriting('commit transaction');
    this.commitAll();
  }

  rollback(): void {
    if (this.isAutocommit) throw sqlError('cannot rollback - no transaction is active');
    this.rollBackAll();
  }

  savepoint(name: string): void {
    this.refuseWhileWriting('open savepoint');
    this.openSavepoint(name);
    if (this.isAutocommit) this.beganWithSavepoint = true;
    this.isAutocommit = false;
  }

  release(name: string): void {
    const index = this.findSavepoint(name);
    this.refuseWhileWriting('release savepoint');
    if (index === 0 && this.beganWithSavepoint) this.commitAll();
    else this.releaseSavepoint(index);
  }

  rollbackTo(name: string): void {
    const index = this.findSavepoint(name);
    this.session.abortRuns(this.schemaChanges > this.savepoints[index].schemaChanges);
    this.rollBackToSavepoint(index);
  }

  /** Call it before changing a schema, so that the host hears if a rollback undoes the change. */
  noteSchemaChange(): void {
    this.schemaChanges++;
  }

  // ---------------------------------------------------------------- what runs ask for

  beginWrite(database: Database, exclusive = false): void {
    if (this.session.queryOnly) throw new SqliteError('SQLITE_READONLY');
    const { btree, pager } = database;
    btree.maxRecordSize = this.session.limits.length;
    if (pager.state === 'writing') return;
    btree.beginWrite(exclusive);
    while (pager.savepointCount < this.savepoints.length) pager.openSavepoint();
  }

  /** Returns its number. */
  openSavepoint(name?: string): number {
    const { deferredViolations, postponedViolations, schemaChanges } = this;
    for (const database of this.session.databases) if (database.state === 'writing') database.pager.openSavepoint();
    return this.savepoints.push({ name, deferredViolations, postponedViolations, schemaChanges }) - 1;
  }

  releaseSavepoint(index: number): void {
    while (this.savepoints.length > index) this.savepoints.pop();
    for (const database of this.session.databases) {
      if (database.state === 'writing') database.pager.releaseSavepoint(index);
    }
  }

  /** The savepoint stays open. If it cannot be restored, the whole transaction is rolled back. */
  rollBackToSavepoint(index: number): void {
    const savepoint = this.savepoints[index];
    this.savepoints.length = index + 1;
    try {
      for (const database of this.session.databases) {
        if (database.state === 'writing') database.btree.rollbackToSavepoint(index);
      }
    } catch (error) {
      this.rollBackAll();
      throw error;
    }
    this.deferredViolations = savepoint.deferredViolations;
    this.postponedViolations = savepoint.postponedViolations;
    this.forgetSchemaChangesAfter(savepoint.schemaChanges);
  }

  commitAll(): void {
    if (this.deferredViolations + this.postponedViolations !== 0) throw foreignKeyError();
    if (this.session.commitHook !== undefined && this.writing().length > 0) this.askCommitHook();
    const writing = this.writing();
    try {
      for (const database of writing) database.btree.prepareCommit();
      commitAll(writing.map((database) => database.pager));
    } catch (error) {
      const mayTryAgain = error instanceof SqliteError && error.code === 'SQLITE_BUSY';
      if (!mayTryAgain || writing.some((database) => database.state !== 'writing')) this.rollBackAll(true);
      throw error;
    }
    this.schemaChanges = 0;
    this.end();
  }

  rollBackAll(hadWritten = false): void {
    const { session } = this;
    const writing = this.writing();
    const wasOpen = hadWritten || writing.length > 0 || !this.isAutocommit;
    session.abortRuns(this.schemaChanges > 0 && !this.isAutocommit);
    for (const database of writing) database.btree.rollback();
    this.end();
    this.forgetSchemaChangesAfter(0);
    if (wasOpen) session.rollbackHook?.();
  }

  /** Gives up the read locks, unless a transaction or a statement still needs them. */
  releaseLocks(): void {
    if (!this.isAutocommit || this.session.readingRuns > 0) return;
    const { databases } = this.session;
    for (let i = 0; i < databases.length; i++) if (databases[i].state === 'reading') databases[i].pager.endRead();
  }

  // ---------------------------------------------------------------- inside

  private writing(): Database[] {
    return this.session.databases.filter((database) => database.state === 'writing');
  }

  private askCommitHook(): void {
    try {
      if (this.session.commitHook?.()) throw new SqliteError('SQLITE_CONSTRAINT_COMMITHOOK');
    } catch (error) {
      this.rollBackAll();
      throw error;
    }
  }

  private lockAll(exclusive: boolean): void {
    const { databases } = this.session;
    const idle = databases.filter((database) => database.isOpen && database.state !== 'writing');
    try {
      for (const database of idle) {
        if (database.pager.readOnly) database.btree.beginRead();
        else this.beginWrite(database, exclusive);
      }
    } catch (error) {
      for (const database of idle) database.btree.rollback();
      this.releaseLocks();
      throw error;
    }
  }

  private refuseWhileWriting(action: string): void {
    if (this.session.writingRuns === 0) return;
    throw new SqliteError('SQLITE_BUSY', `cannot ${action} - SQL statements in progress`, {
      hint: 'finish or reset the INSERT, UPDATE or DELETE that is under way',
    });
  }

  private findSavepoint(name: string): number {
    const index = this.savepoints.findLastIndex((each) => each.name !== undefined && sameName(each.name, name));
    if (index < 0) throw sqlError(`no such savepoint: ${name}`);
    return index;
  }

  private forgetSchemaChangesAfter(count: number): void {
    if (this.schemaChanges === count) return;
    this.schemaChanges = count;
    this.session.host.schemaRolledBack();
  }

  private end(): void {
    this.isAutocommit = true;
    this.beganWithSavepoint = this.defersForeignKeys = false;
    this.deferredViolations = this.postponedViolations = 0;
    if (this.savepoints.length > 0) this.savepoints.length = 0;
    this.releaseLocks();
  }
}
