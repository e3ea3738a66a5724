// The handles on a connection's transaction and savepoints. They run ordinary SQL, so traces and authorizers see them.
import '../dispose.ts';
import { SqliteError } from '../../error.ts';
import { quoteName, sameName } from '../../names.ts';
import type { Connection } from '../connection.ts';
import type { Engine } from '../engine/engine.ts';
import { misuse, refusePromise, requireCallback, requireOneOf, requireString } from '../misuse.ts';
import type { DropBehavior, Savepoint, Transaction, TransactionBehavior } from './types.ts';

const BEGIN = { deferred: 'BEGIN DEFERRED', immediate: 'BEGIN IMMEDIATE', exclusive: 'BEGIN EXCLUSIVE' } as const;
const BEHAVIORS = ['deferred', 'immediate', 'exclusive'] as const;
const DROP_BEHAVIORS = ['rollback', 'commit', 'ignore', 'throw'] as const;

/** The open handles of one connection, outermost first. */
export class ScopeStack {
  readonly conn: Connection;
  readonly engine: Engine;
  private open: Scope[] = [];
  private transactionNumber = 0;

  constructor(conn: Connection, engine: Engine) {
    this.conn = conn;
    this.engine = engine;
  }

  /** None once their transaction has ended, whoever ended it. */
  get scopes(): Scope[] {
    const { transactionNumber, session } = this.engine;
    if (session.transaction.isAutocommit || transactionNumber !== this.transactionNumber) {
      this.transactionNumber = transactionNumber;
      if (this.open.length > 0) this.open = [];
    }
    return this.open;
  }

  begin(behavior: TransactionBehavior): Transaction {
    requireOneOf(behavior, BEHAVIORS, "a transaction's behavior");
    this.conn.execute(BEGIN[behavior]);
    return new TransactionScope(this);
  }

  savepoint(name = `slight_savepoint_${this.scopes.length}`): Savepoint {
    requireString(name, "a savepoint's name");
    this.conn.execute(`SAVEPOINT ${quoteName(name)}`);
    return new SavepointScope(this, name);
  }

  run<T>(work: (tx: Transaction) => T, behavior: TransactionBehavior): T {
    requireCallback(work, "a transaction's work");
    requireOneOf(behavior, BEHAVIORS, "a transaction's behavior");
    const scope = this.engine.session.transaction.isAutocommit ? this.begin(behavior) : this.savepoint();
    let result: T;
    try {
      result = refusePromise(work(scope), "a transaction's work");
    } catch (error) {
      scope.dropBehavior = 'rollback';
      scope.finish();
      throw error;
    }
    scope.dropBehavior = 'commit';
    scope.finish();
    return result;
  }
}

abstract class Scope implements Transaction {
  readonly conn: Connection;
  protected readonly stack: ScopeStack;
  /** Its user has ended it. It may be closed without that, by an error or by an outer scope. */
  protected isFinished = false;
  private behavior: DropBehavior = 'rollback';

  constructor(stack: ScopeStack) {
    this.conn = stack.conn;
    this.stack = stack;
    stack.scopes.push(this);
  }

  get dropBehavior(): DropBehavior {
    return this.behavior;
  }

  set dropBehavior(behavior: DropBehavior) {
    requireOneOf(behavior, DROP_BEHAVIORS, 'dropBehavior');
    this.behavior = behavior;
  }

  savepoint(name?: string): Savepoint {
    this.requireOpen();
    return this.stack.savepoint(name);
  }

  commit(): void {
    this.requireOpen();
    this.keep();
    this.isFinished = true;
  }

  abstract rollback(): void;

  finish(): void {
    if (this.isFinished) return;
    try {
      if (this.behavior === 'commit') this.commit();
      if (this.behavior === 'throw' && this.isOpen) {
        throw misuse('the transaction was neither committed nor rolled back', 'its work has been rolled back');
      }
    } finally {
      if (!this.isFinished && this.isOpen && this.behavior !== 'ignore') this.discard();
      this.isFinished = true;
    }
  }

  [Symbol.dispose](): void {
    this.finish();
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Transaction { ${this.isOpen ? 'open' : 'ended'}, dropBehavior: '${this.behavior}' }`;
  }

  /** Ends it, keeping its work. */
  protected abstract keep(): void;
  /** Ends it, undoing its work. */
  protected abstract discard(): void;

  protected get isOpen(): boolean {
    return this.stack.scopes.includes(this);
  }

  protected requireUnfinished(): void {
    this.stack.engine.requireOpen();
    if (this.isFinished) throw misuse('the transaction has already finished', 'begin a new one');
  }

  protected requireOpen(): void {
    this.requireUnfinished();
    if (this.isOpen) return;
    throw new SqliteError('SQLITE_MISUSE', 'the transaction is no longer open', {
      hint: 'an error rolled it back, or it was ended by SQL or with the transaction around it; begin a new one',
    });
  }
}

class TransactionScope extends Scope {
  /** Where an error has rolled it back already, there is nothing left to do. */
  rollback(): void {
    this.requireUnfinished();
    if (this.isOpen) this.discard();
    this.isFinished = true;
  }

  protected keep(): void {
    this.conn.execute('COMMIT');
  }

  protected discard(): void {
    this.conn.execute('ROLLBACK');
  }
}

class SavepointScope extends Scope implements Savepoint {
  readonly name: string;

  constructor(stack: ScopeStack, name: string) {
    super(stack);
    this.name = name;
  }

  rollback(): void {
    this.requireOpen();
    this.reach('ROLLBACK TO', 1);
  }

  protected keep(): void {
    this.reach('RELEASE', 0);
  }

  protected discard(): void {
    this.reach('ROLLBACK TO', 1);
    this.reach('RELEASE', 0);
  }

  /** Runs the command on this savepoint, which closes those inside it. `kept` is 1 where it stays open itself. */
  private reach(command: string, kept: number): void {
    const { scopes } = this.stack;
    const position = scopes.indexOf(this);
    const name = quoteName(this.name);
    // SQL finds the innermost savepoint of a name, so any twin must go first.
    for (let i = scopes.length - 1; i > position; i--) {
      const inner = scopes[i];
      if (inner instanceof SavepointScope && sameName(inner.name, this.name)) this.conn.execute(`RELEASE ${name}`);
    }
    scopes.length = position + 1;
    this.conn.execute(`${command} ${name}`);
    scopes.length = position + kept;
  }
}
